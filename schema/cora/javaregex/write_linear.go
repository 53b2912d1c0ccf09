package javaregex

// linearSource translates for Go's regexp, and says whether that can mean the same.
func linearSource(tree *node) (source string, exact bool) {
	var w linearWriter
	w.write(tree, true)
	return w.finish()
}

type linearWriter struct{ writer }

// write translates a node. It is last if nothing after it can match a character.
func (w *linearWriter) write(n *node, last bool) {
	switch n.kind {
	case character:
		w.writeSet(n.set)
	case lineBreak:
		w.WriteString(lineBreakSource())
	case assertion:
		w.writeAnchor(n.anchor, last)
	case sequence:
		tail := len(n.children) - 1
		for tail > 0 && n.children[tail].isAlwaysEmpty() {
			tail--
		}
		for i, child := range n.children {
			w.write(child, last && i >= tail)
		}
	case choice:
		for i, branch := range n.children {
			if i > 0 {
				w.WriteByte('|')
			}
			w.write(branch, last)
		}
	case group:
		w.WriteString("(?:")
		w.write(n.body(), last)
		w.WriteByte(')')
	case repeat:
		w.writeRepeat(n, last)
	default:
		w.inexact = true
	}
}

func (w *linearWriter) writeAnchor(at anchor, last bool) {
	switch at {
	case textStart:
		w.WriteString(`\A`)
	case textEnd:
		w.WriteString(`\z`)
	case lineEnd, unixLineEnd, lastLineEnd, unixLastLineEnd:
		// These also hold before a line end, which matters only if something can go on to match it.
		w.WriteString(`\z`)
		w.inexact = w.inexact || !last
	default:
		w.inexact = true
	}
}

// writeRepeat leaves laziness out, since it cannot change whether a whole value matches.
func (w *linearWriter) writeRepeat(n *node, last bool) {
	body := n.body()
	if n.greed == possessive ||
		!n.revisitsRounds() && body.holdsKind(lineBreak) ||
		n.stopsAtEmptyRound() && body.holdsKind(assertion) {
		w.inexact = true
		return
	}
	w.WriteString("(?:")
	w.write(body, last && (n.max == 0 || n.max == 1))
	w.WriteString(")" + countSource(n.min, n.max))
}
