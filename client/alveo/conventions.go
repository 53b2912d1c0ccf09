package alveo

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// conventions, named by their type, let forms and previews say what Alveo cannot do before anything is sent.
type conventions string

// unspecified is how Alveo displays a missing value.
const unspecified = "unspecified"

func (c conventions) New() *record.Node {
	if c == CollectionType {
		// The blank licence is there to be seen: 3.3 cannot be given one later.
		return record.NewObject(record.NewString("").Provisional().Named(licenceMember), record.NewBool(true).Named("private"))
	}
	return record.NewObject()
}

func (conventions) Prepare(content, original *record.Node) *record.Node {
	if original != nil || content.Kind() != record.Object {
		return content
	}
	return content.WithoutMember(otherMember).WithoutMember(readFromMember)
}

func (c conventions) Guard(prepared, original *record.Node) []schema.Problem {
	if original == nil {
		return c.serverFiles(prepared)
	}
	var problems []schema.Problem
	for _, change := range changedFields(string(c), original, prepared) {
		if problem, has := change.problem(); has && c == ItemType {
			problems = append(problems, problem)
		}
	}
	return problems
}

// serverFiles warns now, because a stored document does not show where its file lies.
func (c conventions) serverFiles(content *record.Node) (warnings []schema.Problem) {
	warn := func(document *record.Node, at ...string) {
		if strings.HasPrefix(document.Member("source").Text(), "file:") {
			warnings = append(warnings, schema.Problem{
				Path: append(at, "source"), Severity: schema.Warning, Message: "is erased from the server's disk when the document is deleted, by an undo too",
			})
		}
	}
	if c == DocumentType {
		warn(content)
	}
	for i, document := range content.Member(documentsMember).Children() {
		warn(document, documentsMember, record.Index(i))
	}
	return warnings
}

func (c conventions) Title(content *record.Node) string {
	member := "title"
	if c == DocumentType {
		member = nameMember
	}
	if values := valuesOf(content.Member(member)); len(values) > 0 {
		return values[0]
	}
	return ""
}

// Convert leaves out what no two records can share.
func (c conventions) Convert(content *record.Node) *record.Node {
	return c.Prepare(content, nil).WithoutMember(identifierMember).WithoutMember(nameMember).WithoutMember(documentsMember).WithoutMember("size")
}

func (conventions) Status(*record.Node) schema.Status { return schema.Status{} }

func (conventions) WithStatus(content *record.Node, _ schema.Status) *record.Node { return content }

// change is a field with its values before and after an edit.
type change struct {
	field
	old, new []string
}

func changedFields(typeName string, old, new *record.Node) (changes []change) {
	for _, f := range definitions()[typeName].fields {
		before, after := valuesOf(old.Member(f.name)), valuesOf(new.Member(f.name))
		if !slices.Equal(before, after) {
			changes = append(changes, change{f, before, after})
		}
	}
	return changes
}

// problem is what is wrong with the change of an item's field.
func (c change) problem() (schema.Problem, bool) {
	problem := schema.Problem{Path: record.Path{c.name}}
	switch {
	case len(c.new) == 0:
		problem.Message = `cannot be removed from an item in Alveo; the nearest is the value "` + unspecified + `", which reads as none`
	case len(c.new) > 1:
		problem.Message = "can have several values only in a new item; of a changed field Alveo would keep just one"
	case len(c.old) > 1:
		problem.Message, problem.Severity = "loses its other values for good, since Alveo takes several only in a new item", schema.Warning
	}
	return problem, problem.Message != ""
}

func invalid(message string, path ...string) error {
	return &client.InvalidError{Problems: []schema.Problem{{Path: path, Message: message}}}
}

// taken has a label of its own, since a name may come from a flag or a file and not from a form.
func taken(message, member string) error {
	return &client.InvalidError{Problems: []schema.Problem{{Path: record.Path{member}, Label: text.Capitalise(member), Message: message}}}
}

// checkSendable refuses an edit that would be dropped on the way. old is nil for a new record.
func checkSendable(typeName string, old, new *record.Node) error {
	if new.Kind() != record.Object {
		return invalid("must be a JSON object")
	}
	form := definitions()[typeName].Type
	if old == nil {
		form, old = form.Creating(), record.NewObject()
	}
	var problems []schema.Problem
	for _, changed := range form.Changes(old, new) {
		switch slot := changed.Slot(); {
		case slot.IsGenerated():
		case slot.Locked() != "":
			problems = append(problems, schema.Problem{Path: changed.Path(), Message: "cannot be changed in Alveo"})
		case slot.Field.Undefined && changed.After != nil, slot.Field.IsLeaf() && slot.Node.Kind() == record.Object:
			problems = append(problems, schema.Problem{Path: changed.Path(), Message: "has no place in Alveo, whose type " + typeName + " has no such field"})
		}
	}
	if len(problems) > 0 {
		return &client.InvalidError{Problems: problems}
	}
	return nil
}
