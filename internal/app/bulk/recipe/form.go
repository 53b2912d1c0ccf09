package recipe

import (
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// The members of a step in the form, and the verbs that each goes with.
var members = map[string][]Verb{
	"value": {Set, Add}, "find": {Replace}, "regex": {Replace}, "variants": {Replace}, "with": {Replace}, "from": {Relink}, "to": {Move, Copy}, "target": {Relink},
}

var verbLabels = map[Verb]string{
	Replace: "Replace text", Set: "Set a value", Add: "Add a repeat", Unset: "Remove a value", Move: "Move a value", Copy: "Copy a value",
	Trim: "Trim spaces", Normalise: "Normalise Unicode", Relink: "Re-point links",
}

// Form is the type by which a recipe is edited. fields are the paths to suggest.
func Form(fields []schema.Option) *schema.Type {
	field := func(name, label, help string, choices ...schema.Option) *schema.Field {
		made := &schema.Field{Name: name, Label: label, Help: help, Kind: schema.Text, Choices: choices}
		if len(choices) > 0 {
			made.Kind = schema.Choice
		}
		if verbs := members[name]; verbs != nil {
			made.AppliesTo = func(step *record.Node) bool { return slices.Contains(verbs, Verb(step.Member("do").Text())) }
		}
		return made
	}
	listOf := func(list, item *schema.Field, add string) *schema.Field {
		list.Kind, list.AddLabel, list.Item = schema.List, add, func(int) *schema.Field { return item }
		return list
	}
	do := field("do", "Change", "")
	for _, verb := range Verbs {
		do.Kind, do.Choices = schema.Choice, append(do.Choices, schema.Option{Value: record.NewString(string(verb)), Label: verbLabels[verb]})
	}
	regex := field("regex", "As a pattern", "Take it as a regular expression; ${1} in the new text is then its first group.")
	regex.Kind = schema.Boolean
	condition := field("", "Condition", "As year<1900, genre=Novel, title~=^The, subtitle (filled) or subtitle= (empty).")
	variants := listOf(field("variants", "Whole values", ""), field("", "Value", ""), "add whole value")
	variants.AppliesTo = func(*record.Node) bool { return false } // they come from a count of values, or from a file
	everywhere := schema.Option{Value: record.NewString(Everywhere), Label: "Every text of the record"}
	step := &schema.Field{Kind: schema.Group, Label: "Step"}
	inStep := []*schema.Field{
		do, field("path", "Field", "Type to find a field. In a list, it is that of every repeat.", append(slices.Clip(fields), everywhere)...),
		field("value", "Value", ""), field("find", "Find", "The text to replace, wherever it stands in a value."), variants,
		field("with", "Replace with", "Leave it empty to take the text away."), regex,
		field("to", "To the field", "", fields...), field("from", "From the record", "The id that the links point at now."),
		field("target", "To the record", "The id that they should point at."),
		listOf(field("if", "Only if", ""), condition, "add condition"),
	}
	step.Members = func() []*schema.Field { return inStep }
	root := []*schema.Field{
		listOf(field("steps", "Steps", "They are made in this order."), step, "add step"),
		listOf(field("where", "Only where", "Conditions for all the steps."), condition, "add condition for all steps"),
	}
	return &schema.Type{Name: "recipe", Label: "Recipe", Root: &schema.Field{Kind: schema.Group, Members: func() []*schema.Field { return root }}}
}

// Content is the recipe as its Form holds it.
func (r Recipe) Content() *record.Node {
	steps := make([]*record.Node, len(r.Steps))
	for i, s := range r.Steps {
		to, with := "to", ""
		if s.Do == Relink {
			to = "target"
		}
		if s.With != nil {
			with = *s.With
		}
		steps[i] = record.NewObject()
		for _, member := range [][2]string{{"do", string(s.Do)}, {"path", s.Path}, {"value", s.Value}, {"find", s.Find}, {"with", with}, {"from", s.From}, {to, s.To}} {
			if member[1] != "" {
				steps[i] = steps[i].WithMember(member[0], record.NewString(member[1]))
			}
		}
		steps[i] = withTexts(withTexts(steps[i], "variants", s.Variants), "if", s.If)
		if s.IsRegex {
			steps[i] = steps[i].WithMember("regex", record.NewBool(true))
		}
	}
	return withTexts(record.NewObject(record.NewArray(steps...).Named("steps")), "where", r.Where)
}

func withTexts(object *record.Node, name string, texts []string) *record.Node {
	if len(texts) == 0 {
		return object
	}
	return object.WithMember(name, record.NewTexts(texts))
}

// FromContent reads a Form. What is left over from a step's earlier verb does not count.
func FromContent(content *record.Node) Recipe {
	content = record.Prune(content)
	r := Recipe{Where: content.Member("where").Texts()}
	for _, node := range content.Member("steps").Children() {
		do := Verb(node.Member("do").Text())
		for name, verbs := range members {
			if !slices.Contains(verbs, do) {
				node = node.WithoutMember(name)
			}
		}
		text := func(name string) string { return node.Member(name).Text() }
		s := Step{
			Do: do, Path: text("path"), Value: text("value"), Find: text("find"), IsRegex: node.Member("regex").IsTrue(),
			Variants: node.Member("variants").Texts(), From: text("from"), To: text("to") + text("target"), If: node.Member("if").Texts(),
		}
		if do == Replace {
			s.With = new(text("with"))
		}
		r.Steps = append(r.Steps, s)
	}
	return r
}
