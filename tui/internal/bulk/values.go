package bulk

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/recipe"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// ValuesScreen counts one field's values.
type ValuesScreen struct {
	on           records.Scope
	path, label  string
	census       bulk.Census
	suggestions  []bulk.Suggestion
	rows         []valueRow
	most         int
	isBySpelling bool
	// showsSuggestions has them in place of the values.
	showsSuggestions bool
	// leftOut outlasts a new count.
	leftOut map[membership]bool
	// isStale is set when a run has changed records since the count.
	isStale bool

	shell.List
}

type valueRow struct {
	bulk.Value
	group             bulk.Variants
	isFirst, isMarked bool
	// reason says why a value is suggested.
	reason string
}

// membership is a value in one group. A suggested value can be in several.
type membership struct {
	first, value string
	isSuggested  bool
}

type countedValues struct {
	census      bulk.Census
	suggestions []bulk.Suggestion
}

func ChooseFieldToCount(b records.List, ui shell.Context) {
	on := b.Scope(ui)
	widget.WithFields(ui, on.Types, func(fields []widget.NamedField) {
		choices := make([]shell.Choice, len(fields))
		for i, field := range fields {
			s := &ValuesScreen{on: on, path: field.Path, label: field.Label, leftOut: map[membership]bool{}}
			choices[i] = shell.Choice{Label: s.label, Detail: s.path, Path: s.path, Value: func() { s.count(ui, func() { ui.Push(s) }) }}
		}
		ui.Push(shell.NewMenu("Count the values of", choices))
	})
}

func (s *ValuesScreen) count(ui shell.Context, then func()) {
	selection, path := s.on.Selection, record.ParsePath(s.path)
	s.isStale = false
	loadMany(ui, "Counting", func(ctx context.Context, e *bulk.Engine) (counted countedValues, err error) {
		if counted.census, err = e.Values(ctx, selection, path); err != nil {
			return counted, err
		}
		counted.suggestions, err = counted.census.Suggest(ctx)
		return counted, err
	}, func(counted countedValues) {
		s.census, s.suggestions = counted.census, counted.suggestions
		s.showsSuggestions = s.showsSuggestions && len(s.suggestions) > 0
		s.arrange()
		then()
	})
}

// AfterFrame counts again when the user comes back from a run.
func (s *ValuesScreen) AfterFrame(ui shell.Context) {
	if s.isStale && !shell.IsBusy(ui) {
		s.count(ui, func() {})
	}
}

func (s *ValuesScreen) arrange() {
	switch {
	case s.showsSuggestions:
		s.rows = suggestionRows(s.suggestions)
	case s.isBySpelling:
		s.rows = valueRows(s.census.BySpelling())
	default:
		s.rows = valueRows(s.census.Groups)
	}
	s.most = 0
	for _, row := range s.rows {
		s.most = max(s.most, row.Count)
	}
	s.move(nil, 0)
}

func valueRows(groups []bulk.Variants) (rows []valueRow) {
	for _, group := range groups {
		for i, value := range group {
			rows = append(rows, valueRow{Value: value, group: group, isFirst: i == 0})
		}
	}
	return rows
}

func suggestionRows(suggestions []bulk.Suggestion) (rows []valueRow) {
	for _, suggestion := range suggestions {
		group := suggestion.Values()
		rows = append(rows, valueRow{Value: suggestion.Preferred, group: group, isFirst: true})
		for _, similar := range suggestion.Similar {
			rows = append(rows, valueRow{Value: similar.Value, group: group, reason: similar.Reason()})
		}
	}
	return rows
}

func (s *ValuesScreen) Title(shell.Context) string {
	return s.label + text.If(s.showsSuggestions, " · suggestions") + " · in " + s.on.Words
}

func (s *ValuesScreen) Key(shell.Context, tea.KeyMsg) {}
func (s *ValuesScreen) isEmpty(shell.Context) string {
	return text.If(len(s.rows) == 0, "No record has a value there")
}
func (s *ValuesScreen) turn(ui shell.Context, pages int) { s.move(ui, pages*s.Height) }

func (s *ValuesScreen) move(_ shell.Context, step int) {
	s.MoveWithin(len(s.rows), step)
}

func (s *ValuesScreen) Status(_ shell.Context, width int) []string {
	if len(s.suggestions) == 0 {
		return style.Faint.Wrap(s.census.String(), width)
	}
	return style.Faint.Wrap(s.census.SummaryWith(s.suggestions), width)
}

func (s *ValuesScreen) Body(ui shell.Context, width, height int) []string {
	if len(s.rows) == 0 {
		return style.Indent(" ", widget.Paragraph(style.Faint, s.isEmpty(ui)+".", width-2))
	}
	digits, barWidth := len(strconv.Itoa(s.most)), width/5
	return append([]string{""}, s.Lines(width, height-1, len(s.rows), func(at int) shell.Row {
		value := s.rows[at]
		sign, note := "  ≈ ", value.reason
		if s.showsSuggestions {
			sign = "  ? "
		}
		if s.isLeftOut(value.group, value.Value) {
			sign, note = "    ", "left out"
		}
		return shell.Row{IsMarked: value.isMarked, End: shell.Cell{Text: note, Style: style.Faint}, Cells: []shell.Cell{
			{Text: fmt.Sprintf("%*d", digits, value.Count), Gap: 1, ShowsFocus: true},
			{Text: text.Bar(value.Count, s.most, barWidth), Style: style.Accent, Width: barWidth, Gap: 1},
			{Text: text.If(!value.isFirst, sign), Style: style.Caution},
			{Text: value.Shown(value.group, records.LinkTitles(ui)), ShowsFocus: true},
		}}
	})...)
}

func (s *ValuesScreen) toggle(ui shell.Context) {
	s.rows[s.Selected].isMarked = !s.rows[s.Selected].isMarked
	s.move(ui, 1)
}

func (s *ValuesScreen) toggleOrder(shell.Context) {
	s.isBySpelling, s.Selected = !s.isBySpelling, 0
	s.arrange()
}

func (s *ValuesScreen) hasNoSuggestions(shell.Context) string {
	return text.If(len(s.suggestions) == 0, "No other values look as if they were the same")
}

func (s *ValuesScreen) toggleSuggestions(shell.Context) {
	s.showsSuggestions, s.Selected = !s.showsSuggestions, 0
	s.arrange()
}

func (s *ValuesScreen) back(ui shell.Context) {
	if s.showsSuggestions {
		s.toggleSuggestions(ui)
		return
	}
	ui.Close(s)
}

func (s *ValuesScreen) cannotSort(ui shell.Context) string {
	return cmp.Or(s.isEmpty(ui), text.If(s.showsSuggestions, "Suggestions come with the least doubtful first"))
}

func (s *ValuesScreen) membershipOf(group bulk.Variants, value bulk.Value) membership {
	return membership{first: group[0].Text, value: value.Text, isSuggested: s.showsSuggestions}
}

func (s *ValuesScreen) isLeftOut(group bulk.Variants, value bulk.Value) bool {
	return len(group) > 1 && s.leftOut[s.membershipOf(group, value)]
}

func (s *ValuesScreen) isInNoGroup(shell.Context) string {
	return text.If(len(s.rows) == 0 || len(s.rows[s.Selected].group) == 1, "This value is in no group")
}

func (s *ValuesScreen) toggleLeftOut(shell.Context) {
	row := &s.rows[s.Selected]
	member := s.membershipOf(row.group, row.Value)
	s.leftOut[member] = !s.leftOut[member]
	row.isMarked = false
}

func startsVariants(row valueRow) bool { return row.isFirst && len(row.group) > 1 }

func (s *ValuesScreen) hasNoVariants(shell.Context) string {
	return text.If(!slices.ContainsFunc(s.rows, startsVariants), "No two values are spelt nearly alike")
}

func (s *ValuesScreen) nextVariants(shell.Context) {
	s.Selected = nextWhere(s.rows, s.Selected, startsVariants)
}

// chosen is the marked values, or else the group in hand without those that are left out. It also gives the one to offer for them all.
func (s *ValuesScreen) chosen() (chosen bulk.Variants, kept bulk.Value) {
	for _, row := range s.rows {
		if row.isMarked && !slices.Contains(chosen, row.Value) {
			chosen = append(chosen, row.Value)
		}
	}
	if len(chosen) > 0 {
		return chosen, chosen.Commonest()
	}
	row := s.rows[s.Selected]
	chosen = slices.DeleteFunc(slices.Clone(row.group), func(value bulk.Value) bool { return s.isLeftOut(row.group, value) })
	if len(chosen) > 0 && (s.showsSuggestions || s.isLeftOut(row.group, row.Value)) {
		return chosen, chosen[0]
	}
	return chosen, row.Value
}

func (s *ValuesScreen) replace(ui shell.Context) {
	chosen, kept := s.chosen()
	if len(chosen) == 0 {
		ui.Say("Every value of this group is left out")
		return
	}
	spellings, shown := make([]string, len(chosen)), make([]string, len(chosen))
	for i, value := range chosen {
		spellings[i], shown[i] = value.Text, "“"+text.Shorten(value.Shown(chosen, records.LinkTitles(ui)), 30)+"”"
	}
	p := shell.NewPrompt("Replace "+text.Count(len(chosen), "value"), "preview",
		&schema.Field{Name: "with", Label: "By", Kind: schema.Text, Default: record.NewString(kept.Text), Help: "Leave it empty to remove them."})
	p.Instructions = strings.TrimSuffix(text.List(shown, 6), ".")
	p.GoAhead = func(answers *record.Node) {
		with := answers.Member("with").Text()
		variants := slices.DeleteFunc(slices.Clone(spellings), func(spelling string) bool { return spelling == with })
		if len(variants) == 0 {
			ui.Say("That is how it is spelt now")
			return
		}
		ui.Dismiss(nil)
		previewFix(ui, s.on, recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace, Path: s.path, Variants: variants, With: &with}}}, nil)
	}
	ui.Push(p)
}
