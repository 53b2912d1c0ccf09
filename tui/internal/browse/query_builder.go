package browse

import (
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// comparisonLabels are in the order of client.Comparison.
var comparisonLabels = []string{"has the words", "has the phrase", "starts with", "lacks the words", "is filled", "is empty", "is at least", "is at most"}

func comparisonOf(clause *record.Node) client.Comparison {
	return client.Comparison(max(slices.Index(comparisonLabels, clause.Member("comparison").Text()), 0))
}

func takesValue(clause *record.Node) bool {
	return comparisonOf(clause) != client.IsFilled && comparisonOf(clause) != client.IsEmpty
}

func fieldIn(fields []widget.NamedField, clause *record.Node) (widget.NamedField, bool) {
	at := slices.IndexFunc(fields, func(f widget.NamedField) bool { return f.Path == clause.Member("field").Text() })
	if at < 0 {
		return widget.NamedField{}, false
	}
	return fields[at], true
}

func queryForm(fields []widget.NamedField) *schema.Type {
	comparison := &schema.Field{Name: "comparison", Label: "That", Kind: schema.Choice, Default: record.NewString(comparisonLabels[0])}
	for _, label := range comparisonLabels {
		comparison.Choices = append(comparison.Choices, schema.Option{Value: record.NewString(label), Label: label})
	}
	clause := shell.GroupOf(&schema.Field{Name: "field", Label: "Field", Kind: schema.Choice, Choices: widget.AsOptions(fields), Help: "Type to find a field."}, comparison,
		&schema.Field{Name: "value", Label: "Value", Kind: schema.Text, AppliesTo: takesValue, Suggest: func(value *schema.Slot) []schema.Option {
			if field, isChosen := fieldIn(fields, value.Parent.Node); isChosen {
				return field.Choices
			}
			return nil
		}})
	return shell.FormOf(&schema.Field{Name: "all", Label: "All of these", Kind: schema.List, AddLabel: "add condition", Item: func(int) *schema.Field { return clause }})
}

func clausesIn(fields []widget.NamedField, content *record.Node) (clauses []client.Clause, fault string) {
	for _, node := range record.Prune(content).Member("all").Children() {
		field, isChosen := fieldIn(fields, node)
		value := strings.TrimSpace(node.Member("value").Text())
		switch {
		case !isChosen && value == "":
			continue
		case !isChosen:
			return nil, "Choose the field to look for “" + value + "” in"
		case takesValue(node) && value == "":
			return nil, field.Label + " needs a value to be compared with"
		}
		if code, err := field.Parse(value); err == nil && (field.Kind == schema.Choice || field.Kind == schema.Boolean) {
			value = code.Text()
		}
		clauses = append(clauses, client.Clause{Path: field.EveryRepeat, Comparison: comparisonOf(node), Value: value})
	}
	return clauses, text.If(len(clauses) == 0, "Choose a field first")
}

// openQueryBuilder leaves its query on the search line, where it can be changed by hand and learnt from.
func (b *Browser) openQueryBuilder(ui shell.Context) {
	types := slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.Name != b.typeName && (t.System || b.typeName != "") })
	widget.WithFields(ui, types, func(fields []widget.NamedField) {
		fields = slices.DeleteFunc(fields, func(f widget.NamedField) bool { return !f.IsLeaf() })
		if b.built == nil {
			b.built = record.MustParse(`{"all":[{"comparison":"` + comparisonLabels[0] + `"}]}`)
		}
		e := formview.NewTaskForm(ui, "Build a query", "search", queryForm(fields), b.built)
		e.Keep = func(content *record.Node) { b.built = content }
		e.Run = func() {
			clauses, fault := clausesIn(fields, e.Form.Whole().Node)
			if fault != "" {
				ui.Say(fault)
				return
			}
			ui.Close(e)
			query := ui.Session().Repository.(client.QueryWriter).WriteQuery(clauses)
			b.query, b.raw, b.filled = forms.NewBuffer(query), true, nil
			b.search(ui, 0, "")
		}
		ui.Push(e)
	})
}

func (b *Browser) askForFilter(ui shell.Context) {
	p := shell.NewPrompt("Narrow the search", "narrow", &schema.Field{
		Name: "query", Label: ui.Connection().Facts.QuerySyntax, Kind: schema.Text, Required: true, Help: ui.Keyed("It holds whatever you then search for, until {browse.back} takes it off."),
	})
	p.GoAhead = func(answers *record.Node) {
		query := answers.Member("query").Text()
		ui.Dismiss(func() { b.toggleFilter(ui, filter{query, query}) })
	}
	ui.Push(p)
}
