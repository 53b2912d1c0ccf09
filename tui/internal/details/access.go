package details

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// roleIn is what someone on a list is.
func roleIn(list client.ListName) string {
	if _, isMethod := list.Method(); isMethod {
		return "caller"
	}
	return map[client.ListName]string{client.ReaderList: "reader", client.WriterList: "writer", client.PayloadReaderList: "file reader"}[list]
}

func headingOf(list client.ListName) string {
	method, isMethod := list.Method()
	return text.Capitalise(roleIn(list)) + "s" + text.If(isMethod, " of "+method)
}

// AccessScreen edits who may read and write a record.
type AccessScreen struct {
	shell.RowCursor
	record client.Record
	// lists are those that the record could have.
	lists          []client.ListName
	stored, wanted client.Access
	// earlier is what wanted has been. It outlasts a save.
	earlier []client.Access
	known   map[string]client.Principal
	rows    []accessRow
}

// accessRow is one name in a list, or for an id of "" the list's heading.
type accessRow struct {
	list client.ListName
	id   string
}

func ShowAccess(ui shell.Context) {
	selected, _ := records.Selected(ui)
	session := ui.Session()
	keeper := session.Repository.(client.AccessKeeper)
	var (
		principals []client.Principal
		lists      []client.ListName
	)
	shell.Load(ui, "Reading the access lists", func(ctx context.Context) (client.Access, error) {
		principals, _ = keeper.Principals(ctx, "") // without them the lists show ids
		access, err := keeper.Access(ctx, selected.ID)
		if err == nil {
			lists, err = ops.ListsOf(ctx, session, selected.ID, access)
		}
		return access, err
	}, func(access client.Access) {
		s := &AccessScreen{record: selected, lists: lists, stored: access, known: map[string]client.Principal{}}
		for _, p := range principals {
			s.known[p.ID] = p
		}
		s.show(s.stored)
		ui.Push(s)
	})
}

func (s *AccessScreen) show(wanted client.Access) {
	s.wanted, s.rows = wanted, nil
	for _, list := range client.ListNames(wanted) { // a colleague may have added one
		if !slices.Contains(s.lists, list) {
			s.lists = append(s.lists, list)
		}
	}
	for _, list := range s.lists {
		s.rows = append(s.rows, accessRow{list: list})
		for _, id := range wanted.List(list) {
			s.rows = append(s.rows, accessRow{list, id})
		}
	}
	s.SetCount(len(s.rows))
}

// change replaces the current list, and goes to a name in it or else to its heading.
func (s *AccessScreen) change(ids []string, goTo string) {
	list := s.rows[s.Selected].list
	s.earlier = append(s.earlier, s.wanted)
	s.show(s.wanted.With(list, ids))
	s.Selected = slices.Index(s.rows, accessRow{list, goTo})
}

func (s *AccessScreen) current() []string                { return s.wanted.List(s.rows[s.Selected].list) }
func (s *AccessScreen) isEdited() bool                   { return slices.ContainsFunc(s.lists, s.differsIn) }
func (s *AccessScreen) Selection() (client.Record, bool) { return s.record, true }

func (s *AccessScreen) differsIn(list client.ListName) bool {
	return !ops.IsSameList(s.stored.List(list), s.wanted.List(list))
}

func (s *AccessScreen) Title(shell.Context) string {
	return "Access · " + s.record.ID + text.If(s.isEdited(), " · edited")
}

func (s *AccessScreen) nameOf(ui shell.Context, id string) string {
	if p, known := s.known[id]; known {
		return p.Name
	}
	return cmp.Or(records.LinkTitle(ui, id), id)
}

func listMeaning(ids []string) string {
	switch {
	case ids == nil:
		return "the type's default"
	case len(ids) == 0:
		return "an empty list: only the administrator"
	}
	return "a list of its own"
}

func (s *AccessScreen) Body(ui shell.Context, width, height int) []string {
	lines := records.RecordHeading(ui, s.record, width)
	return append(lines, s.Window(width, height-len(lines), func(at int) (string, string) {
		row := s.rows[at]
		if row.id == "" {
			return headingOf(row.list) + ": " + listMeaning(s.wanted.List(row.list)), text.If(s.differsIn(row.list), "edited")
		}
		name := s.nameOf(ui, row.id)
		return "    " + name, strings.Trim(s.known[row.id].Kind+" · "+text.If(name != row.id, row.id), " ·")
	})...)
}

func (s *AccessScreen) Status(_ shell.Context, width int) []string {
	if s.current() == nil {
		return style.Faint.Wrap("The record has no such list, so its type decides. A list of its own takes the place of the type's.", width)
	}
	return style.Faint.Wrap("The type's default does not count for this list. Writers may also read.", width)
}

func (s *AccessScreen) add(ui shell.Context) {
	pickPrincipal(ui, "Add a "+roleIn(s.rows[s.Selected].list), func(p client.Principal) {
		s.known[p.ID] = p
		if slices.Contains(s.current(), p.ID) {
			ui.Say(p.Name + " is in the list already")
			return
		}
		s.change(append(slices.Clone(s.current()), p.ID), p.ID)
	})
}

func (s *AccessScreen) noName(shell.Context) string {
	return text.If(s.rows[s.Selected].id == "", "Go to a name first")
}

func (s *AccessScreen) remove(shell.Context) {
	at, id := s.Selected, s.rows[s.Selected].id
	s.change(slices.DeleteFunc(slices.Clone(s.current()), func(other string) bool { return other == id }), "")
	s.Selected = max(s.Selected, at-1)
}

func (s *AccessScreen) toggleHint(shell.Context) string {
	return cmp.Or(text.If(s.current() == nil, "empty"), "default")
}

func (s *AccessScreen) toggleDefault(shell.Context) {
	if s.current() == nil {
		s.change([]string{}, "")
	} else {
		s.change(nil, "")
	}
}

func (s *AccessScreen) undo(shell.Context) {
	last := len(s.earlier) - 1
	s.show(s.earlier[last])
	s.earlier = s.earlier[:last]
}

func (s *AccessScreen) Back(ui shell.Context) {
	if !s.isEdited() {
		ui.Close(s)
		return
	}
	ui.Push(&shell.Question{Heading: "There are unsaved changes", Answers: []shell.Choice{
		{Label: "Keep editing"}, {Label: "Review and save", Value: func() { s.review(ui) }}, {Label: "Discard the changes", Value: func() { ui.Close(s) }},
	}})
}

func (s *AccessScreen) spell(ui shell.Context, ids []string) string {
	if len(ids) == 0 {
		return listMeaning(ids)
	}
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = s.nameOf(ui, id)
	}
	return strings.Join(names, ", ")
}

func (s *AccessScreen) review(ui shell.Context) {
	var lines []string
	for _, list := range s.lists {
		if s.differsIn(list) {
			lines = append(lines, headingOf(list), "- "+s.spell(ui, s.stored.List(list)), "+ "+s.spell(ui, s.wanted.List(list)))
		}
	}
	ui.Push(&shell.Question{Heading: "Change who has access to " + s.record.ID + "?", Text: strings.Join(lines, "\n"), Verb: "save", IsReview: true, Then: func() { s.save(ui) }})
}

// save sends nothing if the lists are no longer those that the change was shown against.
func (s *AccessScreen) save(ui shell.Context) {
	saver, id, stored, wanted := ui.Session().Saver(), s.record.ID, s.stored, s.wanted
	isOvertaken := false
	shell.Load(ui, "Saving", func(ctx context.Context) (client.Access, error) {
		result, err := saver.SetAccess(ctx, id, stored, wanted, save.Options{})
		if conflict, isConflict := errors.AsType[*client.ConflictError](err); isConflict {
			isOvertaken = true
			return save.AccessIn(conflict.Theirs.Content), nil
		}
		return save.AccessIn(result.Record.Content), err
	}, func(now client.Access) {
		s.stored = now
		if !isOvertaken {
			s.show(s.stored)
			ui.Confirm("Saved the access lists of " + id)
			return
		}
		ui.DropTypedAhead()
		s.earlier = nil
		s.show(ops.RebaseAccess(stored, wanted, now))
		ui.Say("Nothing was saved: somebody changed the lists meanwhile. These are theirs with your changes; look them over, and save again.")
	})
}
