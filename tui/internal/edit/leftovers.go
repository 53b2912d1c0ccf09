package edit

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
	"kartotek/tui/internal/shell"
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
func (e *Editor) isUsed(index int) bool {
	tried, was := e.leftovers.tried[index]
	if !was {
		return false
	}
	slot := e.recordType.Creating().Bind(e.Form.Content()).Nearest(tried.path)
	return slices.Equal(slot.Path(), tried.path) && !slot.IsEmpty() && !record.Equal(slot.Node, tried.before)
}

func newLeftovers(source string, values []crosswalk.Leftover) *leftovers {
	if len(values) == 0 {
		return nil
	}
	return &leftovers{source, values, map[int]attempt{}}
}

// unplaced leaves out what never travels.
func (e *Editor) unplaced() []crosswalk.Leftover {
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

// leftoverLines is how many are listed under the form where there is no room for a pane.
const leftoverLines = 3

func (e *Editor) withLeftovers(ui shell.Context, width, height int) []string {
	form, waiting := e.Form.View, e.unplaced()
	heading := fmt.Sprintf("%s found no place", text.Count(len(waiting), "value")) + ui.Keyed(" · {leftovers.put} picks one")
	if width >= paneFrom {
		return e.withPane(leftoverPane(heading, waiting, width/3, height), width/3, width, height)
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

func HasLeftovers(s shell.Screen) bool {
	e, edits := s.(*Editor)
	return edits && e.leftovers != nil
}

// LeftoverActions borrow the key for signing in: the editor has no other left that gets through every terminal.
func LeftoverActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("put = Put unplaced value", "Put a value that found no place into this field…", (*Editor).chooseLeftover),
		shell.Do("reasons = Unplaced values", "Read what found no place, and why", (*Editor).showLeftovers),
	}
}

func (e *Editor) chooseLeftover(ui shell.Context) {
	var choices, used []shell.Choice
	for i, value := range e.leftovers.values {
		item := shell.Choice{Label: text.Shorten(value.Value, 36), Detail: value.Label, Path: value.Path, Value: func() { e.putLeftover(ui, i) }}
		switch {
		case value.Withheld:
		case e.isUsed(i):
			item.Mark, item.Dimmed = "✓ ", true
			used = append(used, item)
		default:
			choices = append(choices, item)
		}
	}
	read := shell.Choice{Label: "Read the whole list, with the reasons…", Value: func() { e.showLeftovers(ui) }}
	m := shell.NewMenu("Put into "+e.Form.Focused().Label(), slices.Concat([]shell.Choice{read}, choices, used))
	m.Picker.Move(min(len(choices), 1))
	ui.Push(m)
}

// lifeYears end many names, and would make a search for the name find nothing.
var lifeYears = text.Pattern(`[,(\s]+\(?\d{3,4}\??[-–]\d*\??\)?\.?\s*$`)

// putLeftover types the value, so that a link or a vocabulary opens its list on it.
func (e *Editor) putLeftover(ui shell.Context, index int) {
	value, slot := e.leftovers.values[index].Value, e.Form.Value()
	switch {
	case slot == nil:
		ui.Say("Move to a field that takes a value first")
		return
	case slot.Field.Kind == schema.Link:
		value = lifeYears().ReplaceAllString(value, "")
	case e.Form.IsTyping() && slot.Node.Text() != "":
		value = " " + value
	}
	if !e.isUsed(index) {
		e.leftovers.tried[index] = attempt{slot.Path(), slot.Node}
	}
	e.Edit(ui, func() {
		e.Form.CloseDropdown()
		ui.Say(e.Form.Key(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(value), Paste: true}))
	})
}

func (e *Editor) showLeftovers(ui shell.Context) {
	l := e.leftovers
	ui.Push(&shell.Page{Heading: "What found no place from " + l.source, Content: func(width int) []string {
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
func (e *Editor) leftoversToKeep() (kept store.Leftovers) {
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
