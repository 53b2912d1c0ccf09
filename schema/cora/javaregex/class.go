package javaregex

// classParts gathers the members of a class. Java holds single Latin-1 characters apart from
// the rest, which shows in what an odd && such as [a-cx&&] or [a&&[b]&c] means.
type classParts struct {
	rest, last       runeSet // last is the latest member, unless that was a single
	hasRest, hasLast bool
	singles          runeSet
	hasNewSingles    bool
}

func (c *classParts) isEmpty() bool { return !c.hasRest && !c.hasNewSingles }

func (c *classParts) add(set runeSet) {
	c.rest, c.last = union(c.rest, set), set
	c.hasRest, c.hasLast = true, true
}

func (c *classParts) addSingle(set runeSet) {
	c.singles, c.hasNewSingles, c.hasLast = union(c.singles, set), true, false
}

func (c *classParts) all() runeSet {
	if c.hasNewSingles {
		return union(c.rest, c.singles)
	}
	return c.rest
}

// class reads what follows a "[". A leading ^ negates everything, nested classes and && included.
func (p *parser) class() runeSet {
	negated := p.raw(0) == '^'
	if negated {
		p.at++
	}
	set := p.classMembers()
	p.at++
	if negated {
		return set.complement()
	}
	return set
}

// classMembers reads up to a closing bracket. One that comes first is an ordinary character.
func (p *parser) classMembers() runeSet {
	defer p.descend()()
	var parts classParts
	for {
		switch r := p.peek(); {
		case r == end:
			p.fail("a [ is never closed")
			return nil
		case r == ']' && !parts.isEmpty():
			return parts.all()
		case p.accept('['):
			parts.add(p.class())
		case p.acceptIntersection():
			p.intersect(&parts)
		default:
			p.classMember(&parts)
		}
	}
}

func (p *parser) acceptIntersection() bool {
	if !p.accept('&') {
		return false
	}
	if p.accept('&') {
		return true
	}
	p.at-- // under the flag x, Java loses a lone & that white space follows
	return false
}

func (p *parser) intersect(parts *classParts) {
	var right classParts
	for r := p.peek(); r != ']' && r != '&' && p.err == nil; r = p.peek() {
		if p.accept('[') {
			right.add(p.class())
		} else {
			right.add(p.classMembers())
		}
	}
	switch {
	case parts.isEmpty() && right.hasRest:
		parts.add(right.rest)
	case right.hasRest:
		parts.rest, parts.last = parts.all().intersect(right.rest), right.rest
	case !parts.hasRest && parts.hasNewSingles:
		parts.add(parts.singles)
	case parts.hasLast:
		parts.rest = parts.all().intersect(parts.last)
	default:
		p.fail("an && has nothing after it")
	}
	parts.hasRest, parts.hasLast, parts.hasNewSingles = true, true, false
}

// classMember reads a character, a range or an escape such as \d. A hyphen after such an escape,
// or before a bracket, is an ordinary character.
func (p *parser) classMember(parts *classParts) {
	first := p.take()
	if first == '\\' {
		var set runeSet
		first, set = p.escapeInClass(p.raw(1) == '-')
		if first == end {
			parts.add(set)
			return
		}
	}
	if p.peek() != '-' || p.raw(1) == '[' || p.raw(1) == ']' {
		if set := caseVariants(first, p.flags); isLatin1Single(first, set) {
			parts.addSingle(set)
		} else {
			parts.add(set)
		}
		return
	}
	p.at++
	last := p.take()
	if last == '\\' {
		last, _ = p.escapeInClass(true)
		if last == end {
			p.fail(`a range ends in a class such as \s; write the hyphen as \-`)
		}
	}
	if last < first {
		p.fail("a range from %q runs backwards or has no end", first)
		return
	}
	parts.add(rangeVariants(first, last, p.flags))
}

func isLatin1Single(r rune, variants runeSet) bool {
	return r != end && variants[len(variants)-1].last <= 0xFF
}

// escapeInClass gives a character, or else end and a set. In a range, \v is the vertical tab alone.
func (p *parser) escapeInClass(inRange bool) (rune, runeSet) {
	letter := p.raw(0)
	p.at++
	if letter == 'v' && inRange {
		return '\v', nil
	}
	if set, isClass := p.classEscape(letter); isClass {
		return end, set
	}
	return p.characterEscape(letter), nil
}
