package edit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/authority"
	"kartotek/internal/app/combine"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/fill"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// FillScreen shows what a description would fill, and has the user choose for its names and for values that the form has already.
type FillScreen struct {
	shell.Page
	lookup  lookup
	filling *fill.Filling
	result  fill.Result
	// focus counts the names and then the clashes. focusLine is where it was last drawn, and follows says to scroll there.
	focus, focusLine int
	follows          bool
	// created counts the linked records that have been saved.
	created int
}

func newFillScreen(ui shell.Context, l lookup, filling *fill.Filling) *FillScreen {
	s := &FillScreen{lookup: l, filling: filling}
	s.Heading = "Fill a new " + l.recordType.Label + " from " + l.source
	if e := l.editor; e != nil {
		s.Heading = "Fill " + e.name() + " from " + l.source
		filling.Current = e.Form.Content()
	}
	s.Content = func(width int) []string { return s.lines(ui, width) }
	s.result = filling.Result()
	s.focus = max(slices.IndexFunc(filling.Names, func(n *fill.Name) bool { return n.Way().Record == nil }), 0)
	return s
}

func (s *FillScreen) Body(ui shell.Context, width, height int) []string {
	if s.follows {
		s.Content(width - 2)
		s.ScrollTo(s.focusLine - height/2)
		s.follows = false
	}
	return s.Page.Body(ui, width, height)
}

func (s *FillScreen) lines(ui shell.Context, width int) []string {
	titles := func(id string) string {
		if title := s.filling.TitleOf(id); title != "" {
			return title
		}
		return records.LinkTitle(ui, id)
	}
	var lines []string
	if other := s.result.OtherTitle; other != "" {
		lines = append(style.Bad.Wrap("Is it the right number? It belongs to "+text.Visible(text.Shorten(other, 100))+".", width), "")
	}
	stop := 0
	add := func(what, outcome string, outcomeStyle style.Style) {
		mark, whatStyle := "  ", style.Plain
		if stop == s.focus {
			mark, whatStyle, s.focusLine = "› ", style.Focus, len(lines)
		}
		stop++
		column := min(width/2, 36)
		label := style.Pad(whatStyle.Render(shell.Clipped(mark+text.Visible(what), column)), column)
		lines = append(lines, shell.Labelled(label, outcomeStyle.Wrap(text.Visible(outcome), width-column-1))...)
	}
	if len(s.filling.Names) > 0 {
		lines = append(lines, style.Strong.Render("People and places"))
	}
	missing := s.filling.Missing(s.result)
	for _, n := range s.filling.Names {
		outcome, outcomeStyle := wordWay(ui, n)
		if n.Way().Creates && !slices.Contains(missing, n) {
			outcome, outcomeStyle = "not used", style.Faint
		}
		add(n.String(), outcome, outcomeStyle)
	}
	if len(s.result.Clashes) > 0 {
		lines = append(lines, style.Strong.Render("The form has other values"))
	}
	for _, clash := range s.result.Clashes {
		mine, theirs := text.Shorten(clash.Keep.Spelt(titles), 80), text.Shorten(s.filling.WithoutStandIns(clash.Other.Spelt(titles)), 80)
		if clash.Taken == combine.Other {
			add(clash.Slot().Label(), "takes "+theirs+", in place of "+mine, style.Caution)
		} else {
			add(clash.Slot().Label(), "keeps "+mine+", not "+theirs, style.Plain)
		}
	}
	return slices.Concat(lines, s.changeLines(titles, width), s.leftoverLines(width))
}

func (s *FillScreen) changeLines(titles func(string) string, width int) []string {
	var before *client.Record
	if s.filling.Current != nil {
		before = &client.Record{Type: s.filling.Type.Name, Content: s.filling.Current}
	}
	changes := save.Prepare(s.filling.Type, before, s.result.Content).Changes()
	if len(changes) == 0 {
		return []string{"", "No empty field would be filled."}
	}
	differences := make([]store.Difference, len(changes))
	for i, change := range changes {
		old, new := change.Values(titles)
		differences[i] = store.Difference{Label: change.Label(), Old: old, New: s.filling.WithoutStandIns(new)}
	}
	return widget.DifferenceList(differences, width)
}

func (s *FillScreen) leftoverLines(width int) []string {
	left := slices.DeleteFunc(slices.Clone(s.result.Leftovers), func(value crosswalk.Leftover) bool { return value.Withheld })
	if len(left) == 0 {
		return nil
	}
	lines := []string{"", style.Caution.Render(text.Count(len(left), "value") + " found no place")}
	for _, value := range left {
		lines = append(lines, style.Cut(style.Faint.Render(style.Cut(text.Visible(value.Label), width/2))+"  "+shortValue(value, width), width))
		if !value.HasNoField() {
			lines = append(lines, style.Indent("  ", style.Faint.Wrap(text.Visible(value.Reason), width-2))...)
		}
	}
	return lines
}

func wordWay(ui shell.Context, n *fill.Name) (string, style.Style) {
	switch way := n.Way(); {
	case way.Record != nil:
		candidate := formview.DescribeCandidate(ui, *way.Record, false)
		return "is " + candidate.Title + " · " + cmp.Or(candidate.Detail, way.Record.ID), style.Plain
	case way.Creates:
		words := "a new " + n.Type.Label + text.If(n.Found != "", ", with "+n.Found)
		return words + text.If(len(n.Like)+len(n.Same) > 0, fmt.Sprintf(" (%d like it here)", len(n.Like)+len(n.Same))), style.Good
	case len(n.Same) > 1:
		return fmt.Sprintf("left out: %d records have this name", len(n.Same)), style.Caution
	}
	return "left out" + text.If(n.Obstacle != "", ": "+n.Obstacle), style.Caution
}

func (s *FillScreen) Status(ui shell.Context, width int) []string {
	status := s.Page.Status(ui, width)
	if count := len(s.filling.Missing(s.result)); count > 0 {
		status = append(status, style.Strong.Wrap("Filling creates "+text.Count(count, "linked record")+" at once.", width)...)
	}
	return status
}

func (s *FillScreen) stops() int { return len(s.filling.Names) + len(s.result.Clashes) }

func (s *FillScreen) move(ui shell.Context, step int) {
	if next := s.focus + step; next >= 0 && next < s.stops() {
		s.focus, s.follows = next, true
	} else {
		s.Scroll(ui, step)
	}
}

func (s *FillScreen) hasNoChoice(shell.Context) string {
	return text.If(s.stops() == 0, "There is nothing to choose")
}

func (s *FillScreen) chooseNext(shell.Context) {
	if names := s.filling.Names; s.focus < len(names) {
		names[s.focus].Chosen = (names[s.focus].Chosen + 1) % len(names[s.focus].Ways)
	} else if clash := s.result.Clashes[s.focus-len(names)]; clash.Taken == combine.Other {
		delete(s.filling.Take, clash.Path())
	} else {
		s.filling.Take[clash.Path()] = combine.Other
	}
	s.result, s.follows = s.filling.Result(), true
}

func (s *FillScreen) cannotLookUp(shell.Context) string {
	return text.If(s.focus >= len(s.filling.Names) || !s.filling.Names[s.focus].Way().Creates, "This is for a name that is to be created; one that is here is looked up in its own record")
}

func (s *FillScreen) lookUp(ui shell.Context) {
	name := s.filling.Names[s.focus]
	target := name.Target()
	if !target.HasPlace() {
		ui.Say("A " + name.Type.Label + " has no field for an identifier")
		return
	}
	formview.LookUp(ui, formview.NameSearch{Query: target.Query(), Target: &target, Picked: func(hit authority.Hit) {
		if err := name.Identify(hit); err != nil {
			ui.Complain(err)
		}
	}})
}

func (s *FillScreen) hasNoNumber(shell.Context) string {
	return text.If(s.lookup.number.Value == "", "This is a copy of a record, and no number was looked up")
}

func (s *FillScreen) askAnother(ui shell.Context) {
	again := s.lookup
	again.shown = s
	again.chooseSource(ui, "Whom else to ask for "+fill.Words(again.number))
}

func (s *FillScreen) accept(ui shell.Context) { s.createMissing(ui, func(*Editor) {}) }

func (s *FillScreen) acceptAndReview(ui shell.Context) {
	s.createMissing(ui, func(e *Editor) { e.Submit(ui) })
}

// createMissing saves one record at a time, so that after a failure the screen shows which are there.
func (s *FillScreen) createMissing(ui shell.Context, then func(*Editor)) {
	missing := s.filling.Missing(s.result)
	if len(missing) == 0 {
		then(s.fillForm(ui))
		return
	}
	session, name := ui.Session(), *missing[0]
	shell.Load(ui, "Creating "+name.Agent.Inverted(), func(ctx context.Context) (client.Record, error) {
		return fill.Create(ctx, session, name)
	}, func(created client.Record) {
		missing[0].Created(created)
		s.created++
		formview.NoteChoice(ui, formview.DescribeCandidate(ui, created, false))
		records.CountUnsent(ui)
		s.result = s.filling.Result()
		s.createMissing(ui, then)
	})
}

// fillForm is one edit, so that one undo takes it back.
func (s *FillScreen) fillForm(ui shell.Context) *Editor {
	e := s.lookup.editor
	if e == nil {
		e = OpenEditor(ui, s.filling.Type, nil, s.filling.Type.New())
		if s.lookup.number.Value != "" {
			e.askForNext = func() { s.lookup.ask(ui, "") }
		}
	}
	ui.Remove(s)
	e.Edit(ui, func() { e.Form.Replace(s.result.Content, e.Form.Focused().Path()) })
	e.leftovers = newLeftovers(s.lookup.source, s.result.Leftovers)
	if !s.lookup.isByHand {
		stay := text.If(s.created > 0, ", but not the "+text.Count(s.created, "new record"))
		ui.Confirm("Filled from " + s.lookup.source + ui.Keyed("; {edit.undo} takes that back") + stay)
	}
	return e
}
