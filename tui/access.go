package tui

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
)

// accessLists is the readers and then the writers. Neither is changed in place.
type accessLists [2][]string

var accessRoles = [2]string{"reader", "writer"}

func listsOf(access client.Access) accessLists { return accessLists{access.Readers, access.Writers} }

func (l accessLists) access() client.Access { return client.Access{Readers: l[0], Writers: l[1]} }

// accessScreen edits who may read and write a record.
type accessScreen struct {
	rowCursor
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

func showAccess(ui Context) {
	selected, _ := selectedRecord(ui)
	keeper := ui.session().Repository.(client.AccessKeeper)
	var principals []client.Principal
	load(ui, "Reading the access lists", func(ctx context.Context) (client.Access, error) {
		principals, _ = keeper.Principals(ctx, "") // without them the lists show ids
		return keeper.Access(ctx, selected.ID)
	}, func(access client.Access) {
		s := &accessScreen{record: selected, stored: listsOf(access), known: map[string]client.Principal{}}
		for _, p := range principals {
			s.known[p.ID] = p
		}
		s.show(s.stored)
		ui.push(s)
	})
}

func (s *accessScreen) show(wanted accessLists) {
	s.wanted, s.rows = wanted, nil
	for list, ids := range wanted {
		s.rows = append(s.rows, accessRow{list: list})
		for _, id := range ids {
			s.rows = append(s.rows, accessRow{list, id})
		}
	}
	s.setCount(len(s.rows))
}

// change replaces the current list, and goes to a name in it or else to its heading.
func (s *accessScreen) change(ids []string, goTo string) {
	wanted, list := s.wanted, s.rows[s.selected].list
	wanted[list], s.earlier = ids, append(s.earlier, s.wanted)
	s.show(wanted)
	s.selected = slices.Index(s.rows, accessRow{list, goTo})
}

func (s *accessScreen) current() []string                { return s.wanted[s.rows[s.selected].list] }
func (s *accessScreen) isEdited() bool                   { return !reflect.DeepEqual(s.stored, s.wanted) }
func (s *accessScreen) selection() (client.Record, bool) { return s.record, true }

func (s *accessScreen) title(Context) string {
	return "Access · " + s.record.ID + text.If(s.isEdited(), " · edited")
}

func (s *accessScreen) nameOf(ui Context, id string) string {
	if p, known := s.known[id]; known {
		return p.Name
	}
	return cmp.Or(linkTitle(ui, id), id)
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

func (s *accessScreen) body(ui Context, width, height int) []string {
	lines := recordHeading(ui, s.record, width)
	return append(lines, s.window(width, height-len(lines), func(at int) (string, string) {
		row := s.rows[at]
		if row.id == "" {
			ids := s.wanted[row.list]
			return text.Capitalise(accessRoles[row.list]) + "s: " + listMeaning(ids), text.If(!ops.IsSameList(ids, s.stored[row.list]), "edited")
		}
		name := s.nameOf(ui, row.id)
		return "    " + name, strings.Trim(s.known[row.id].Kind+" · "+text.If(name != row.id, row.id), " ·")
	})...)
}

func (s *accessScreen) status(_ Context, width int) []string {
	if s.current() == nil {
		return style.Faint.Wrap("The record has no such list, so its type decides. A list of its own takes the place of the type's.", width)
	}
	return style.Faint.Wrap("The type's default does not count for this list. Writers may also read.", width)
}

func (s *accessScreen) add(ui Context) {
	pickPrincipal(ui, "Add a "+accessRoles[s.rows[s.selected].list], func(p client.Principal) {
		if s.known[p.ID] = p; slices.Contains(s.current(), p.ID) {
			ui.say(p.Name + " is in the list already")
			return
		}
		s.change(append(slices.Clone(s.current()), p.ID), p.ID)
	})
}

func (s *accessScreen) noName(Context) string {
	return text.If(s.rows[s.selected].id == "", "Go to a name first")
}

func (s *accessScreen) remove(Context) {
	at, id := s.selected, s.rows[s.selected].id
	s.change(slices.DeleteFunc(slices.Clone(s.current()), func(other string) bool { return other == id }), "")
	s.selected = max(s.selected, at-1)
}

func (s *accessScreen) toggleHint(Context) string {
	return cmp.Or(text.If(s.current() == nil, "empty"), "default")
}

func (s *accessScreen) toggleDefault(Context) {
	if s.current() == nil {
		s.change([]string{}, "")
	} else {
		s.change(nil, "")
	}
}

func (s *accessScreen) undo(Context) {
	last := len(s.earlier) - 1
	s.show(s.earlier[last])
	s.earlier = s.earlier[:last]
}

func (s *accessScreen) back(ui Context) {
	if !s.isEdited() {
		ui.close(s)
		return
	}
	ui.push(newMenu("There are unsaved changes", []choice{
		{Label: "Keep editing"}, {Label: "Review and save", Value: func() { s.review(ui) }}, {Label: "Discard the changes", Value: func() { ui.close(s) }},
	}))
}

func (s *accessScreen) spell(ui Context, ids []string) string {
	if len(ids) == 0 {
		return listMeaning(ids)
	}
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = s.nameOf(ui, id)
	}
	return strings.Join(names, ", ")
}

func (s *accessScreen) review(ui Context) {
	var lines []string
	for list, role := range accessRoles {
		if !ops.IsSameList(s.stored[list], s.wanted[list]) {
			lines = append(lines, text.Capitalise(role)+"s", "- "+s.spell(ui, s.stored[list]), "+ "+s.spell(ui, s.wanted[list]))
		}
	}
	ui.push(&question{heading: "Change who has access to " + s.record.ID + "?", text: strings.Join(lines, "\n"), verb: "save", isReview: true, then: func() { s.save(ui) }})
}

// save sends nothing if the lists are no longer those that the change was shown against.
func (s *accessScreen) save(ui Context) {
	saver, id, stored, wanted := ui.session().Saver(), s.record.ID, s.stored, s.wanted
	isOvertaken := false
	load(ui, "Saving", func(ctx context.Context) (client.Access, error) {
		result, err := saver.SetAccess(ctx, id, stored.access(), wanted.access(), save.Options{})
		if conflict, isConflict := errors.AsType[*client.ConflictError](err); isConflict {
			isOvertaken = true
			return save.AccessIn(conflict.Theirs.Content), nil
		}
		return save.AccessIn(result.Record.Content), err
	}, func(now client.Access) {
		if s.stored = listsOf(now); !isOvertaken {
			s.show(s.stored)
			ui.confirm("Saved the access lists of " + id)
			return
		}
		ui.dropTypedAhead()
		s.earlier = nil
		s.show(listsOf(ops.RebaseAccess(stored.access(), wanted.access(), now)))
		ui.say("Nothing was saved: somebody changed the lists meanwhile. These are theirs with your changes; look them over, and save again.")
	})
}
