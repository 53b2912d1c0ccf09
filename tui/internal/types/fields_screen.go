package types

import (
	"slices"
	"strings"

	"kartotek/internal/app/store"
	"kartotek/internal/app/typeedit"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// FieldsScreen lists the fields of a type.
type FieldsScreen struct {
	shell.RowCursor
	edit typeedit.Edit
	// earlier is what edit.After has been.
	earlier []typeedit.Fields
	rows    []fieldRow
	changes int
	draft   draft
}

// fieldRow is a field, or the place at the end of a group where one can be added.
type fieldRow struct {
	place typeedit.Place
	isEnd bool
}

func show(ui shell.Context, edit typeedit.Edit, keeper *store.Keeper) {
	s := &FieldsScreen{edit: edit}
	s.show(edit.After, nil)
	s.holdDraft(ui, keeper)
	ui.Push(s)
}

// show goes to a place, if that is still there.
func (s *FieldsScreen) show(fields typeedit.Fields, at typeedit.Place) {
	s.edit.After, s.rows = fields, rowsOf(fields, nil)
	s.changes = len(s.edit.Changes())
	s.draft.isDue = true
	if row := slices.IndexFunc(s.rows, func(row fieldRow) bool { return slices.Equal(row.place, at) }); row >= 0 {
		s.Selected = row
	}
	s.SetCount(len(s.rows))
}

func rowsOf(fields typeedit.Fields, group typeedit.Place) (rows []fieldRow) {
	for i, f := range fields {
		rows = append(rows, fieldRow{place: group.Child(i)})
		if f.Kind == typeedit.Group {
			rows = append(rows, rowsOf(f.Members, group.Child(i))...)
		}
	}
	return append(rows, fieldRow{place: group.Child(len(fields)), isEnd: true})
}

func (s *FieldsScreen) change(fields typeedit.Fields, at typeedit.Place) {
	s.earlier = append(s.earlier, s.edit.After)
	s.show(fields, at)
}

func (s *FieldsScreen) current() fieldRow { return s.rows[s.Selected] }

func (s *FieldsScreen) Title(shell.Context) string {
	return "Fields of " + s.edit.Type + text.If(s.changes > 0, " · "+text.Count(s.changes, "change")) + text.If(s.draft.hasFailed, ", NO DRAFT")
}

func (s *FieldsScreen) Body(_ shell.Context, width, height int) []string {
	labelWidth, holdsWidth := min(width*3/10, 36), min(width*3/10, 28)
	return s.Lines(width, height, s.Count, func(at int) shell.Row {
		row := s.rows[at]
		indent := strings.Repeat("  ", len(row.place)-1)
		if row.isEnd {
			return shell.Row{Cells: []shell.Cell{{Text: indent + "+ add a field", Style: style.Faint, ShowsFocus: true}}}
		}
		f := s.edit.After.At(row.place)
		return shell.Row{Cells: []shell.Cell{
			{Text: indent + f.Called(), Width: labelWidth, Gap: 1, ShowsFocus: true},
			{Text: f.Holds(), Width: holdsWidth, Gap: 1},
			{Text: strings.Join(f.Traits(), ", "), Style: style.Faint},
		}}
	})
}

func (s *FieldsScreen) Status(_ shell.Context, width int) []string {
	if s.current().isEnd {
		return s.StatusWith("", width)
	}
	f := s.edit.After.At(s.current().place)
	name := f.Name + text.If(f.Was == "", " (new)") + text.If(f.Was != "" && f.Was != f.Name, " (was "+f.Was+")")
	return s.StatusWith(text.Shorten(name+text.If(f.Help != "", " · "+f.Help), max(width-len(" 999 of 999"), 0)), width)
}

func (s *FieldsScreen) noField(shell.Context) string {
	return text.If(s.current().isEnd, "Go to a field first")
}

func (s *FieldsScreen) isUnchanged(shell.Context) string {
	return text.If(s.changes == 0, "Nothing has been changed")
}

func (s *FieldsScreen) open(ui shell.Context) {
	if s.current().isEnd {
		s.add(ui)
	} else {
		openField(ui, s, s.current().place, false)
	}
}

func (s *FieldsScreen) add(ui shell.Context) {
	place := s.current().place
	if !s.current().isEnd {
		place = place.Group().Child(place.Position() + 1)
	}
	openField(ui, s, place, true)
}

func (s *FieldsScreen) remove(ui shell.Context) {
	place := s.current().place
	called := s.edit.After.At(place).Called()
	s.change(s.edit.After.Without(place), place)
	ui.Say("Removed " + called + ui.Keyed("; {fields.undo} brings it back"))
}

func (s *FieldsScreen) cannotMove(step int) string {
	place := s.current().place
	to := place.Position() + step
	return text.If(s.current().isEnd || to < 0 || to >= len(s.edit.After.In(place.Group())), "It cannot move further that way")
}

func (s *FieldsScreen) move(step int) {
	from, fields := s.current().place, s.edit.After
	to := from.Group().Child(from.Position() + step)
	s.change(fields.Without(from).Insert(to, fields.At(from)), to)
}

func (s *FieldsScreen) cannotUndo(shell.Context) string {
	return text.If(len(s.earlier) == 0, "There is nothing to undo")
}

func (s *FieldsScreen) undo(shell.Context) {
	last := len(s.earlier) - 1
	s.show(s.earlier[last], nil)
	s.earlier = s.earlier[:last]
}

func (s *FieldsScreen) Back(ui shell.Context) {
	if s.changes == 0 {
		ui.Close(s)
		return
	}
	ui.Push(&shell.Question{Heading: "There are unsaved changes", Answers: []shell.Choice{
		{Label: "Keep editing"},
		{Label: "Review and save", Value: func() { s.review(ui) }},
		{Label: "Close it, and keep the draft", Value: func() { ui.Close(s) }},
		{Label: "Discard the changes", Value: func() {
			s.discardDraft(ui)
			ui.Close(s)
		}},
	}})
}
