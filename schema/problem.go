package schema

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
)

// Problem is something wrong with one value of a record.
type Problem struct {
	Path record.Path
	// Label names the field; it is "" for the record as a whole.
	Label string
	// Message continues a sentence about the field: "must be a whole number".
	Message  string
	Severity Severity
	// IsUnchecked marks a Warning that a rule could not be applied, so the value may be invalid.
	IsUnchecked bool `json:",omitempty"`
	// Reword is Message with titles in place of ids. It is nil if that names no records.
	Reword func(Titles) string `json:"-"`
}

// WithTitles names the records that the problem speaks of.
func (p Problem) WithTitles(titles Titles) Problem {
	if p.Reword != nil && titles != nil {
		p.Message = p.Reword(titles)
	}
	return p
}

// Severity says whether a Problem stands in the way of a save.
type Severity int8

// The severities, from worst to mildest. The zero value is Invalid.
const (
	// Unreadable is typed text that is no value at all, or one that would break the
	// repository, so not even force can send it.
	Unreadable Severity = iota - 1
	Invalid
	Warning
)

// RequiredMessage is the message for a missing value.
const RequiredMessage = "is required"

func (p Problem) String() string {
	if p.Label == "" {
		return "The record " + p.Message
	}
	return p.Label + " " + p.Message
}

// WithPath is String led by the path, for a command's output.
func (p Problem) WithPath() string {
	if len(p.Path) == 0 {
		return p.String()
	}
	return p.Path.String() + ": " + p.String()
}

// Check lists the problems of prepared content, in the order of the form.
func (t *Type) Check(content *record.Node) []Problem {
	root := t.Bind(content)
	if problems := pastLimit(content); problems != nil {
		return problems
	}
	var problems []Problem
	for _, path := range pathsTo(content, isUnfinished, nil) {
		problems = append(problems, unreadable(root.Nearest(path), path))
	}
	if t.Rules != nil {
		known := map[string][]Problem{}
		for _, problem := range problems {
			known[problem.Path.Pointer()] = append(known[problem.Path.Pointer()], problem)
		}
		for _, problem := range t.Rules.Validate(root) {
			if at := problem.Path.Pointer(); !excused(root, problem, known[at]) {
				problems, known[at] = append(problems, problem), append(known[at], problem)
			}
		}
	}
	return Place(root, slices.Concat(problems, numberWarnings(root, problems), dateWarnings(root, problems)))
}

// CheckSave is Check, and also what saving the content over the original would harm.
func (t *Type) CheckSave(content, original *record.Node) []Problem {
	problems := t.Check(content)
	if t.Conventions == nil || pastLimit(content) != nil {
		return problems
	}
	return Place(t.Bind(content), append(problems, t.Conventions.Guard(content, original)...))
}

// Verdict lists what the rules object to, with no allowance for what a repository would fill in.
func (t *Type) Verdict(content *record.Node) []Problem {
	if problems := pastLimit(content); problems != nil {
		return problems
	}
	root := t.Bind(content)
	return Place(root, t.Rules.Validate(root))
}

// pastLimit keeps a record from being stored that could not be read again.
func pastLimit(content *record.Node) []Problem {
	if excess := record.Excess(content); excess != "" {
		return []Problem{{Message: excess, Severity: Unreadable}}
	}
	return nil
}

func isUnfinished(node *record.Node) bool { return node.Kind() == record.Unfinished }

// pathsTo finds values without binding the whole record to its fields, which takes far longer.
func pathsTo(node *record.Node, isWanted func(*record.Node) bool, path func() record.Path) []record.Path {
	if path == nil {
		path = func() record.Path { return nil }
	}
	if isWanted(node) {
		return []record.Path{path()}
	}
	var found []record.Path
	for i, child := range node.Children() {
		if child.IsContainer() || isWanted(child) {
			found = append(found, pathsTo(child, isWanted, func() record.Path { return path().Join(node.StepTo(i)...) })...)
		}
	}
	return found
}

func unreadable(slot *Slot, path record.Path) Problem {
	_, err := slot.Field.Parse(slot.Node.Text())
	if err == nil {
		_, err = slot.Field.AsRaw().Parse(slot.Node.Text())
	}
	problem := Problem{Path: path, Message: "is not finished", Severity: Unreadable}
	if err != nil {
		problem.Message = err.Error()
	}
	return problem
}

// excused drops problems that the user can do nothing about, or is told of already by those known at the same path.
func excused(root *Slot, problem Problem, known []Problem) bool {
	slot := root.Nearest(problem.Path)
	return slot.IsGenerated() ||
		slot.Field.Secret && slot.Node != nil && slot.Node.Text() == "" ||
		slices.ContainsFunc(known, func(k Problem) bool { return k.Severity == Unreadable || k.Message == problem.Message })
}

// Place gives problems the labels of their fields, and puts them in the order of the form.
func Place(root *Slot, problems []Problem) []Problem {
	type placed struct {
		Problem
		order []int
	}
	all := make([]placed, len(problems))
	for i, problem := range problems {
		slot, rest := root.descend(problem.Path)
		problem.Label = ""
		if slot.Parent != nil {
			problem.Label = slot.Label()
		}
		if len(rest) > 0 {
			problem.Label = strings.TrimPrefix(problem.Label+" › "+rest.String(), " › ")
		}
		all[i] = placed{problem, slot.Order()}
	}
	slices.SortStableFunc(all, func(a, b placed) int {
		return cmp.Or(slices.Compare(a.order, b.order), cmp.Compare(a.Severity, b.Severity),
			slices.Compare(a.Path, b.Path), strings.Compare(a.Message, b.Message))
	})
	sorted := make([]Problem, len(all))
	for i := range all {
		sorted[i] = all[i].Problem
	}
	return sorted
}

// Inherited marks, for each problem of the edited content, whether the record
// had it already: the same complaint about the same value, wherever that has moved.
func (t *Type) Inherited(problems []Problem, edited, original *record.Node) []bool {
	inherited := make([]bool, len(problems))
	if original == nil || len(problems) == 0 || pastLimit(edited) != nil {
		return inherited
	}
	had := map[problemIdentity]int{}
	for _, problem := range t.Check(original) {
		had[identify(problem, original)]++
	}
	for i, problem := range problems {
		if identity := identify(problem, edited); had[identity] > 0 {
			had[identity]--
			inherited[i] = true
		}
	}
	return inherited
}

type problemIdentity struct{ field, message, value string }

func identify(problem Problem, content *record.Node) problemIdentity {
	field := slices.Clone(problem.Path)
	for i, segment := range field {
		if _, isIndex := record.ParseIndex(segment); isIndex {
			field[i] = record.Every
		}
	}
	return problemIdentity{field.String(), problem.Message, content.At(problem.Path).Text()}
}
