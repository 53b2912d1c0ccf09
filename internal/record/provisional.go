package record

import "strconv"

// Provisional marks a node that an editor made to be filled in, such as a new
// repeat. Prune drops it if it is still blank. An empty value that came from a
// server has no such mark, and so survives.
func (n *Node) Provisional() *Node {
	copied := n.clone()
	copied.provisional = true
	return copied
}

// IsProvisional reports whether the node has the mark that Provisional sets.
func (n *Node) IsProvisional() bool { return n.orAbsent().provisional }

// Prefilled marks a default in a provisional group: it is kept, but does not by itself keep the group.
func (n *Node) Prefilled() *Node {
	copied := n.clone()
	copied.prefilled = true
	return copied
}

// WithHint notes which of several forms the user chose for a value, where the
// value cannot show that yet. The note is never saved, and no part of Equal.
func (n *Node) WithHint(hint string) *Node {
	copied := n.clone()
	copied.hint = optional(hint)
	return copied
}

// Hint is the note that WithHint set.
func (n *Node) Hint() string {
	if n == nil || n.hint == nil {
		return ""
	}
	return *n.hint
}

func optional(text string) *string {
	if text == "" {
		return nil
	}
	return new(text)
}

// IsBlank reports whether the node is absent, or provisional and not filled in.
func (n *Node) IsBlank() bool {
	if n == nil {
		return true
	}
	if !n.provisional || n.text != "" {
		return false
	}
	for _, child := range n.children {
		if !child.IsBlank() && !child.prefilled {
			return false
		}
	}
	return true
}

// Prune drops the blank nodes below n.
func Prune(n *Node) *Node {
	return n.MapChildren(func(_ int, child *Node) *Node {
		if child.IsBlank() {
			return nil
		}
		return Prune(child)
	})
}

// DifferOncePruned reports whether two versions differ in more than blank nodes.
func DifferOncePruned(a, b *Node) bool {
	return a != b && (plainlyDiffer(a, b) || !Equal(Prune(a), Prune(b)))
}

// plainlyDiffer finds a value that was typed over without a visit to all that the versions share. False settles nothing.
func plainlyDiffer(a, b *Node) bool {
	if a.Kind() != b.Kind() || a.Text() != b.Text() {
		return true
	}
	if a.Len() != b.Len() {
		return false
	}
	found := false
	for i, x := range a.Children() {
		switch y := b.children[i]; {
		case x == y:
		case x.name != y.name || x.IsBlank() || y.IsBlank():
			return false
		case !found && plainlyDiffer(x, y):
			found = a.kind != Object || a.IndexOf(x.name) == i
		}
	}
	return found
}

// Unprune translates a path in Prune(root) to the same place in root, where
// blank repeats may have shifted the numbering.
func Unprune(root *Node, path Path) Path {
	translated := make(Path, 0, len(path))
	for node := root; len(path) > 0 && node.IsContainer(); {
		kept, positions := node.clone(), []int(nil)
		kept.holding(nil)
		for i, child := range node.children {
			if !child.IsBlank() {
				kept.children, positions = append(kept.children, child), append(positions, i)
			}
		}
		chosen, used := kept.choose(path)
		if len(chosen) != 1 {
			break
		}
		at := positions[chosen[0]]
		if node.kind == Array {
			translated = append(translated, strconv.Itoa(at))
		} else {
			translated = append(translated, node.StepTo(at)[:min(used, len(node.StepTo(at)))]...)
		}
		node, path = node.children[at], path[used:]
	}
	return append(translated, path...)
}
