package browse

import (
	"context"
	"maps"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/hierarchy"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// Tree shows records under their parents. It reads the children of a record when that is unfolded.
type Tree struct {
	shell.RowCursor
	reader *hierarchy.Reader
	// list holds the marks, which the two screens share.
	list *Browser
	branches
	// wantsAllRoots is not set while only one record's tree is shown: finding the others may take reading a whole server.
	wantsAllRoots bool
	// hasParts is what is known of the records whose children have not been read, by id.
	hasParts            map[string]bool
	rows                []treeRow
	lastChanged         client.Record
	refreshing, probing shell.Task
}

// branches is the part of a hierarchy that has been read.
type branches struct {
	roots []*hierarchy.Node
	// children are those of the unfolded records, by id.
	children map[string][]*hierarchy.Node
	// cycles are the roots that are shown as such only because their paths go round, by id.
	cycles map[string]*hierarchy.Node
}

type treeRow struct {
	*hierarchy.Node
	depth int
}

// ShowTree opens on the selected record, if that can be in a tree, and else on the roots.
func ShowTree(ui shell.Context) {
	t := &Tree{reader: hierarchy.NewReader(ui.Session(), ui.Types()), list: &Browser{}, hasParts: map[string]bool{}}
	t.children, t.cycles = map[string][]*hierarchy.Node{}, map[string]*hierarchy.Node{}
	if lists := shell.Open[*Browser](ui); len(lists) > 0 {
		t.list = lists[len(lists)-1]
	}
	selected, _ := records.Selected(ui)
	if !t.takes(ui, selected) {
		t.showAllRoots(ui, func() { ui.Push(t) })
		return
	}
	t.reveal(ui, selected.ID, func() {
		ui.Push(t)
		if s := ui.Session(); !s.Profile.IsServer() || s.IsOffline() {
			t.wantsAllRoots = true
			t.reload(ui, nil, nil)
		}
	})
}

func (t *Tree) showAllRoots(ui shell.Context, then func()) {
	shell.Load(ui, "Reading the tree", t.reader.Roots, func(roots []*hierarchy.Node) {
		t.wantsAllRoots = true
		t.setRoots(roots)
		t.flatten()
		then()
	})
}

// setRoots adds those that stand for cycles, which no list of roots has.
func (t *Tree) setRoots(roots []*hierarchy.Node) {
	t.roots = roots
	for _, root := range t.cycles {
		t.roots = withNode(t.roots, root)
	}
}

func (t *Tree) isInCycle(root *hierarchy.Node) bool { return t.cycles[root.ID] != nil }

func hasID(id string) func(*hierarchy.Node) bool {
	return func(n *hierarchy.Node) bool { return n.ID == id }
}

// withNode puts a node in its place among its siblings, instead of any older version.
func withNode(siblings []*hierarchy.Node, n *hierarchy.Node) []*hierarchy.Node {
	siblings = slices.DeleteFunc(siblings, hasID(n.ID))
	at, _ := slices.BinarySearchFunc(siblings, n, hierarchy.Compare)
	return slices.Insert(siblings, at, n)
}

func readChildren(ctx context.Context, reader *hierarchy.Reader, ids []string) (children map[string][]*hierarchy.Node, err error) {
	children = map[string][]*hierarchy.Node{}
	for _, id := range ids {
		if children[id], err = reader.Children(ctx, id); err != nil {
			return nil, err
		}
	}
	return children, nil
}

// reveal unfolds all that is above a record, and selects it.
func (t *Tree) reveal(ui shell.Context, id string, then func()) {
	type place struct {
		path     hierarchy.Path
		children map[string][]*hierarchy.Node
	}
	reader, unfolded := t.reader, slices.Collect(maps.Keys(t.children))
	shell.Load(ui, "Reading the tree", func(ctx context.Context) (found place, err error) {
		if found.path, err = reader.PathTo(ctx, id); err != nil {
			return found, err
		}
		var parents []string
		for _, n := range found.path.Nodes[1:] {
			if !slices.Contains(unfolded, n.Parent) {
				parents = append(parents, n.Parent)
			}
		}
		found.children, err = readChildren(ctx, reader, parents)
		return found, err
	}, func(found place) {
		maps.Copy(t.children, found.children)
		top := found.path.Nodes[0]
		t.roots = withNode(t.roots, top)
		if found.path.IsCycle {
			t.cycles[top.ID] = top
		}
		// A server's search may not have a new record yet.
		for _, n := range found.path.Nodes[1:] {
			t.children[n.Parent] = withNode(t.children[n.Parent], n)
		}
		t.flatten()
		t.Selected = max(t.indexOf(id), 0)
		then()
	})
}

// reload reads the roots, and the children of some records, in the background. If not all roots are wanted, it takes those above some records.
func (t *Tree) reload(ui shell.Context, unfolded, below []string) {
	reader, wantsAllRoots, inCycles := t.reader, t.wantsAllRoots, slices.Collect(maps.Keys(t.cycles))
	shell.Perform(ui, &t.refreshing, "Reading the tree", func(ctx context.Context) (found branches, err error) {
		found.cycles = stillInCycles(ctx, reader, inCycles)
		if found.children, err = readChildren(ctx, reader, unfolded); err != nil {
			return found, err
		}
		if wantsAllRoots {
			found.roots, err = reader.Roots(ctx)
		} else {
			found.roots, err = reader.RootsAbove(ctx, below)
		}
		return found, err
	}, func(found branches, err error) {
		if err != nil {
			ui.Complain(err)
			return
		}
		for id, children := range found.children {
			if t.isUnfolded(id) {
				t.children[id] = children
			}
		}
		t.cycles = found.cycles
		t.setRoots(found.roots)
		t.flatten()
	})
}

func stillInCycles(ctx context.Context, reader *hierarchy.Reader, ids []string) map[string]*hierarchy.Node {
	members := map[string]*hierarchy.Node{}
	for _, id := range ids {
		if path, err := reader.PathTo(ctx, id); err == nil && path.Nodes[0].Parent == id {
			members[id] = path.Last()
		}
	}
	return members
}

func (t *Tree) isUnfolded(id string) bool {
	_, is := t.children[id]
	return is
}

// flatten lists the rows anew, each record once, and keeps the selection on its record.
func (t *Tree) flatten() {
	selected, _ := t.Selection()
	t.rows = t.rows[:0]
	isListed := map[string]bool{}
	var add func(nodes []*hierarchy.Node, depth int)
	add = func(nodes []*hierarchy.Node, depth int) {
		for _, n := range nodes {
			if !isListed[n.ID] {
				t.rows, isListed[n.ID] = append(t.rows, treeRow{n, depth}), true
				add(t.children[n.ID], depth+1)
			}
		}
	}
	add(t.roots, 0)
	if at := t.indexOf(selected.ID); at >= 0 {
		t.Selected = at
	}
	t.SetCount(len(t.rows))
}

func (t *Tree) indexOf(id string) int {
	return slices.IndexFunc(t.rows, func(row treeRow) bool { return row.ID == id })
}

// unfold goes to the first child of a record that is unfolded already.
func (t *Tree) unfold(ui shell.Context) {
	id, reader := t.rows[t.Selected].ID, t.reader
	if len(t.children[id]) > 0 {
		t.Step(ui, 1)
		return
	}
	shell.Load(ui, "Reading the parts", func(ctx context.Context) ([]*hierarchy.Node, error) { return reader.Children(ctx, id) }, func(children []*hierarchy.Node) {
		t.children[id] = children
		t.flatten()
		if len(children) == 0 {
			ui.Say("This record has no parts")
		}
	})
}

// fold goes up from a record that is folded already, and from the top of one tree to all of them.
func (t *Tree) fold(ui shell.Context) {
	switch row := t.rows[t.Selected]; {
	case len(t.children[row.ID]) > 0:
		delete(t.children, row.ID)
		t.hasParts[row.ID] = true
		t.flatten()
	case row.depth > 0:
		t.Selected = max(t.indexOf(row.Parent), 0)
	case !t.wantsAllRoots:
		t.showAllRoots(ui, func() {})
	}
}

func (t *Tree) jump(ui shell.Context, step int) { t.Step(ui, step*len(t.rows)) }

func (t *Tree) open(ui shell.Context) { ui.Routes().View(ui, t.rows[t.Selected].ID) }

func (t *Tree) toggleMark(ui shell.Context) {
	t.list.toggleMarkOf(t.rows[t.Selected].ID)
	t.Step(ui, 1)
}

// AfterFrame finds out which of the visible records have parts.
func (t *Tree) AfterFrame(ui shell.Context) {
	if t.probing.Running {
		return
	}
	var ids []string
	for _, row := range t.rows[min(t.Top, len(t.rows)):min(t.Top+t.Height, len(t.rows))] {
		if _, isKnown := t.hasParts[row.ID]; !isKnown && !t.isUnfolded(row.ID) {
			ids = append(ids, row.ID)
		}
	}
	if len(ids) == 0 {
		return
	}
	reader := t.reader
	shell.Perform(ui, &t.probing, "", func(ctx context.Context) (map[string]bool, error) {
		found := map[string]bool{}
		for _, id := range ids {
			has, err := reader.HasChildren(ctx, id)
			found[id] = has || err != nil // unfolding it tells of the failure
		}
		return found, nil
	}, func(found map[string]bool, _ error) { maps.Copy(t.hasParts, found) })
}
