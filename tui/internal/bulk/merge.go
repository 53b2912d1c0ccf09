package bulk

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// MergeScreen shows two records side by side, and has the user choose where their single values differ.
type MergeScreen struct {
	shell.Page
	pair     combine.Pair
	choices  combine.Options
	combined combine.Result
	// focus is among the lines that differ. focusLine is where that was last drawn, and follows says to scroll there.
	focus, focusLine int
	follows          bool
	// settled hears that the two are merged, or no duplicates. It may be nil.
	settled func()
}

// MergeMarked keeps the one that was marked first.
func MergeMarked(b records.List, ui shell.Context) {
	ids := b.Scope(ui).Selection.IDs
	openMerge(ui, ids[0], ids[1], nil)
}

// LacksTwoMarks is the reason not to MergeMarked, or "".
func LacksTwoMarks(b records.List, ui shell.Context) string {
	return text.If(len(b.Scope(ui).Selection.IDs) != 2, "Mark two records with {many.mark} first")
}

func openMerge(ui shell.Context, keep, other string, settled func()) {
	loadMany(ui, "Reading the records", func(ctx context.Context, e *bulk.Engine) (combine.Pair, error) { return e.ReadPair(ctx, keep, other) }, func(pair combine.Pair) {
		s := &MergeScreen{pair: pair, choices: combine.Options{Take: map[string]combine.Side{}}, settled: settled}
		s.Content = func(width int) []string { return s.lines(ui, width) }
		s.combine()
		s.goToOpen()
		ui.Push(s)
	})
}

func (s *MergeScreen) combine() {
	s.combined = combine.Records(s.pair, s.choices)
	s.Heading = "Merge " + s.pair.Other.ID + " into " + s.pair.Keep.ID
}

func (s *MergeScreen) differing() []combine.Line {
	return slices.DeleteFunc(slices.Clone(s.combined.Lines), func(l combine.Line) bool { return l.Outcome != combine.Differs })
}

func (s *MergeScreen) Body(ui shell.Context, width, height int) []string {
	if s.follows {
		s.Content(width - 2)
		s.ScrollTo(s.focusLine - height/2)
		s.follows = false
	}
	return s.Page.Body(ui, width, height)
}

func (s *MergeScreen) lines(ui shell.Context, width int) []string {
	labelWidth := min(width/5, 20)
	columns := sideBySide{labelWidth, (width - labelWidth - 4) / 2}
	lines := columns.row("", style.Plain, cell{"", "Stays", style.Strong}, cell{"", "Goes", style.Strong})
	lines = append(lines, columns.row("", style.Plain, cell{"", s.pair.Keep.ID, style.Faint}, cell{"", s.pair.Other.ID, style.Faint})...)
	differing, last := 0, ""
	for _, line := range s.combined.Lines {
		slot, labelStyle, mark := line.Slot(), style.Plain, "  "
		if slot.IsRepeat() {
			slot = slot.Parent
		}
		label := text.If(slot.Label() != last, slot.Label())
		last = slot.Label()
		if line.Outcome == combine.Differs {
			if differing == s.focus {
				s.focusLine, labelStyle, mark = len(lines), style.Focus, "› "
			}
			differing++
		}
		keep, other := cellsOf(line, records.LinkTitles(ui))
		lines = append(lines, columns.row(mark+label, labelStyle, keep, other)...)
	}
	return lines
}

// cell is one record's side of a line.
type cell struct {
	mark, value string
	style       style.Style
}

func cellsOf(line combine.Line, titles schema.Titles) (keep, other cell) {
	keep, other = cell{"    ", line.Keep.Spelt(titles), style.Plain}, cell{"    ", line.Other.Spelt(titles), style.Faint}
	switch line.Outcome {
	case combine.Same:
		other.mark = "  = "
	case combine.Added:
		other.mark, other.style = "  + ", style.Good
	case combine.Dropped:
		keep.mark, keep.style, other.mark, other.style = text.If(line.Keep != nil, "  - "), style.Bad, text.If(line.Other != nil, "  - "), style.Bad
	case combine.Differs:
		keep.mark, keep.style, other.mark, other.style = "( ) ", style.Caution, "( ) ", style.Caution
		switch line.Taken {
		case combine.Keep:
			keep.mark, keep.style, other.style = "(x) ", style.Good, style.Faint
		case combine.Other:
			other.mark, other.style, keep.style = "(x) ", style.Good, style.Faint
		}
	case combine.Kept:
	}
	return keep, other
}

type sideBySide struct{ labelWidth, width int }

func (c sideBySide) row(label string, labelStyle style.Style, keep, other cell) []string {
	const mostLines = 6
	wrap := func(of cell) []string {
		room := max(c.width-len(of.mark), 1)
		return shell.Labelled(of.style.Render(of.mark), of.style.Wrap(text.Visible(text.Shorten(of.value, mostLines*room)), room))
	}
	left, right := wrap(keep), wrap(other)
	lines := make([]string, max(len(left), len(right), 1))
	left, right = style.Fill(left, len(lines)), style.Fill(right, len(lines))
	for i := range lines {
		name := labelStyle.Render(shell.Clipped(text.If(i == 0, text.Visible(label)), c.labelWidth+2))
		lines[i] = style.Pad(name, c.labelWidth+3) + style.Pad(left[i], c.width+1) + right[i]
	}
	return lines
}

func (s *MergeScreen) Status(ui shell.Context, width int) []string {
	state := "Nothing is left to choose."
	if open := len(s.combined.Open()); open > 0 {
		state = text.Count(open, "value") + " to choose."
	}
	if s.combined.CanKeepVariant {
		state += " (" + cmp.Or(text.If(s.choices.Variant, "x"), " ") + ") Keep the other name as a variant."
	}
	return append(s.Page.Status(ui, width), style.Strong.Wrap(state, width)...)
}

func (s *MergeScreen) move(ui shell.Context, step int) {
	if next := s.focus + step; next >= 0 && next < len(s.differing()) {
		s.focus, s.follows = next, true
	} else {
		s.Scroll(ui, step)
	}
}

func (s *MergeScreen) goToOpen() (isFound bool) {
	next := slices.IndexFunc(s.differing(), func(l combine.Line) bool { return l.Taken == "" })
	if next >= 0 {
		s.focus, s.follows = next, true
	}
	return next >= 0
}

func taking(side combine.Side) func(*MergeScreen, shell.Context) {
	return func(s *MergeScreen, _ shell.Context) {
		s.choices.Take[s.differing()[s.focus].Path()] = side
		s.combine()
		s.goToOpen()
	}
}

func (s *MergeScreen) nothingDiffers(shell.Context) string {
	return text.If(len(s.differing()) == 0, "No single value differs")
}

// swap starts the choices afresh, since the paths of repeats are now those of the other record.
func (s *MergeScreen) swap(shell.Context) {
	s.pair, s.focus = s.pair.Swapped(), 0
	clear(s.choices.Take)
	s.combine()
}

func (s *MergeScreen) toggleVariant(shell.Context) {
	s.choices.Variant = !s.choices.Variant
	s.combine()
	s.goToOpen()
}

func (s *MergeScreen) hasNoVariant(shell.Context) string {
	return text.If(!s.combined.CanKeepVariant, "The names are the same, or the type has no list for other names")
}

func (s *MergeScreen) preview(ui shell.Context) {
	if s.goToOpen() {
		ui.Say(ui.Keyed("Choose first: {combine.keep} takes the left value, and {combine.other} the right"))
		return
	}
	keep, other := s.pair.Keep.ID, s.pair.Other.ID
	choices := combine.Options{Take: maps.Clone(s.choices.Take), Variant: s.choices.Variant && s.combined.CanKeepVariant}
	Preview(ui, bulk.SummaryOfMerge(keep, other), func(e *bulk.Engine, force bool) bulk.Proposals { return e.ProposeMerge(keep, other, choices, force) }, func([]store.Item) {
		ui.Remove(s)
		s.settle(ui)
	})
}

func (s *MergeScreen) settle(ui shell.Context) {
	if s.settled != nil {
		s.settled()
		return
	}
	for _, b := range shell.Open[marking](ui) {
		b.UnmarkAll(ui)
	}
}

// marking is a screen in which records are marked.
type marking interface {
	shell.Screen
	UnmarkAll(shell.Context)
}

func (s *MergeScreen) markDistinct(ui shell.Context) {
	markDistinct(ui, s.pair.Keep.ID, s.pair.Other.ID, func() {
		ui.Close(s)
		s.settle(ui)
	})
}

func markDistinct(ui shell.Context, a, b string, then func()) {
	session := ui.Session()
	shell.Load(ui, "Noting", func(ctx context.Context) (struct{}, error) { return struct{}{}, ops.MarkDistinct(ctx, session, a, b) }, func(struct{}) {
		then()
		ui.Confirm(a + " and " + b + " will not be taken for duplicates again")
	})
}

func MergeActions() []*shell.Action {
	nothingDiffers := shell.Ask((*MergeScreen).nothingDiffers)
	return []*shell.Action{
		shell.Do("keep = Take left", "Take the value of the record that stays", taking(combine.Keep)).InFooter("this").Unless(nothingDiffers),
		shell.Do("other = Take right", "Take the value of the record that goes", taking(combine.Other)).InFooter("that").Unless(nothingDiffers),
		shell.Do("preview = Merge", "Preview the merge, with the links that it changes", (*MergeScreen).preview).InFooter("preview").Unless(records.Refusal(save.Update)),
		shell.Do("variant = Keep name", "Keep the name that is not taken as a variant, or not", (*MergeScreen).toggleVariant).
			InFooter("variant").Unless(shell.Ask((*MergeScreen).hasNoVariant)),
		shell.Do("swap = Swap", "Keep the other record instead", (*MergeScreen).swap).InFooter("swap"),
		shell.Do("distinct = Not duplicates", "Remember that these two are not duplicates", (*MergeScreen).markDistinct).InFooter("distinct"),
		shell.Movement("down", "Next value that differs", 1, (*MergeScreen).move),
		shell.Movement("up", "Previous value that differs", -1, (*MergeScreen).move),
	}
}
