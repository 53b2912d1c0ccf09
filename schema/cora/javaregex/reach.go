package javaregex

import "math"

// reach is Java's estimate of how long a look-behind's match is. Java counts in 32 bits and notices
// only some overflows. So (?<=a+) works, (?<=a+b+) never matches and (?<=(a|b)+) is refused.
type reach struct {
	shortest int
	settled  int32 // up to the end of the last choice; overflow is looked for only after that
	longest  int32
	unknown  bool
}

func measure(n *node) reach {
	var r reach
	r.add(n)
	r.longest, r.settled = r.longest+r.settled, 0
	return r
}

func (r *reach) add(n *node) {
	switch n.kind {
	case character:
		r.shortest++
		r.longest++
	case lineBreak:
		r.shortest++
		r.longest += 2
	case backReference:
		r.unknown = true
	case choice:
		r.addChoice(n.children...)
	case repeat:
		r.addRepeat(n)
	case sequence, group:
		for _, child := range n.children {
			r.add(child)
		}
	case atomicGroup:
		r.addEnclosed(n.body())
	}
}

func (r *reach) addEnclosed(n *node) {
	outer := r.settled
	r.add(n)
	r.longest, r.settled = r.longest+r.settled-outer, outer
}

func (r *reach) addChoice(branches ...*node) {
	shortest, longest := math.MaxInt32, int32(-1)
	for _, branch := range branches {
		one := measure(branch)
		shortest, longest = min(shortest, one.shortest), max(longest, one.longest)
		r.unknown = r.unknown || one.unknown
	}
	r.shortest += shortest
	r.settled, r.longest = r.settled+r.longest+longest, 0
}

func (r *reach) addRepeat(n *node) {
	switch {
	case n.isOptional() && n.revisitsRounds():
		r.addChoice(n.body(), &node{kind: sequence})
	case n.isOptional():
		shortest := r.shortest
		r.addEnclosed(n.body())
		r.shortest = shortest
	case n.revisitsRounds():
		r.unknown = true
	case n.body().kind == character && n.greed == greedy && n.max == unbounded:
		r.shortest += n.min
		r.longest += math.MaxInt32
	default:
		rounds := int32(math.MaxInt32)
		if n.max != unbounded {
			rounds = int32(n.max)
		}
		one := measure(n.body())
		longest := r.longest + one.longest*rounds
		r.unknown = r.unknown || one.unknown || longest < r.longest
		r.shortest, r.longest = min(r.shortest+one.shortest*n.min, math.MaxInt32), longest
	}
}

// window gives the lengths that Java tries, and how much of the value must come before it tries any.
func (r reach) window() (shortest, longest, earliest int) {
	const beyondAnyValue = 1 << 30
	switch {
	case r.longest > beyondAnyValue:
		return r.shortest, unbounded, 0
	case r.longest < -beyondAnyValue: // a second overflow, in stepping back, undoes the first
		return r.shortest, unbounded, int(r.longest) - math.MinInt32
	case int(r.longest) < r.shortest:
		return 0, 0, beyondAnyValue
	}
	return r.shortest, int(r.longest), 0
}
