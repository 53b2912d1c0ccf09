package browse

import (
	"fmt"
	"maps"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// The tree is a list to the other screens, so it hears of their changes and a view can leaf through it.
var _ records.List = (*Tree)(nil)

func (t *Tree) Selection() (client.Record, bool) {
	if t.Selected >= len(t.rows) {
		return client.Record{}, false
	}
	return t.rows[t.Selected].Record, true
}

// RecordChanged puts a record in its new place, and goes there if it was selected.
func (t *Tree) RecordChanged(ui shell.Context, r client.Record) {
	t.lastChanged = r
	at, changed := t.indexOf(r.ID), t.reader.NodeOf(r)
	if at < 0 && !t.takes(ui, r) {
		return
	}
	if at >= 0 && t.rows[at].Parent == changed.Parent && t.rows[at].depth == 0 {
		t.roots = withNode(t.roots, changed)
		t.flatten()
		return
	}
	hasMoved, wasSelected := at < 0 || t.rows[at].Parent != changed.Parent, at == t.Selected
	if hasMoved {
		t.takeOut(r.ID)
		t.adoptOrphans(r.ID)
	}
	switch {
	case t.isUnfolded(changed.Parent):
		t.children[changed.Parent] = withNode(t.children[changed.Parent], changed)
	case changed.Parent != "":
		t.hasParts[changed.Parent] = true
	case at >= 0 || t.wantsAllRoots:
		t.roots = withNode(t.roots, changed)
	}
	t.flatten()
	if hasMoved && wasSelected {
		t.reveal(ui, r.ID, func() {})
	}
	// What is on its way may be from before the move, and a move may have opened a cycle.
	if hasMoved && (t.refreshing.Running || len(t.cycles) > 0) {
		t.Refresh(ui)
	}
}

func (t *Tree) takes(ui shell.Context, r client.Record) bool {
	return slices.Contains(records.HierarchyTypes(ui).Names(), r.Type)
}

// takeOut removes a record from wherever it has been read. It may have been the last part of a folded record.
func (t *Tree) takeOut(id string) {
	t.roots = slices.DeleteFunc(t.roots, hasID(id))
	for parent, children := range t.children {
		t.children[parent] = slices.DeleteFunc(children, hasID(id))
	}
	delete(t.cycles, id)
	t.probing.Stop()
	clear(t.hasParts)
}

// adoptOrphans takes the parts of a record that has been brought back away from the roots.
func (t *Tree) adoptOrphans(id string) {
	t.roots = slices.DeleteFunc(t.roots, func(n *hierarchy.Node) bool { return n.Parent == id && !t.isInCycle(n) })
}

// RecordDeleted makes roots of the record's parts.
func (t *Tree) RecordDeleted(ui shell.Context, id string) {
	for _, orphan := range t.children[id] {
		t.roots = withNode(t.roots, orphan)
	}
	delete(t.children, id)
	t.takeOut(id)
	t.flatten()
	if t.wantsAllRoots && !ui.Session().Profile.IsServer() {
		t.Refresh(ui)
	}
}

// ShowAdded goes to a record that RecordChanged has just told of, if it can be in a tree.
func (t *Tree) ShowAdded(ui shell.Context, id string) {
	if t.lastChanged.ID == id && t.takes(ui, t.lastChanged) {
		t.reveal(ui, id, func() {})
	}
}

func (t *Tree) Refresh(ui shell.Context) {
	t.reader = hierarchy.NewReader(ui.Session(), ui.Types())
	t.probing.Stop()
	clear(t.hasParts)
	var below []string
	for _, root := range t.roots {
		below = append(below, root.ID)
	}
	if selected, has := t.Selection(); has {
		below = append(below, selected.ID)
	}
	t.reload(ui, slices.Collect(maps.Keys(t.children)), below)
}

func (t *Tree) Lists(id string) bool { return t.indexOf(id) >= 0 }

func (t *Tree) Place(id string) string {
	at := t.indexOf(id)
	return text.If(at >= 0, fmt.Sprintf("%d of %d", at+1, len(t.rows)))
}

func (t *Tree) Advance(ui shell.Context, step int) (id string, isEnd bool) {
	before := t.Selected
	t.Step(ui, step)
	if t.Selected == before {
		return "", true
	}
	return t.rows[t.Selected].ID, false
}

// Scope is the marked records, or else the selected one.
func (t *Tree) Scope(ui shell.Context) records.Scope {
	if len(t.list.Marked) > 0 {
		return t.list.Scope(ui)
	}
	selected, _ := t.Selection()
	return scopeOfOne(ui, selected)
}

func scopeOfOne(ui shell.Context, r client.Record) records.Scope {
	s := records.Scope{Selection: bulk.Selection{IDs: []string{r.ID}}, Words: text.Shorten(records.TitleOf(ui, r), 40)}
	s.Types = append(s.Types, ui.Types().Of(r.Type))
	return s
}

func (t *Tree) HasNoScope(shell.Context) string {
	return text.If(len(t.list.Marked)+len(t.rows) == 0, "The tree has no records")
}

func (t *Tree) ShownType() string {
	selected, _ := t.Selection()
	return selected.Type
}

func (t *Tree) Stop() {
	t.refreshing.Stop()
	t.probing.Stop()
}

// The rest is about a search, and the tree has none.

func (*Tree) StartAt(shell.Context, client.FirstView) {}
func (*Tree) NoteSearch(shell.Context)                {}
func (*Tree) Typed() string                           { return "" }
func (*Tree) ShowFailure(error)                       {}
func (*Tree) IsCutOff() bool                          { return false }
func (*Tree) UsePlainWords()                          {}
