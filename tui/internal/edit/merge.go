package edit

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
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// quietTime is how long the keyboard must rest before a merge takes keys, so that those typed for another screen cannot answer it.
const quietTime = 400 * time.Millisecond

// MergeScreen shows what changed on the server meanwhile, and has the user settle each clash.
type MergeScreen struct {
	shell.Page
	editor *Editor
	merge  save.Merge
	picks  []record.Side
	// isPicked is by clash: nothing is chosen for the user.
	isPicked []bool
	focus    int
	goesOn   bool
	// quiet runs until the keyboard has rested.
	quiet shell.Task
	// focusLine is where the focused clash was last drawn, and follows says to scroll there.
	focusLine int
	follows   bool
}

func showMerge(ui shell.Context, e *Editor, merge save.Merge, goesOn bool) {
	clashes := len(merge.Clashes)
	m := &MergeScreen{editor: e, merge: merge, picks: make([]record.Side, clashes), isPicked: make([]bool, clashes), goesOn: goesOn}
	m.Heading = "Not saved yet: the record changed " + cmp.Or(text.If(ui.Session().Profile.IsServer(), "on the server"), "meanwhile")
	theirs, mine := merge.TheirChanges(), merge.MyChanges()
	name := schema.NameLink(records.TitleOf(ui, merge.Theirs), merge.Theirs.ID)
	section := func(heading string, changes []schema.Change, width int) []string {
		if len(changes) == 0 {
			return nil
		}
		return append([]string{"", style.Strong.Render(heading)}, widget.ChangeList(changes, records.LinkTitles(ui), width)[1:]...)
	}
	m.Content = func(width int) []string {
		verdict := "Nothing clashes with your edits."
		if clashes > 0 {
			verdict = "You both changed " + text.Count(clashes, "field") + "."
		}
		stamp := cmp.Or(records.StampText(ui, "changed", merge.Theirs.Modified), "changed")
		lines := widget.Paragraph(style.Caution, fmt.Sprintf("After you opened it, %s was %s. %s", name, stamp, verdict), width)
		for at := range clashes {
			if at == m.focus {
				m.focusLine = len(lines)
			}
			lines = append(lines, m.clashLines(ui, at, width)...)
		}
		return slices.Concat(lines, section("Their changes, which are kept", theirs, width), section("Your changes, which are kept", mine, width))
	}
	ui.DropTypedAhead()
	ui.Push(m)
	m.waitForQuiet(ui)
}

// OpenMerge is for a clash that no editor has run into.
func OpenMerge(ui shell.Context, merge save.Merge) {
	showMerge(ui, OpenEditor(ui, merge.Type, &merge.Theirs, merge.Theirs.Content), merge, false)
}

func (m *MergeScreen) waitForQuiet(ui shell.Context) {
	shell.Perform(ui, &m.quiet, "", func(ctx context.Context) (struct{}, error) { return struct{}{}, shell.Pause(ctx, quietTime) }, func(struct{}, error) {})
}

// BeforeKey takes a key that came too soon to be an answer.
func (m *MergeScreen) BeforeKey(ui shell.Context, key tea.KeyMsg) (isTaken bool) {
	if !m.quiet.Running || key.Type == tea.KeyCtrlC {
		return false
	}
	m.waitForQuiet(ui)
	return true
}

func (m *MergeScreen) Body(ui shell.Context, width, height int) []string {
	if m.follows {
		m.Content(width - 2)
		m.ScrollTo(m.focusLine - height/3)
		m.follows = false
	}
	return m.Page.Body(ui, width, height)
}

func (m *MergeScreen) clashLines(ui shell.Context, at, width int) []string {
	clash, heading := m.merge.Clashes[at], style.Strong.Render("  "+text.Visible(m.label(at)))
	if at == m.focus {
		heading = style.Focus.Render("› " + text.Visible(m.label(at)))
	}
	line := func(name string, slot *schema.Slot, side record.Side, isChoice bool) []string {
		mark, textStyle := "   ", style.Faint
		if isChoice {
			mark, textStyle = "( )", style.Plain
			if m.isPicked[at] && m.picks[at] == side {
				mark, textStyle = "(x)", style.Good
			}
		}
		label := "  " + mark + " " + style.Pad(name, len("Original "))
		return shell.Labelled(textStyle.Render(label), textStyle.Wrap(text.Revealed(cmp.Or(slot.Spelt(records.LinkTitles(ui)), "(nothing)")), width-style.Width(label)-1))
	}
	return slices.Concat([]string{"", heading}, line("Original", clash.Base, 0, false), line("Mine", clash.Mine, record.Mine, true), line("Theirs", clash.Theirs, record.Theirs, true))
}

func (m *MergeScreen) label(at int) string {
	clash := m.merge.Clashes[at]
	return cmp.Or(clash.Slot().Label(), "The record") + text.If(clash.IsOrder, " (the order)")
}

func (m *MergeScreen) notYet(shell.Context) string { return text.If(m.quiet.Running, "Not yet") }

func (m *MergeScreen) noClash(ui shell.Context) string {
	return cmp.Or(m.notYet(ui), text.If(len(m.picks) == 0, "Nothing clashes"))
}

func (m *MergeScreen) move(ui shell.Context, step int) {
	if next := m.focus + step; next >= 0 && next < len(m.picks) {
		m.focus, m.follows = next, true
	} else {
		m.Scroll(ui, step)
	}
}

func picking(side record.Side) func(*MergeScreen, shell.Context) {
	return func(m *MergeScreen, _ shell.Context) {
		m.picks[m.focus], m.isPicked[m.focus] = side, true
		m.goToUnpicked()
	}
}

func (m *MergeScreen) goToUnpicked() bool {
	next := slices.Index(m.isPicked, false)
	if next >= 0 {
		m.focus, m.follows = next, true
	}
	return next >= 0
}

func (m *MergeScreen) saveHint(shell.Context) string {
	if len(m.picks) == 0 {
		return "keep both"
	}
	return text.If(!slices.Contains(m.isPicked, false), "save")
}

// adopt has the editor go on from the newer version.
func (m *MergeScreen) adopt(ui shell.Context, at record.Path) {
	ui.Close(m)
	m.editor.load(ui, m.merge.Type, &m.merge.Theirs, m.merge.Theirs.Content)
	m.editor.Form.Replace(m.merge.Content(m.picks), at)
}

func (m *MergeScreen) save(ui shell.Context) {
	if m.goToUnpicked() {
		ui.Say(ui.Keyed("Choose first: {merge.mine} keeps yours, and {merge.theirs} theirs"))
		return
	}
	m.adopt(ui, m.editor.Form.Focused().Path())
	r := newReview(ui, m.editor, m.merge.Plan(m.picks))
	ui.Push(r)
	if len(r.plan.Blocking) == 0 {
		r.goesOn = m.goesOn
		r.save(ui, save.Options{})
	}
}

// edit opens the form on the focused clash. The others must be settled first, or the form would settle them unseen.
func (m *MergeScreen) edit(ui shell.Context) {
	if len(m.picks) == 0 {
		m.adopt(ui, m.editor.Form.Focused().Path())
		return
	}
	for at, isPicked := range m.isPicked {
		if !isPicked && at != m.focus {
			m.focus, m.follows = at, true
			ui.Say(ui.Keyed("Choose for this one first, with {merge.mine} or {merge.theirs}; any field can then be edited"))
			return
		}
	}
	other, whose := m.merge.Clashes[m.focus].Theirs, "Theirs"
	if m.picks[m.focus] == record.Theirs {
		other, whose = m.merge.Clashes[m.focus].Mine, "Yours"
	}
	m.adopt(ui, m.merge.PathOf(m.focus, m.picks))
	ui.Say(whose + " was: " + cmp.Or(other.Spelt(records.LinkTitles(ui)), "(nothing)"))
}

// offerAsNew is for edits to a record that has been deleted meanwhile.
func offerAsNew(ui shell.Context, e *Editor) {
	ui.Push(&shell.Question{Heading: e.name() + " was deleted after you opened it", No: "Keep editing", Verb: "make a new record of it", Then: func() {
		content, at := e.recordType.Duplicate(e.Form.Content()), e.Form.Focused().Path()
		e.load(ui, e.recordType, nil, e.recordType.New())
		e.Form.Replace(content, at)
		ui.Say(ui.Keyed("This is a new record now; {edit.save} saves it"))
	}})
}
