package javaregex

import (
	"math"
	"strings"
)

// maxNesting stands in for the size of Java's stack, past which Java too refuses a pattern.
const maxNesting = 1000

type parser struct {
	scanner
	groups int // how many capturing groups have been opened
	names  map[string]int
	depth  int
}

func parse(pattern string) (*node, error) {
	p := parser{scanner: scanner{pattern: []rune(unquote(pattern))}, names: map[string]int{}}
	tree := p.choice()
	if p.peek() != end {
		p.fail("a ) closes no group")
	}
	return tree, p.err
}

// descend counts one level of nesting until its result is called.
func (p *parser) descend() (ascend func()) {
	p.depth++
	if p.depth > maxNesting {
		p.fail("brackets are nested deeper than the limit of %d levels", maxNesting)
	}
	return func() { p.depth-- }
}

func (p *parser) choice() *node {
	branches := []*node{p.sequence()}
	for p.accept('|') {
		branches = append(branches, p.sequence())
	}
	if len(branches) == 1 {
		return branches[0]
	}
	return &node{kind: choice, children: branches}
}

func (p *parser) sequence() *node {
	var parts []*node
	var word []rune // literal characters in a row, none of them repeated
	for r := p.peek(); r != end && r != '|' && r != ')'; r = p.peek() {
		before := p.flags
		item, literal := p.item()
		if literal != end && !strings.ContainsRune("?*+{", p.peek()) {
			word = append(word, literal)
			continue
		}
		parts, word = append(parts, spell(word, before)...), nil
		if literal != end {
			item = oneOf(caseVariants(literal, p.flags))
		}
		if item != nil {
			parts = append(parts, p.repeated(item))
		}
	}
	return &node{kind: sequence, children: append(parts, spell(word, p.flags)...)}
}

// spell gives the nodes for a run of literal characters.
func spell(word []rune, f flags) []*node {
	parts := make([]*node, len(word))
	for i, r := range word {
		if len(word) > 1 && f.has(ignoreCase) && f.has(unicodeCase) {
			parts[i] = oneOf(foldingAlike(r))
		} else {
			parts[i] = oneOf(caseVariants(r, f))
		}
	}
	return parts
}

// item reads what a quantifier can follow: a node or a literal character. A change of flags is neither.
func (p *parser) item() (*node, rune) {
	if p.peek() == '{' { // a count with nothing before it repeats nothing
		return &node{kind: sequence}, end
	}
	switch r := p.take(); r {
	case '(':
		return p.group(), end
	case '[':
		return p.composable(p.class()), end
	case '\\':
		return p.escape()
	case '.':
		if p.flags.has(dotAll) {
			return oneOf(everything), end
		}
		return oneOf(p.lineEnds().complement()), end
	case '^':
		if p.flags.has(multiline) {
			return p.anchorBy(unixLines, unixLineStart, lineStart), end
		}
		return anchored(textStart), end
	case '$':
		if p.flags.has(multiline) {
			return p.anchorBy(unixLines, unixLineEnd, lineEnd), end
		}
		return p.anchorBy(unixLines, unixLastLineEnd, lastLineEnd), end
	case '?', '*', '+':
		p.fail("a %c follows nothing that can be repeated", r)
		return nil, end
	default:
		return nil, r
	}
}

func (p *parser) anchorBy(flag flags, with, without anchor) *node {
	if p.flags.has(flag) {
		return anchored(with)
	}
	return anchored(without)
}

// composable gives the node for a class, which under the flag c also matches decomposed characters.
func (p *parser) composable(set runeSet) *node {
	if p.flags.has(canonical) {
		return &node{kind: grapheme}
	}
	return oneOf(set)
}

// repeated wraps the item in the quantifier that follows it, if any.
func (p *parser) repeated(item *node) *node {
	n := &node{kind: repeat, children: []*node{item}, max: unbounded}
	switch {
	case p.accept('?'):
		n.max = 1
	case p.accept('*'):
	case p.accept('+'):
		n.min = 1
	case p.accept('{'):
		n.min, n.max = p.bounds()
	default:
		return item
	}
	if p.accept('?') {
		n.greed = lazy
	} else if p.accept('+') {
		n.greed = possessive
	}
	return n
}

func (p *parser) bounds() (least, most int) {
	if !asciiDigit.has(p.raw(0)) {
		p.fail("a { is not followed by a count")
	}
	least = p.count()
	most = least
	if p.accept(',') {
		if p.accept('}') {
			return least, unbounded
		}
		most = p.count()
	}
	if !p.accept('}') {
		p.fail("a count in braces is never closed")
	}
	if most < least {
		p.fail("the count {%d,%d} runs backwards", least, most)
	}
	return least, most
}

func (p *parser) count() int {
	var count int64
	for digit, found := p.digit(10); found; digit, found = p.digit(10) {
		p.at++
		count = count*10 + int64(digit)
		if count > math.MaxInt32 {
			p.fail("a count is too large")
		}
	}
	return int(count)
}

// group reads what follows a "(". It gives nil for a change of flags such as (?i), which lasts
// to the end of the enclosing group.
func (p *parser) group() *node {
	defer p.descend()()
	outer := p.flags
	n := p.groupOpening()
	if n == nil {
		return nil
	}
	n.children = []*node{p.choice()}
	if !p.accept(')') {
		p.fail("a ( is never closed")
	}
	p.flags = outer
	if n.kind == lookBehind && p.err == nil {
		length := measure(n.body())
		if length.unknown {
			p.fail("a look-behind has no evident greatest length")
		}
		n.min, n.max, n.earliest = length.window()
	}
	return n
}

func (p *parser) groupOpening() *node {
	if !p.accept('?') {
		p.groups++
		return &node{kind: group, number: p.groups}
	}
	switch r := p.raw(0); r {
	case '=', '!':
		p.at++
		return &node{kind: lookAhead, negated: r == '!'}
	case '>':
		p.at++
		return &node{kind: atomicGroup}
	case '<':
		p.at++
		if r := p.peek(); r == '=' || r == '!' {
			p.at++
			return &node{kind: lookBehind, negated: r == '!'}
		}
		name := p.groupName()
		if p.names[name] != 0 {
			p.fail("two groups are named %s", name)
		}
		p.groups++
		p.names[name] = p.groups
		return &node{kind: group, number: p.groups}
	}
	p.changeFlags()
	if p.accept(')') {
		return nil
	}
	if !p.accept(':') {
		p.fail("a (? is followed by something that Java does not know")
	}
	return &node{kind: group}
}

func (p *parser) changeFlags() {
	for flagLetters[p.peek()] != 0 {
		p.flags |= flagLetters[p.take()]
	}
	if p.accept('-') {
		for flagLetters[p.peek()] != 0 {
			p.flags &^= flagLetters[p.take()]
		}
	}
}

// groupName reads a name and its closing ">".
func (p *parser) groupName() string {
	var name []rune
	for asciiAlphanumeric.has(p.peek()) {
		name = append(name, p.take())
	}
	if len(name) == 0 || asciiDigit.has(name[0]) || !p.accept('>') {
		p.fail("a group's name must be a letter, then letters or digits, between < and >")
	}
	return string(name)
}
