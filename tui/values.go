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

	selected, top, height int
}

type valueRow struct {
	bulk.Value
	group             bulk.Variants
	isFirst, isMarked bool
}

func (b *browser) chooseFieldToCount(a *app) {
	on := b.scope(a)
	a.withFields(on.types, func(fields []namedField) {
		choices := make([]choice, len(fields))
		for i, field := range fields {
			s := &valuesScreen{on: on, path: field.path, label: field.label}
			choices[i] = choice{Label: s.label, Detail: s.path, Path: s.path, Value: func() { s.count(a, func() { a.push(s) }) }}
		}
		a.push(newMenu("Count the values of", choices))
	})
}

func (s *valuesScreen) count(a *app, then func()) {
	selection, path := s.on.selection, record.ParsePath(s.path)
	s.isStale = false
	loadMany(a, "Counting", func(ctx context.Context, e *bulk.Engine) (bulk.Census, error) { return e.Values(ctx, selection, path) }, func(census bulk.Census) {
		s.census = census
		s.arrange()
		then()
	})
}

// recountStale counts again when the user comes back from a run.
func (a *app) recountStale() {
	if s, isShown := a.top().(*valuesScreen); isShown && s.isStale && !a.blocking.running {
		s.count(a, func() {})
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

func (s *valuesScreen) title(*app) string    { return s.label + " · in " + s.on.words }
func (s *valuesScreen) key(*app, tea.KeyMsg) {}
func (s *valuesScreen) isEmpty(*app) string {
	return because(len(s.rows) == 0, "No record has a value there")
}
func (s *valuesScreen) turn(a *app, pages int) { s.move(a, pages*s.height) }

func (s *valuesScreen) move(_ *app, step int) {
	s.selected = max(min(s.selected+step, len(s.rows)-1), 0)
}

func (s *valuesScreen) status(_ *app, width int) []string {
	return style.Faint.Wrap(s.census.String(), width)
}

func (s *valuesScreen) body(a *app, width, height int) []string {
	if len(s.rows) == 0 {
		return style.Indent(" ", paragraph(style.Faint, s.isEmpty(a)+".", width-2))
	}
	s.height = height - 1
	s.top = style.Follow(s.top, s.selected, s.height, len(s.rows))
	lines, digits, barWidth := []string{""}, len(strconv.Itoa(s.most)), width/5
	for at := s.top; at < min(s.top+s.height, len(s.rows)); at++ {
		row, textStyle := s.rows[at], style.Plain
		if at == s.selected {
			textStyle = style.Focus
		}
		start := textStyle.Render(rowMarker(at == s.selected, row.isMarked)+fmt.Sprintf("%*d ", digits, row.Count)) +
			style.Accent.Render(style.Pad(text.Bar(row.Count, s.most, barWidth), barWidth)) + " " + because(!row.isFirst, style.Caution.Render("  ≈ "))
		lines = append(lines, start+textStyle.Render(style.Cut(text.Shorten(row.Shown(row.group), width), width-style.Width(start)-1)))
	}
	return lines
}

// rowMarker is the start of a line in a list whose rows can be marked.
func rowMarker(isSelected, isMarked bool) string {
	switch {
	case isSelected && isMarked:
		return "*› "
	case isSelected:
		return " › "
	case isMarked:
		return "*  "
	}
	return "   "
}

func (s *valuesScreen) toggle(a *app) {
	s.rows[s.selected].isMarked = !s.rows[s.selected].isMarked
	s.move(a, 1)
}

func (s *valuesScreen) toggleOrder(*app) {
	s.isBySpelling, s.selected = !s.isBySpelling, 0
	s.arrange()
}

func startsVariants(row valueRow) bool { return row.isFirst && len(row.group) > 1 }

func (s *valuesScreen) hasNoVariants(*app) string {
	return because(!slices.ContainsFunc(s.rows, startsVariants), "No two values are spelt nearly alike")
}

func (s *valuesScreen) nextVariants(*app) { s.selected = nextWhere(s.rows, s.selected, startsVariants) }

func (s *valuesScreen) replace(a *app) {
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
			a.say("That is how it is spelt now")
			return
		}
		a.dismiss(nil)
		a.previewFix(s.on, recipe.Recipe{Steps: []recipe.Step{{Do: recipe.Replace, Path: s.path, Variants: variants, With: &with}}}, nil)
	}
	a.push(p)
}
