package tui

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
)

// valuesScreen counts one field's values.
type valuesScreen struct {
	on           scope
	path, label  string
	census       bulk.Census
	rows         []valueRow
	most         int
	isBySpelling bool
	// isStale is set when a run has changed records since the count.
	isStale bool

	list
}

type valueRow struct {
	bulk.Value
	group             bulk.Variants
	isFirst, isMarked bool
}

func chooseFieldToCount(b recordList, ui Context) {
	on := b.scope(ui)
	withFields(ui, on.types, func(fields []namedField) {
		choices := make([]choice, len(fields))
		for i, field := range fields {
			s := &valuesScreen{on: on, path: field.path, label: field.label}
			choices[i] = choice{Label: s.label, Detail: s.path, Path: s.path, Value: func() { s.count(ui, func() { ui.push(s) }) }}
		}
		ui.push(newMenu("Count the values of", choices))
	})
}

func (s *valuesScreen) count(ui Context, then func()) {
	selection, path := s.on.selection, record.ParsePath(s.path)
	s.isStale = false
	loadMany(ui, "Counting", func(ctx context.Context, e *bulk.Engine) (bulk.Census, error) { return e.Values(ctx, selection, path) }, func(census bulk.Census) {
		s.census = census
		s.arrange()
		then()
	})
}

// afterFrame counts again when the user comes back from a run.
func (s *valuesScreen) afterFrame(ui Context) {
	if s.isStale && !isBusy(ui) {
		s.count(ui, func() {})
	}
}

func (s *valuesScreen) arrange() {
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

func (s *valuesScreen) title(Context) string    { return s.label + " · in " + s.on.words }
func (s *valuesScreen) key(Context, tea.KeyMsg) {}
func (s *valuesScreen) isEmpty(Context) string {
	return text.If(len(s.rows) == 0, "No record has a value there")
}
func (s *valuesScreen) turn(ui Context, pages int) { s.move(ui, pages*s.height) }

func (s *valuesScreen) move(_ Context, step int) {
	s.moveWithin(len(s.rows), step)
}

func (s *valuesScreen) status(_ Context, width int) []string {
	return style.Faint.Wrap(s.census.String(), width)
}

func (s *valuesScreen) body(ui Context, width, height int) []string {
	if len(s.rows) == 0 {
		return style.Indent(" ", paragraph(style.Faint, s.isEmpty(ui)+".", width-2))
	}
	digits, barWidth := len(strconv.Itoa(s.most)), width/5
	return append([]string{""}, s.lines(width, height-1, len(s.rows), func(at int) row {
		value := s.rows[at]
		return row{isMarked: value.isMarked, cells: []cell{
			{text: fmt.Sprintf("%*d", digits, value.Count), gap: 1, showsFocus: true},
			{text: text.Bar(value.Count, s.most, barWidth), style: style.Accent, width: barWidth, gap: 1},
			{text: text.If(!value.isFirst, "  ≈ "), style: style.Caution},
			{text: value.Shown(value.group), showsFocus: true},
		}}
	})...)
}

func (s *valuesScreen) toggle(ui Context) {
	s.rows[s.selected].isMarked = !s.rows[s.selected].isMarked
	s.move(ui, 1)
}

func (s *valuesScreen) toggleOrder(Context) {
	s.isBySpelling, s.selected = !s.isBySpelling, 0
	s.arrange()
}

func startsVariants(row valueRow) bool { return row.isFirst && len(row.group) > 1 }

func (s *valuesScreen) hasNoVariants(Context) string {
	return text.If(!slices.ContainsFunc(s.rows, startsVariants), "No two values are spelt nearly alike")
}

func (s *valuesScreen) nextVariants(Context) {
	s.selected = nextWhere(s.rows, s.selected, startsVariants)
}

func (s *valuesScreen) replace(ui Context) {
	chosen, kept := s.rows[s.selected].group, s.rows[s.selected].Value
	if marked := slices.DeleteFunc(slices.Clone(s.rows), func(row valueRow) bool { return !row.isMarked }); len(marked) > 0 {
		chosen, kept = nil, slices.MaxFunc(marked, func(a, b valueRow) int { return a.Count - b.Count }).Value
		for _, row := range marked {
			chosen = append(chosen, row.Value)
		}
	}
	spellings, shown := make([]string, len(chosen)), make([]string, len(chosen))
	for i, value := range chosen {
		spellings[i], shown[i] = value.Text, "“"+text.Shorten(value.Shown(chosen), 30)+"”"
	}
	p := newPrompt("Replace "+text.Count(len(chosen), "value"), "preview",
		&schema.Field{Name: "with", Label: "By", Kind: schema.Text, Default: record.NewString(kept.Text), Help: "Leave it empty to remove them."})
	p.instructions = strings.TrimSuffix(text.List(shown, 6), ".")
	p.goAhead = func(answers *record.Node) {
		with := answers.Member("with").Text()
		variants := slices.DeleteFunc(slices.Clone(spellings), func(spelling string) bool { return spelling == with })
		if len(variants) == 0 {
			ui.say("That is how it is spelt now")
			return
		}
		ui.dismiss(nil)
		previewFix(ui, s.on, recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace, Path: s.path, Variants: variants, With: &with}}}, nil)
	}
	ui.push(p)
}
