package tui

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// leftovers are the values that found no place when a record was copied into the form.
type leftovers struct {
	source string
	values []crosswalk.Leftover
	// tried has where the user has put each of them.
	tried map[int]attempt
}

// attempt is a field, and what it held before a value was put there.
type attempt struct {
	path   record.Path
	before *record.Node
}

// isUsed is false again after an undo, and for a name that found no record to link to.
func (e *editor) isUsed(index int) bool {
	tried, was := e.leftovers.tried[index]
	if !was {
		return false
	}
	slot := e.recordType.Creating().Bind(e.form.Content()).Nearest(tried.path)
	return slices.Equal(slot.Path(), tried.path) && !slot.IsEmpty() && !record.Equal(slot.Node, tried.before)
}

func newLeftovers(source string, values []crosswalk.Leftover) *leftovers {
	if len(values) == 0 {
		return nil
	}
	return &leftovers{source, values, map[int]attempt{}}
}

// unplaced leaves out what never travels.
func (e *editor) unplaced() []crosswalk.Leftover {
	if e.leftovers == nil {
		return nil
	}
	var values []crosswalk.Leftover
	for i, value := range e.leftovers.values {
		if !value.Withheld && !e.isUsed(i) {
			values = append(values, value)
		}
	}
	return values
}

// The list is a pane from this width, and else a few lines under the form.
const (
	leftoverPaneFrom = 120
	leftoverLines    = 3
)

func (e *editor) withLeftovers(ui Context, width, height int) []string {
	form, waiting := e.form.View, e.unplaced()
	if len(waiting) == 0 {
		return form(width, height)
	}
	heading := fmt.Sprintf("%s found no place", text.Count(len(waiting), "value")) + ui.keyed(" · {leftovers.put} picks one")
	if width >= leftoverPaneFrom {
		paneWidth := width / 3
		lines := style.Fill(form(width-paneWidth-3, height), height)
		for i, line := range style.Fill(leftoverPane(heading, waiting, paneWidth, height), height) {
			lines[i] = style.Pad(lines[i], width-paneWidth-3) + style.Faint.Render(" │ ") + line
		}
		return lines
	}
	shown := min(len(waiting), leftoverLines, height/6)
	heading = style.Cut("─ "+heading+" ", width)
	lines := append(style.Fill(form(width, height-shown-1), height-shown-1), style.Caution.Render(heading+strings.Repeat("─", width-style.Width(heading))))
	for _, value := range waiting[:shown] {
		lines = append(lines, style.Cut(" "+style.Faint.Render(style.Cut(text.Visible(value.Label), width/2))+"  "+shortValue(value, width), width))
	}
	return lines
}

func shortValue(value crosswalk.Leftover, limit int) string {
	return text.Visible(text.Shorten(value.Value, limit))
}

func leftoverPane(heading string, values []crosswalk.Leftover, width, height int) []string {
	lines := []string{style.Caution.Render(style.Cut(heading, width))}
	for i, value := range values {
		if len(lines)+3 > height {
			return append(lines, style.Faint.Render(fmt.Sprintf("and %d more", len(values)-i)))
		}
		lines = append(lines, style.Faint.Render(style.Cut(text.Visible(value.Label), width)), style.Cut("  "+shortValue(value, width), width))
	}
	return lines
}

func hasLeftovers(s screen) bool {
	e, edits := s.(*editor)
	return edits && e.leftovers != nil
}

// leftoverActions borrow the key for signing in: the editor has no other left that gets through every terminal.
func leftoverActions() []*action {
	return []*action{
		do("put = f4", "Put a value that found no place into this field…", (*editor).chooseLeftover),
		do("reasons =", "Read what found no place, and why", (*editor).showLeftovers),
	}
}

func (e *editor) chooseLeftover(ui Context) {
	var choices, used []choice
	for i, value := range e.leftovers.values {
		item := choice{Label: text.Shorten(value.Value, 36), Detail: value.Label, Path: value.Path, Value: func() { e.putLeftover(ui, i) }}
		switch {
		case value.Withheld:
		case e.isUsed(i):
			item.Mark, item.Dimmed = "✓ ", true
			used = append(used, item)
		default:
			choices = append(choices, item)
		}
	}
	read := choice{Label: "Read the whole list, with the reasons…", Value: func() { e.showLeftovers(ui) }}
	m := newMenu("Put into "+e.form.Focused().Label(), slices.Concat([]choice{read}, choices, used))
	m.picker.Move(min(len(choices), 1))
	ui.push(m)
}

// lifeYears end many names, and would make a search for the name find nothing.
var lifeYears = text.Pattern(`[,(\s]+\(?\d{3,4}\??[-–]\d*\??\)?\.?\s*$`)

// putLeftover types the value, so that a link or a vocabulary opens its list on it.
func (e *editor) putLeftover(ui Context, index int) {
	value, slot := e.leftovers.values[index].Value, e.form.Value()
	switch {
	case slot == nil:
		ui.say("Move to a field that takes a value first")
		return
	case slot.Field.Kind == schema.Link:
		value = lifeYears().ReplaceAllString(value, "")
	case e.form.IsTyping() && slot.Node.Text() != "":
		value = " " + value
	}
	if !e.isUsed(index) {
		e.leftovers.tried[index] = attempt{slot.Path(), slot.Node}
	}
	e.edit(ui, func() {
		e.form.CloseDropdown()
		ui.say(e.form.Key(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(value), Paste: true}))
	})
}

func (e *editor) showLeftovers(ui Context) {
	l := e.leftovers
	ui.push(&page{heading: "What found no place from " + l.source, content: func(width int) []string {
		var lines []string
		for i, value := range l.values {
			lines = append(lines, style.Ends(style.Strong.Render(text.If(e.isUsed(i), "✓ ")+text.Visible(value.Label)), style.Faint.Render(style.Cut(text.Visible(value.Path), width/2)), width))
			lines = append(lines, style.Indent("  ", style.Plain.Wrap(text.VisibleLines(value.Value), width-2))...)
			lines = append(lines, style.Indent("  ", style.Faint.Wrap(text.Visible(value.Reason), width-2))...)
		}
		return lines
	}})
}

// leftoversToKeep is the list for the draft, less what has been put into the record.
func (e *editor) leftoversToKeep() (kept store.Leftovers) {
	if e.leftovers == nil {
		return kept
	}
	kept.Source = e.leftovers.source
	for i, value := range e.leftovers.values {
		if !e.isUsed(i) {
			kept.Values = append(kept.Values, store.Leftover(value))
		}
	}
	return kept
}

func keptLeftovers(kept store.Leftovers) *leftovers {
	values := make([]crosswalk.Leftover, len(kept.Values))
	for i, value := range kept.Values {
		values[i] = crosswalk.Leftover(value)
	}
	return newLeftovers(kept.Source, values)
}
