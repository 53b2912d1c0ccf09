package types

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"kartotek/internal/app/typeedit"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
)

// FieldForm changes one field. What is typed goes to the list below at once, so leaving loses nothing.
type FieldForm struct {
	*formview.TaskForm
	list  *FieldsScreen
	place typeedit.Place
	isNew bool
	// fields and field are as they were when the form was opened.
	fields typeedit.Fields
	field  typeedit.Field
	// passed is the content that the list has last been given.
	passed *record.Node
}

func openField(ui shell.Context, list *FieldsScreen, place typeedit.Place, isNew bool) {
	f := &FieldForm{list: list, place: place, isNew: isNew, fields: list.edit.After, field: typeedit.Field{Kind: typeedit.Text}}
	heading := "A new field of " + list.edit.Type
	if !isNew {
		f.field = f.fields.At(place)
		heading = f.field.Called() + " · a field of " + list.edit.Type
	}
	f.TaskForm = formview.NewTaskForm(ui, heading, "done", f.form(ui), contentOf(f.field))
	f.passed = f.Form.Content()
	f.Run = func() {
		f.pass()
		if err := list.edit.After.Check(list.edit.Before); err != nil {
			ui.Complain(err)
			return
		}
		f.leave(ui)
	}
	ui.Push(f)
}

func (f *FieldForm) Back(ui shell.Context) {
	if f.Form.IsChoosing() {
		f.TaskForm.Back(ui)
	} else {
		f.leave(ui)
	}
}

// leave makes all that was done in the form one step to undo.
func (f *FieldForm) leave(ui shell.Context) {
	f.pass()
	if !reflect.DeepEqual(f.fields, f.list.edit.After) {
		f.list.earlier = append(f.list.earlier, f.fields)
	}
	ui.Close(f)
}

func (f *FieldForm) pass() {
	content := f.Form.Content()
	if content == f.passed {
		return
	}
	f.passed = content
	fields, field := f.fields, fieldIn(content, f.field)
	switch {
	case f.isNew && reflect.DeepEqual(field, f.field):
	case f.isNew:
		fields = fields.Insert(f.place, f.field).With(f.place, field)
	default:
		fields = fields.With(f.place, field)
	}
	f.list.show(fields, f.place)
}

func kindIn(content *record.Node) typeedit.Kind { return typeedit.Kind(content.Member("kind").Text()) }

func (f *FieldForm) form(ui shell.Context) *schema.Type {
	isOwn := len(f.place) == 1
	field := func(kind schema.Kind, name, label, help string, appliesTo func(*record.Node) bool) *schema.Field {
		return &schema.Field{Kind: kind, Name: name, Label: label, Help: help, AppliesTo: appliesTo}
	}
	isValue := func(content *record.Node) bool { return kindIn(content) != typeedit.Group }
	isLink := func(content *record.Node) bool { return kindIn(content) == typeedit.Link }
	takesValues := func(content *record.Node) bool { return kindIn(content).TakesValues() }

	name := field(schema.Text, "name", "Name", "What spreadsheets and searches call it. If you change it, the records' values move with it.", nil)
	if f.field.Was == "" {
		name.Placeholder, name.Help = "made from the label", "What spreadsheets and searches call it."
	}
	values := field(schema.Text, "values", "List of values", "Values to choose from, one to a line.", takesValues)
	values.Multiline = true
	targets := field(schema.List, "targets", "Links to", "The types that it may link to. With none, it may link to any.", isLink)
	target := &schema.Field{Kind: schema.Choice, Label: "Type", Choices: optionsOf(append(ownTypes(ui).Names(), f.list.edit.Type))}
	targets.IsSet, targets.Item = true, func(int) *schema.Field { return target }
	return shell.FormOf(
		field(schema.Text, "label", "Label", "What forms and lists show.", nil),
		name,
		f.kindField(),
		targets,
		field(schema.Boolean, "parent", "Is the parent", "It links to the whole that the record is part of, and so makes a tree.",
			func(content *record.Node) bool { return isOwn && isLink(content) }),
		field(schema.Boolean, "required", "Required", "Every record must have it.", nil),
		field(schema.Boolean, "repeatable", "Repeatable", "A record may have several. The values that there are move into lists.", nil),
		field(schema.Boolean, "unique", "Unique", "No two records of the type may have the same value.",
			func(content *record.Node) bool { return isOwn && isValue(content) }),
		field(schema.Boolean, "shown", "Shown in lists", "It stands beside the title in lists of records.", isValue),
		field(schema.Boolean, "title", "Is the title", "It is what a record is called, in place of the field that is so now.", isValue),
		field(schema.Boolean, "code", "Is the reference code", "The parts of a whole are ordered by it.",
			func(content *record.Node) bool { return isOwn && takesValues(content) }),
		field(schema.Text, "help", "Help", "What the form says while the cursor is in the field.", nil),
		values,
		field(schema.Boolean, "closed", "Only these values", "Otherwise they are suggestions, and anything can be typed.",
			func(content *record.Node) bool { return takesValues(content) && content.Member("values").Text() != "" }),
	)
}

func (f *FieldForm) kindField() *schema.Field {
	kind := &schema.Field{Kind: schema.Choice, Name: "kind", Label: "Holds", Required: true, Help: "The kind of value."}
	switch {
	case f.field.Kind == typeedit.Other:
		kind.ReadOnly, kind.Help = true, "The schema says more of it than this form can show. That stays as it is."
		kind.Choices = optionsOf([]typeedit.Kind{typeedit.Other})
	case f.field.Kind == typeedit.Group && (f.field.Was != "" || len(f.field.Members) > 0):
		kind.ReadOnly, kind.Help = true, "Its fields are in the list, below it."
		kind.Choices = optionsOf([]typeedit.Kind{typeedit.Group})
	case f.field.Was == "":
		kind.Choices = optionsOf(append(slices.Clone(typeedit.ValueKinds), typeedit.Group))
	default:
		kind.Choices = optionsOf(typeedit.ValueKinds)
	}
	return kind
}

func optionsOf[T ~string](values []T) (options []schema.Option) {
	for i, value := range values {
		if slices.Index(values, value) == i {
			options = append(options, schema.Option{Value: record.NewString(string(value)), Label: string(value)})
		}
	}
	return options
}

func contentOf(f typeedit.Field) *record.Node {
	content := record.NewObject()
	write := func(name, value string) {
		if value != "" {
			content = content.WithMember(name, record.NewString(value))
		}
	}
	tick := func(name string, isTicked bool) {
		if isTicked {
			content = content.WithMember(name, record.NewBool(true))
		}
	}
	write("label", f.Label)
	write("name", f.Name)
	write("kind", string(f.Kind))
	write("help", f.Help)
	write("values", strings.Join(f.Values, "\n"))
	tick("parent", f.Role == schema.ParentRole)
	tick("code", f.Role == schema.CodeRole)
	tick("required", f.Required)
	tick("repeatable", f.Repeatable)
	tick("unique", f.Unique)
	tick("shown", f.Shown)
	tick("title", f.IsTitle)
	tick("closed", f.IsClosed)
	if len(f.Targets) > 0 {
		content = content.WithMember("targets", record.NewTexts(f.Targets))
	}
	return content
}

// fieldIn reads the form that was opened on a field. What does not apply to the chosen kind is left out.
func fieldIn(content *record.Node, opened typeedit.Field) typeedit.Field {
	isTicked := func(name string) bool { return content.Member(name).IsTrue() }
	f := typeedit.Field{
		Was: opened.Was, Members: opened.Members, Kind: cmp.Or(kindIn(content), opened.Kind),
		Label: content.Member("label").Text(), Help: content.Member("help").Text(),
		Required: isTicked("required"), Repeatable: isTicked("repeatable"), Unique: isTicked("unique"),
		Shown: isTicked("shown") || isTicked("title"), IsTitle: isTicked("title"),
	}
	f.Name = cmp.Or(content.Member("name").Text(), opened.Was, typeedit.NameFor(f.Label))
	isSameKind := f.Kind == opened.Kind
	switch {
	case isTicked("parent") && (f.Kind == typeedit.Link || isSameKind):
		f.Role = schema.ParentRole
	case isTicked("code") && (f.Kind.TakesValues() || isSameKind):
		f.Role = schema.CodeRole
	}
	if f.Kind == typeedit.Link {
		f.Targets = withoutBlanks(content.Member("targets").Texts())
	}
	if f.Kind.TakesValues() {
		f.Values = valuesIn(content.Member("values").Text(), opened.Values)
		f.IsClosed = isTicked("closed") && len(f.Values) > 0
	}
	return f
}

// valuesIn trims only the lines that are new, since records may hold the others as they are.
func valuesIn(typed string, old []string) (values []string) {
	if typed == strings.Join(old, "\n") {
		return old
	}
	for line := range strings.SplitSeq(typed, "\n") {
		value := cmp.Or(text.If(slices.Contains(old, line), line), strings.TrimSpace(line))
		if value != "" && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

func withoutBlanks(texts []string) []string {
	return slices.DeleteFunc(texts, func(t string) bool { return t == "" })
}
