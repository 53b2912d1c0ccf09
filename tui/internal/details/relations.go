package details

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// RelationsScreen is the links to and from a record, as a tree. A branch is read when it is first unfolded.
type RelationsScreen struct {
	shell.RowCursor
	root *relative
	rows []*relative
}

// relative is a record as it is reached from its parent.
type relative struct {
	id string
	// repository is the address of the one that holds it, if that is another.
	repository string
	// field is where the link is, if that is known.
	field      string
	isIncoming bool

	parent         *relative
	depth          int
	children       []*relative
	isRead, isOpen bool
}

func ShowRelations(ui shell.Context) {
	selected, _ := records.Selected(ui)
	s := &RelationsScreen{root: &relative{id: selected.ID}}
	s.read(ui, s.root, func() {
		ui.Push(s)
		s.Step(ui, 1)
	})
}

func (s *RelationsScreen) read(ui shell.Context, r *relative, then func()) {
	session, types, id := ui.Session(), ui.Types(), r.id
	shell.Load(ui, "Reading the links of "+id, func(ctx context.Context) (ops.Links, error) {
		return ops.ListLinks(ctx, session, id)
	}, func(found ops.Links) {
		records.LearnTitle(ui, found.Record)
		r.take(found, found.Record.TypeIn(types).Bind(found.Record.Content))
		s.layOut()
		switch {
		case found.Incomplete != nil:
			ui.Say("The links to it could not be listed: " + found.Incomplete.Error())
		case len(r.children) == 0:
			ui.Say("The record " + id + " has no " + text.If(r.parent != nil, "other ") + "links")
		}
		then()
	})
}

// take leaves out the link by which the record was reached.
func (r *relative) take(found ops.Links, fields *schema.Slot) {
	r.children, r.isRead, r.isOpen = nil, true, true
	for _, link := range found.Relations {
		child := &relative{id: link.To, repository: link.Repository, parent: r, depth: r.depth + 1}
		if link.From == r.id {
			child.field = fields.Nearest(link.Path).Label()
		} else {
			child.id, child.field, child.isIncoming = link.From, link.Path.String(), true
		}
		child.field = cmp.Or(link.Label, child.field)
		if r.parent == nil || child.id != r.parent.id || child.isIncoming == r.isIncoming || child.repository != "" {
			r.children = append(r.children, child)
		}
	}
}

func (s *RelationsScreen) layOut() {
	s.rows = nil
	var add func(*relative)
	add = func(r *relative) {
		s.rows = append(s.rows, r)
		if r.isOpen {
			for _, child := range r.children {
				add(child)
			}
		}
	}
	add(s.root)
	s.SetCount(len(s.rows))
}

func (r *relative) isAbove() bool {
	for above := r.parent; above != nil && r.repository == ""; above = above.parent {
		if above.id == r.id {
			return true
		}
	}
	return false
}

func (r *relative) mark() string {
	switch {
	case r.isAbove():
		return "↺"
	case r.repository != "" || r.isRead && len(r.children) == 0:
		return "·"
	case r.isOpen:
		return "▾"
	}
	return "▸"
}

func (s *RelationsScreen) Title(shell.Context) string { return "Links · " + s.root.id }

func (s *RelationsScreen) Body(ui shell.Context, width, height int) []string {
	return append([]string{""}, s.Window(width, height-1, func(at int) (string, string) {
		r := s.rows[at]
		start := strings.Repeat("  ", min(r.depth, width/6)) + r.mark() + " " + text.If(r.isIncoming, "← ") + text.If(r.parent != nil && !r.isIncoming, "→ ")
		if r.repository != "" {
			return start + r.id + " at " + r.repository, r.field
		}
		return start + cmp.Or(records.LinkTitle(ui, r.id), r.id), r.field
	})...)
}

func (s *RelationsScreen) Status(ui shell.Context, width int) []string {
	r := s.rows[s.Selected]
	switch {
	case r.parent == nil:
		incoming := len(slices.DeleteFunc(slices.Clone(r.children), func(child *relative) bool { return !child.isIncoming }))
		counts := "→ " + text.Count(len(r.children)-incoming, "link") + " from it"
		if shell.Lacks[client.ReferrerLister]("unlisted")(ui) != "" {
			return s.StatusWith(counts+"; this repository does not list those to it", width)
		}
		return s.StatusWith(counts+" · ← "+text.Count(incoming, "link")+" to it", width)
	case r.isIncoming:
		return s.StatusWith(r.id+" links to "+r.parent.id, width)
	}
	return s.StatusWith(r.parent.id+" links to "+r.id, width)
}

func (s *RelationsScreen) cannotUnfold(shell.Context) string {
	r := s.rows[s.Selected]
	return cmp.Or(text.If(r.isAbove(), "This record is further up in the same branch"),
		text.If(r.repository != "", "This record is in another repository; {links.open} goes there"),
		text.If(r.isRead && len(r.children) == 0, "This record has no other links"))
}

func (s *RelationsScreen) unfold(ui shell.Context) {
	switch r := s.rows[s.Selected]; {
	case !r.isRead:
		s.read(ui, r, func() {})
	case r.isOpen:
		s.Step(ui, 1)
	default:
		r.isOpen = true
		s.layOut()
	}
}

func (s *RelationsScreen) fold(shell.Context) {
	if r := s.rows[s.Selected]; r.isOpen && len(r.children) > 0 {
		r.isOpen = false
		s.layOut()
	} else if r.parent != nil {
		s.Selected = slices.Index(s.rows, r.parent)
	}
}

func (s *RelationsScreen) open(ui shell.Context) {
	viewAt(ui, s.rows[s.Selected].repository, s.rows[s.Selected].id)
}
