package schema

import "kartotek/internal/record"

// MayHold is false only if no slot of a record, filled or not, passes a test of its field and its node.
// It makes no slots, and so spares most records most walks.
func (t *Type) MayHold(content *record.Node, is func(*Field, *record.Node) bool) bool {
	return t.Root.mayHold(content, is)
}

func (f *Field) mayHold(node *record.Node, is func(*Field, *record.Node) bool) bool {
	fitted := f.fit(node)
	if f.Element || fitted.Element || is(f, node) || fitted != f && is(fitted, node) {
		return true
	}
	children := node.Children()
	if fitted.Kind == List {
		for position, child := range children {
			if fitted.item(position).mayHold(child, is) {
				return true
			}
		}
	}
	if fitted.Kind != Group || node == nil {
		return false
	}
	for _, member := range fitted.members() {
		var own *record.Node
		if len(children) > 0 && children[0].Name() == member.Name {
			own, children = children[0], children[1:]
		}
		if member.mayHold(own, is) {
			return true
		}
	}
	// Members that are undefined or out of order take a walk to place.
	return len(children) > 0
}

func isFilledSecret(f *Field, node *record.Node) bool { return node != nil && f.IsConfidential() }

// MayHoldSecret is MayHold for a confidential value.
func (t *Type) MayHoldSecret(content *record.Node) bool { return t.MayHold(content, isFilledSecret) }
