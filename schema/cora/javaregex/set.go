package javaregex

import (
	"cmp"
	"slices"
	"sort"
	"unicode"
)

// runeSet is a set of code points: spans in order that neither overlap nor touch. It is never changed.
type runeSet []span

type span struct{ first, last rune }

func between(first, last rune) runeSet { return runeSet{{first, last}} }

func setOf(characters string) runeSet {
	var spans []span
	for _, r := range characters {
		spans = append(spans, span{r, r})
	}
	return union(spans)
}

func fromTables(tables ...*unicode.RangeTable) runeSet {
	var spans []span
	add := func(first, last, stride rune) {
		if stride == 1 {
			spans = append(spans, span{first, last})
			return
		}
		for r := first; r <= last; r += stride {
			spans = append(spans, span{r, r})
		}
	}
	for _, table := range tables {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	return union(spans)
}

// union also puts loose spans in order.
func union(sets ...runeSet) runeSet {
	spans := slices.Concat(sets...)
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	merged := spans[:0]
	for _, next := range spans {
		if n := len(merged); n > 0 && next.first <= merged[n-1].last+1 {
			merged[n-1].last = max(merged[n-1].last, next.last)
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}

func (s runeSet) complement() runeSet {
	var gaps runeSet
	var next rune
	for _, taken := range s {
		if taken.first > next {
			gaps = append(gaps, span{next, taken.first - 1})
		}
		next = taken.last + 1
	}
	if next <= unicode.MaxRune {
		gaps = append(gaps, span{next, unicode.MaxRune})
	}
	return gaps
}

func (s runeSet) without(other runeSet) runeSet { return union(s.complement(), other).complement() }

func (s runeSet) intersect(other runeSet) runeSet { return s.without(other.complement()) }

func (s runeSet) has(r rune) bool {
	i := sort.Search(len(s), func(i int) bool { return s[i].last >= r })
	return i < len(s) && s[i].first <= r
}
