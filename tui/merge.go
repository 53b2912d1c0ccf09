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

func showMerge(ui Context, e *editor, merge save.Merge, goesOn bool) {
	clashes := len(merge.Clashes)
	m := &mergeScreen{editor: e, merge: merge, picks: make([]record.Side, clashes), isPicked: make([]bool, clashes), goesOn: goesOn}
	m.heading = "Not saved yet: the record changed " + cmp.Or(text.If(ui.session().Profile.IsServer(), "on the server"), "meanwhile")
	theirs, mine := merge.TheirChanges(), merge.MyChanges()
	section := func(heading string, changes []schema.Change, width int) []string {
		if len(changes) == 0 {
			return nil
		}
		return append([]string{"", style.Strong.Render(heading)}, changeList(changes, linkTitles(ui), width)[1:]...)
	}
	m.content = func(width int) []string {
		verdict := "Nothing clashes with your edits."
		if clashes > 0 {
			verdict = "You both changed " + text.Count(clashes, "field") + "."
		}
		stamp := cmp.Or(stampText(ui, "changed", merge.Theirs.Modified), "changed")
		lines := paragraph(style.Caution, fmt.Sprintf("After you opened it, %s was %s. %s", merge.Theirs.ID, stamp, verdict), width)
		for at := range clashes {
			if at == m.focus {
				m.focusLine = len(lines)
			}
			lines = append(lines, m.clashLines(ui, at, width)...)
		}
		return slices.Concat(lines, section("Their changes, which are kept", theirs, width), section("Your changes, which are kept", mine, width))
	}
	ui.dropTypedAhead()
	ui.push(m)
	m.waitForQuiet(ui)
}

// openMerge is for a clash that no editor has run into.
func openMerge(ui Context, merge save.Merge) {
	showMerge(ui, openEditor(ui, merge.Type, &merge.Theirs, merge.Theirs.Content), merge, false)
}

func (m *mergeScreen) waitForQuiet(ui Context) {
	perform(ui, &m.quiet, "", func(ctx context.Context) (struct{}, error) { return struct{}{}, pause(ctx, quietTime) }, func(struct{}, error) {})
}

// beforeKey takes a key that came too soon to be an answer.
func (m *mergeScreen) beforeKey(ui Context, key tea.KeyMsg) (isTaken bool) {
	if !m.quiet.running || key.Type == tea.KeyCtrlC {
		return false
	}
	m.waitForQuiet(ui)
	return true
}

func (m *mergeScreen) body(ui Context, width, height int) []string {
	if m.follows {
		m.content(width - 2)
		m.top, m.follows = m.focusLine-height/3, false
	}
	return m.page.body(ui, width, height)
}

func (m *mergeScreen) clashLines(ui Context, at, width int) []string {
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
		return labelled(textStyle.Render(label), textStyle.Wrap(text.Revealed(cmp.Or(slot.Spelt(linkTitles(ui)), "(nothing)")), width-style.Width(label)-1))
	}
	return slices.Concat([]string{"", heading}, line("Original", clash.Base, 0, false), line("Mine", clash.Mine, record.Mine, true), line("Theirs", clash.Theirs, record.Theirs, true))
}

func (m *mergeScreen) label(at int) string {
	clash := m.merge.Clashes[at]
	return cmp.Or(clash.Slot().Label(), "The record") + text.If(clash.IsOrder, " (the order)")
}

func (m *mergeScreen) notYet(Context) string { return text.If(m.quiet.running, "Not yet") }

func (m *mergeScreen) noClash(ui Context) string {
	return cmp.Or(m.notYet(ui), text.If(len(m.picks) == 0, "Nothing clashes"))
}

func (m *mergeScreen) move(ui Context, step int) {
	if next := m.focus + step; next >= 0 && next < len(m.picks) {
		m.focus, m.follows = next, true
	} else {
		m.scroll(ui, step)
	}
}

func picking(side record.Side) func(*mergeScreen, Context) {
	return func(m *mergeScreen, _ Context) {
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

func (m *mergeScreen) saveHint(Context) string {
	if len(m.picks) == 0 {
		return "keep both"
	}
	return text.If(!slices.Contains(m.isPicked, false), "save")
}

// adopt has the editor go on from the newer version.
func (m *mergeScreen) adopt(ui Context, at record.Path) {
	ui.close(m)
	m.editor.load(ui, m.merge.Type, &m.merge.Theirs, m.merge.Theirs.Content)
	m.editor.form.Replace(m.merge.Content(m.picks), at)
}

func (m *mergeScreen) save(ui Context) {
	if m.goToUnpicked() {
		ui.say(ui.keyed("Choose first: {merge.mine} keeps yours, and {merge.theirs} theirs"))
		return
	}
	m.adopt(ui, m.editor.form.Focused().Path())
	r := newReview(ui, m.editor, m.merge.Plan(m.picks))
	if ui.push(r); len(r.plan.Blocking) == 0 {
		r.goesOn = m.goesOn
		r.save(ui, save.Options{})
	}
}

// edit opens the form on the focused clash. The others must be settled first, or the form would settle them unseen.
func (m *mergeScreen) edit(ui Context) {
	if len(m.picks) == 0 {
		m.adopt(ui, m.editor.form.Focused().Path())
		return
	}
	for at, isPicked := range m.isPicked {
		if !isPicked && at != m.focus {
			m.focus, m.follows = at, true
			ui.say(ui.keyed("Choose for this one first, with {merge.mine} or {merge.theirs}; any field can then be edited"))
			return
		}
	}
	other, whose := m.merge.Clashes[m.focus].Theirs, "Theirs"
	if m.picks[m.focus] == record.Theirs {
		other, whose = m.merge.Clashes[m.focus].Mine, "Yours"
	}
	m.adopt(ui, m.merge.PathOf(m.focus, m.picks))
	ui.say(whose + " was: " + cmp.Or(other.Spelt(linkTitles(ui)), "(nothing)"))
}

// offerAsNew is for edits to a record that has been deleted meanwhile.
func offerAsNew(ui Context, e *editor) {
	ui.push(newMenu(e.name()+" was deleted after you opened it", []choice{{Label: "Keep editing"}, {Label: "Make a new record of it", Value: func() {
		content, at := e.recordType.Duplicate(e.form.Content()), e.form.Focused().Path()
		e.load(ui, e.recordType, nil, e.recordType.New())
		e.form.Replace(content, at)
		ui.say(ui.keyed("This is a new record now; {edit.save} saves it"))
	}}}))
}
