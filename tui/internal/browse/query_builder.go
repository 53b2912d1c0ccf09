package browse

import (
	"regexp"
	"slices"
	"strings"

	"kartotek/forms"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// comparison is an operator in words.
type comparison struct{ label, operator string }

const isFilled, isEmpty, startsWith = "is filled", "is empty", "starts with"

var comparisons = []comparison{
	{"has the words", "%="}, {"is", "="}, {"is not", "!="}, {startsWith, "~="}, {"lacks the words", "!%="},
	{isFilled, "!="}, {isEmpty, "="}, {"is at least", ">="}, {"is at most", "<="},
}

func comparisonOf(clause *record.Node) comparison {
	return comparisons[max(slices.IndexFunc(comparisons, func(c comparison) bool { return c.label == clause.Member("comparison").Text() }), 0)]
}

func takesValue(clause *record.Node) bool {
	return comparisonOf(clause).label != isFilled && comparisonOf(clause).label != isEmpty
}

func fieldIn(fields []widget.NamedField, clause *record.Node) (widget.NamedField, bool) {
	at := slices.IndexFunc(fields, func(f widget.NamedField) bool { return f.Path == clause.Member("field").Text() })
	if at < 0 {
		return widget.NamedField{}, false
	}
	return fields[at], true
}

func queryForm(fields []widget.NamedField) *schema.Type {
	that := &schema.Field{Name: "comparison", Label: "That", Kind: schema.Choice, Default: record.NewString(comparisons[0].label)}
	for _, c := range comparisons {
		that.Choices = append(that.Choices, schema.Option{Value: record.NewString(c.label), Label: c.label})
	}
	clause := shell.GroupOf(&schema.Field{Name: "field", Label: "Field", Kind: schema.Choice, Choices: widget.AsOptions(fields), Help: "Type to find a field."}, that,
		&schema.Field{Name: "value", Label: "Value", Kind: schema.Text, AppliesTo: takesValue, Suggest: func(value *schema.Slot) []schema.Option {
			if field, isChosen := fieldIn(fields, value.Parent.Node); isChosen {
				return field.Choices
			}
			return nil
		}})
	return shell.FormOf(&schema.Field{Name: "all", Label: "All of these", Kind: schema.List, AddLabel: "add condition", Item: func(int) *schema.Field { return clause }})
}

func clausesIn(fields []widget.NamedField, content *record.Node) (clauses []string, fault string) {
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
		how := comparisonOf(node)
		switch {
		case !takesValue(node):
			value = ""
		case how.label == startsWith:
			value = "(?i)^" + regexp.QuoteMeta(value)
		}
		clauses = append(clauses, condition.OnLine(field.Path, how.operator, value))
	}
	return clauses, text.If(len(clauses) == 0, "Choose a field first")
}

// openQueryBuilder leaves its query on the search line, where it can be changed by hand and learnt from.
func (b *Browser) openQueryBuilder(ui shell.Context) {
	types := slices.DeleteFunc(slices.Clone(ui.Types()), func(t *schema.Type) bool { return t.Name != b.typeName && (t.System || b.typeName != "") })
	widget.WithFields(ui, types, func(fields []widget.NamedField) {
		fields = slices.DeleteFunc(fields, func(f widget.NamedField) bool { return !f.IsLeaf() })
		if b.built == nil {
			b.built = record.MustParse(`{"all":[{"comparison":"` + comparisons[0].label + `"}]}`)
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
			b.query, b.raw, b.filled = forms.NewBuffer(strings.Join(clauses, " ")+" "), false, nil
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
