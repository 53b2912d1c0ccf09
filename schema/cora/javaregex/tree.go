package javaregex

import "slices"

// node is one part of a parsed pattern, with the flags already worked in.
type node struct {
	kind     kind
	children []*node

	set      runeSet // character
	anchor   anchor  // assertion
	number   int     // group (0 if it does not capture), backReference
	caseless bool    // backReference
	negated  bool    // lookAhead, lookBehind
	min, max int     // repeat; for lookBehind, how far back Java looks
	earliest int     // lookBehind: the first position where it can match
	greed    greed   // repeat
}

type kind int

const (
	character kind = iota
	lineBreak
	assertion
	backReference
	grapheme      // \X, or a class under the flag c
	graphemeBound // \b{g}
	sequence
	choice
	repeat
	group
	atomicGroup
	lookAhead
	lookBehind
)

type anchor int

const (
	textStart anchor = iota
	textEnd
	lineStart
	unixLineStart
	lineEnd
	unixLineEnd
	lastLineEnd
	unixLastLineEnd
	wordEdge
	noWordEdge
	unicodeWordEdge
	noUnicodeWordEdge
)

type greed int

const (
	greedy greed = iota
	lazy
	possessive
)

// unbounded is a max with no limit.
const unbounded = -1

func oneOf(set runeSet) *node { return &node{kind: character, set: set} }

func anchored(at anchor) *node { return &node{kind: assertion, anchor: at} }

func (n *node) body() *node { return n.children[0] }

// holds reports whether the node, or one below it, passes the test.
func (n *node) holds(test func(*node) bool) bool {
	return test(n) || slices.ContainsFunc(n.children, func(child *node) bool { return child.holds(test) })
}

func (n *node) holdsKind(kinds ...kind) bool {
	return n.holds(func(part *node) bool { return slices.Contains(kinds, part.kind) })
}

func (n *node) everyChild(test func(*node) bool) bool {
	return !slices.ContainsFunc(n.children, func(child *node) bool { return !test(child) })
}

func (n *node) canBeEmpty() bool {
	switch n.kind {
	case character, lineBreak, grapheme:
		return false
	case lookAhead, lookBehind:
		return true
	case choice:
		return slices.ContainsFunc(n.children, (*node).canBeEmpty)
	case repeat:
		return n.min == 0 || n.body().canBeEmpty()
	}
	return n.everyChild((*node).canBeEmpty)
}

func (n *node) isAlwaysEmpty() bool {
	switch n.kind {
	case character, lineBreak, grapheme, backReference:
		return false
	case lookAhead, lookBehind:
		return true
	}
	return n.everyChild((*node).isAlwaysEmpty)
}

// isRigid reports whether Java takes the node to match in one way only. It wrongly includes \R.
func (n *node) isRigid() bool {
	switch n.kind {
	case choice, grapheme:
		return false
	case lookAhead, lookBehind:
		return true
	case repeat:
		return n.min == n.max && n.body().isRigid()
	}
	return n.everyChild((*node).isRigid)
}

func (n *node) isAtomic() bool { return n.kind == atomicGroup || n.greed == possessive }

func (n *node) isOptional() bool { return n.min == 0 && n.max == 1 }

// revisitsRounds reports whether Java goes back into a finished round of a repeat to try it another way.
func (n *node) revisitsRounds() bool {
	return n.body().kind == group && n.greed != possessive && (n.isOptional() || !n.body().isRigid())
}

// stopsAtEmptyRound reports whether an empty round can end a repeat before its minimum, as only
// Java lets it: (^|a){2} does not match "a".
func (n *node) stopsAtEmptyRound() bool {
	return n.min > 1 && n.revisitsRounds() && n.body().canBeEmpty()
}
