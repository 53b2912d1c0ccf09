package tui

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// quietTime is how long the keyboard must rest before a merge takes keys, so that those typed for another screen cannot answer it.
const quietTime = 400 * time.Millisecond

// mergeScreen shows what changed on the server meanwhile, and has the user settle each clash.
type mergeScreen struct {
	page
	editor *editor
	merge  save.Merge
	picks  []record.Side
	// isPicked is by clash: nothing is chosen for the user.
	isPicked []bool
	focus    int
	goesOn   bool
	// quiet runs until the keyboard has rested.
	quiet task
	// focusLine is where the focused clash was last drawn, and follows says to scroll there.
	focusLine int
	follows   bool
}

func (a *app) showMerge(e *editor, merge save.Merge, goesOn bool) {
	clashes := len(merge.Clashes)
	m := &mergeScreen{editor: e, merge: merge, picks: make([]record.Side, clashes), isPicked: make([]bool, clashes), goesOn: goesOn}
	m.heading = "Not saved yet: the record changed " + cmp.Or(because(a.session.Profile.IsServer(), "on the server"), "meanwhile")
	theirs, mine := merge.TheirChanges(), merge.MyChanges()
	section := func(heading string, changes []schema.Change, width int) []string {
		if len(changes) == 0 {
			return nil
		}
		return append([]string{"", style.Strong.Render(heading)}, changeList(changes, a.linkTitle, width)[1:]...)
	}
	m.content = func(width int) []string {
		verdict := "Nothing clashes with your edits."
		if clashes > 0 {
			verdict = "You both changed " + text.Count(clashes, "field") + "."
		}
		stamp := cmp.Or(a.stamp("changed", merge.Theirs.Modified), "changed")
		lines := paragraph(style.Caution, fmt.Sprintf("After you opened it, %s was %s. %s", merge.Theirs.ID, stamp, verdict), width)
		for at := range clashes {
			if at == m.focus {
				m.focusLine = len(lines)
			}
			lines = append(lines, m.clashLines(a, at, width)...)
		}
		return slices.Concat(lines, section("Their changes, which are kept", theirs, width), section("Your changes, which are kept", mine, width))
	}
	a.typedAhead = nil
	a.push(m)
	m.waitForQuiet(a)
}

func (m *mergeScreen) waitForQuiet(a *app) {
	perform(a, &m.quiet, "", func(ctx context.Context) (struct{}, error) { return struct{}{}, pause(ctx, quietTime) }, func(struct{}, error) {})
}

// swallows takes a key that came too soon to be an answer.
func (m *mergeScreen) swallows(a *app, key tea.KeyMsg) bool {
	if !m.quiet.running || key.Type == tea.KeyCtrlC {
		return false
	}
	m.waitForQuiet(a)
	return true
}

func (m *mergeScreen) body(a *app, width, height int) []string {
	if m.follows {
		m.content(width - 2)
		m.top, m.follows = m.focusLine-height/3, false
	}
	return m.page.body(a, width, height)
}

func (m *mergeScreen) clashLines(a *app, at, width int) []string {
	clash, heading := m.merge.Clashes[at], style.Strong.Render("  "+text.Visible(m.label(at)))
	if at == m.focus {
		heading = style.Focus.Render("› " + text.Visible(m.label(at)))
	}
	line := func(name string, slot *schema.Slot, side record.Side, isChoice bool) []string {
		mark, textStyle := "   ", style.Faint
		if isChoice {
			if mark, textStyle = "( )", style.Plain; m.isPicked[at] && m.picks[at] == side {
				mark, textStyle = "(x)", style.Good
			}
		}
		label := "  " + mark + " " + style.Pad(name, len("Original "))
		return labelled(textStyle.Render(label), textStyle.Wrap(text.Revealed(cmp.Or(slot.Spelt(a.linkTitle), "(nothing)")), width-style.Width(label)-1))
	}
	return slices.Concat([]string{"", heading}, line("Original", clash.Base, 0, false), line("Mine", clash.Mine, record.Mine, true), line("Theirs", clash.Theirs, record.Theirs, true))
}

func (m *mergeScreen) label(at int) string {
	clash := m.merge.Clashes[at]
	return cmp.Or(clash.Slot().Label(), "The record") + because(clash.IsOrder, " (the order)")
}

func (m *mergeScreen) notYet(*app) string { return because(m.quiet.running, "Not yet") }

func (m *mergeScreen) noClash(a *app) string {
	return cmp.Or(m.notYet(a), because(len(m.picks) == 0, "Nothing clashes"))
}

func (m *mergeScreen) move(a *app, step int) {
	if next := m.focus + step; next >= 0 && next < len(m.picks) {
		m.focus, m.follows = next, true
	} else {
		m.scroll(a, step)
	}
}

func picking(side record.Side) func(*mergeScreen, *app) {
	return func(m *mergeScreen, _ *app) {
		m.picks[m.focus], m.isPicked[m.focus] = side, true
		m.goToUnpicked()
	}
}

func (m *mergeScreen) goToUnpicked() bool {
	next := slices.Index(m.isPicked, false)
	if next >= 0 {
		m.focus, m.follows = next, true
	}
	return next >= 0
}

func (m *mergeScreen) saveHint(*app) string {
	if len(m.picks) == 0 {
		return "keep both"
	}
	return because(!slices.Contains(m.isPicked, false), "save")
}

// adopt has the editor go on from the newer version.
func (m *mergeScreen) adopt(a *app, at record.Path) {
	a.close(m)
	m.editor.load(a, m.merge.Type, &m.merge.Theirs, m.merge.Theirs.Content)
	m.editor.form.Replace(m.merge.Content(m.picks), at)
}

func (m *mergeScreen) save(a *app) {
	if m.goToUnpicked() {
		a.say(a.keyed("Choose first: {merge.mine} keeps yours, and {merge.theirs} theirs"))
		return
	}
	m.adopt(a, m.editor.form.Focused().Path())
	r := newReview(a, m.editor, m.merge.Plan(m.picks))
	if a.push(r); len(r.plan.Blocking) == 0 {
		r.goesOn = m.goesOn
		r.save(a, save.Options{})
	}
}

// edit opens the form on the focused clash. The others must be settled first, or the form would settle them unseen.
func (m *mergeScreen) edit(a *app) {
	if len(m.picks) == 0 {
		m.adopt(a, m.editor.form.Focused().Path())
		return
	}
	for at, isPicked := range m.isPicked {
		if !isPicked && at != m.focus {
			m.focus, m.follows = at, true
			a.say(a.keyed("Choose for this one first, with {merge.mine} or {merge.theirs}; any field can then be edited"))
			return
		}
	}
	other, whose := m.merge.Clashes[m.focus].Theirs, "Theirs"
	if m.picks[m.focus] == record.Theirs {
		other, whose = m.merge.Clashes[m.focus].Mine, "Yours"
	}
	m.adopt(a, m.merge.PathOf(m.focus, m.picks))
	a.say(whose + " was: " + cmp.Or(other.Spelt(a.linkTitle), "(nothing)"))
}

// offerAsNew is for edits to a record that has been deleted meanwhile.
func (a *app) offerAsNew(e *editor) {
	a.push(newMenu(e.name()+" was deleted after you opened it", []choice{{Label: "Keep editing"}, {Label: "Make a new record of it", Value: func() {
		content, at := e.recordType.Duplicate(e.form.Content()), e.form.Focused().Path()
		e.load(a, e.recordType, nil, e.recordType.New())
		e.form.Replace(content, at)
		a.say(a.keyed("This is a new record now; {edit.save} saves it"))
	}}}))
}
