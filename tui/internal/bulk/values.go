package bulk

import (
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
	rows         []valueRow
	most         int
	isBySpelling bool
	// isStale is set when a run has changed records since the count.
	isStale bool

	shell.List
}

type valueRow struct {
	bulk.Value
	group             bulk.Variants
	isFirst, isMarked bool
}

func ChooseFieldToCount(b records.List, ui shell.Context) {
	on := b.Scope(ui)
	widget.WithFields(ui, on.Types, func(fields []widget.NamedField) {
		choices := make([]shell.Choice, len(fields))
		for i, field := range fields {
			s := &ValuesScreen{on: on, path: field.Path, label: field.Label}
			choices[i] = shell.Choice{Label: s.label, Detail: s.path, Path: s.path, Value: func() { s.count(ui, func() { ui.Push(s) }) }}
		}
		ui.Push(shell.NewMenu("Count the values of", choices))
	})
}

func (s *ValuesScreen) count(ui shell.Context, then func()) {
	selection, path := s.on.Selection, record.ParsePath(s.path)
	s.isStale = false
	loadMany(ui, "Counting", func(ctx context.Context, e *bulk.Engine) (bulk.Census, error) { return e.Values(ctx, selection, path) }, func(census bulk.Census) {
		s.census = census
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
	groups := s.census.Groups
	if s.isBySpelling {
		groups = s.census.BySpelling()
	}
	s.rows, s.most = nil, 0
	for _, group := range groups {
		for i, value := range group {
			s.rows, s.most = append(s.rows, valueRow{Value: value, group: group, isFirst: i == 0}), max(s.most, value.Count)
		}
	}
	s.move(nil, 0)
}

func (s *ValuesScreen) Title(shell.Context) string    { return s.label + " · in " + s.on.Words }
func (s *ValuesScreen) Key(shell.Context, tea.KeyMsg) {}
func (s *ValuesScreen) isEmpty(shell.Context) string {
	return text.If(len(s.rows) == 0, "No record has a value there")
}
func (s *ValuesScreen) turn(ui shell.Context, pages int) { s.move(ui, pages*s.Height) }

func (s *ValuesScreen) move(_ shell.Context, step int) {
	s.MoveWithin(len(s.rows), step)
}

func (s *ValuesScreen) Status(_ shell.Context, width int) []string {
	return style.Faint.Wrap(s.census.String(), width)
}

func (s *ValuesScreen) Body(ui shell.Context, width, height int) []string {
	if len(s.rows) == 0 {
		return style.Indent(" ", widget.Paragraph(style.Faint, s.isEmpty(ui)+".", width-2))
	}
	digits, barWidth := len(strconv.Itoa(s.most)), width/5
	return append([]string{""}, s.Lines(width, height-1, len(s.rows), func(at int) shell.Row {
		value := s.rows[at]
		return shell.Row{IsMarked: value.isMarked, Cells: []shell.Cell{
			{Text: fmt.Sprintf("%*d", digits, value.Count), Gap: 1, ShowsFocus: true},
			{Text: text.Bar(value.Count, s.most, barWidth), Style: style.Accent, Width: barWidth, Gap: 1},
			{Text: text.If(!value.isFirst, "  ≈ "), Style: style.Caution},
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

func startsVariants(row valueRow) bool { return row.isFirst && len(row.group) > 1 }

func (s *ValuesScreen) hasNoVariants(shell.Context) string {
	return text.If(!slices.ContainsFunc(s.rows, startsVariants), "No two values are spelt nearly alike")
}

func (s *ValuesScreen) nextVariants(shell.Context) {
	s.Selected = nextWhere(s.rows, s.Selected, startsVariants)
}

func (s *ValuesScreen) replace(ui shell.Context) {
	chosen, kept := s.rows[s.Selected].group, s.rows[s.Selected].Value
	if marked := slices.DeleteFunc(slices.Clone(s.rows), func(row valueRow) bool { return !row.isMarked }); len(marked) > 0 {
		chosen, kept = nil, slices.MaxFunc(marked, func(a, b valueRow) int { return a.Count - b.Count }).Value
		for _, row := range marked {
			chosen = append(chosen, row.Value)
		}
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
