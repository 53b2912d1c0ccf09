package details

import (
	"cmp"
	"context"
	"errors"
	"reflect"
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

// accessLists is the readers and then the writers. Neither is changed in place.
type accessLists [2][]string

var accessRoles = [2]string{"reader", "writer"}

func listsOf(access client.Access) accessLists { return accessLists{access.Readers, access.Writers} }

func (l accessLists) access() client.Access { return client.Access{Readers: l[0], Writers: l[1]} }

// AccessScreen edits who may read and write a record.
type AccessScreen struct {
	shell.RowCursor
	record         client.Record
	stored, wanted accessLists
	// earlier is what wanted has been. It outlasts a save.
	earlier []accessLists
	known   map[string]client.Principal
	rows    []accessRow
}

// accessRow is one name in a list, or for an id of "" the list's heading.
type accessRow struct {
	list int
	id   string
}

func ShowAccess(ui shell.Context) {
	selected, _ := records.Selected(ui)
	keeper := ui.Session().Repository.(client.AccessKeeper)
	var principals []client.Principal
	shell.Load(ui, "Reading the access lists", func(ctx context.Context) (client.Access, error) {
		principals, _ = keeper.Principals(ctx, "") // without them the lists show ids
		return keeper.Access(ctx, selected.ID)
	}, func(access client.Access) {
		s := &AccessScreen{record: selected, stored: listsOf(access), known: map[string]client.Principal{}}
		for _, p := range principals {
			s.known[p.ID] = p
		}
		s.show(s.stored)
		ui.Push(s)
	})
}

func (s *AccessScreen) show(wanted accessLists) {
	s.wanted, s.rows = wanted, nil
	for list, ids := range wanted {
		s.rows = append(s.rows, accessRow{list: list})
		for _, id := range ids {
			s.rows = append(s.rows, accessRow{list, id})
		}
	}
	s.SetCount(len(s.rows))
}

// change replaces the current list, and goes to a name in it or else to its heading.
func (s *AccessScreen) change(ids []string, goTo string) {
	wanted, list := s.wanted, s.rows[s.Selected].list
	wanted[list], s.earlier = ids, append(s.earlier, s.wanted)
	s.show(wanted)
	s.Selected = slices.Index(s.rows, accessRow{list, goTo})
}

func (s *AccessScreen) current() []string                { return s.wanted[s.rows[s.Selected].list] }
func (s *AccessScreen) isEdited() bool                   { return !reflect.DeepEqual(s.stored, s.wanted) }
func (s *AccessScreen) Selection() (client.Record, bool) { return s.record, true }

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
			ids := s.wanted[row.list]
			return text.Capitalise(accessRoles[row.list]) + "s: " + listMeaning(ids), text.If(!ops.IsSameList(ids, s.stored[row.list]), "edited")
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
	pickPrincipal(ui, "Add a "+accessRoles[s.rows[s.Selected].list], func(p client.Principal) {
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
	ui.Push(shell.NewMenu("There are unsaved changes", []shell.Choice{
		{Label: "Keep editing"}, {Label: "Review and save", Value: func() { s.review(ui) }}, {Label: "Discard the changes", Value: func() { ui.Close(s) }},
	}))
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
	for list, role := range accessRoles {
		if !ops.IsSameList(s.stored[list], s.wanted[list]) {
			lines = append(lines, text.Capitalise(role)+"s", "- "+s.spell(ui, s.stored[list]), "+ "+s.spell(ui, s.wanted[list]))
		}
	}
	ui.Push(&shell.Question{Heading: "Change who has access to " + s.record.ID + "?", Text: strings.Join(lines, "\n"), Verb: "save", IsReview: true, Then: func() { s.save(ui) }})
}

// save sends nothing if the lists are no longer those that the change was shown against.
func (s *AccessScreen) save(ui shell.Context) {
	saver, id, stored, wanted := ui.Session().Saver(), s.record.ID, s.stored, s.wanted
	isOvertaken := false
	shell.Load(ui, "Saving", func(ctx context.Context) (client.Access, error) {
		result, err := saver.SetAccess(ctx, id, stored.access(), wanted.access(), save.Options{})
		if conflict, isConflict := errors.AsType[*client.ConflictError](err); isConflict {
			isOvertaken = true
			return save.AccessIn(conflict.Theirs.Content), nil
		}
		return save.AccessIn(result.Record.Content), err
	}, func(now client.Access) {
		s.stored = listsOf(now)
		if !isOvertaken {
			s.show(s.stored)
			ui.Confirm("Saved the access lists of " + id)
			return
		}
		ui.DropTypedAhead()
		s.earlier = nil
		s.show(listsOf(ops.RebaseAccess(stored.access(), wanted.access(), now)))
		ui.Say("Nothing was saved: somebody changed the lists meanwhile. These are theirs with your changes; look them over, and save again.")
	})
}
