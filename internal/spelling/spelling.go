// Package spelling finds values that may be one value written in two ways.
//
// No value is compared with all the others. Each is looked up under a few keys, so the work grows with their number.
package spelling

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

// Kind is how two values differ. Its text is part of the JSON output.
type Kind string

// The kinds, the likeliest first.
const (
	WordOrder   Kind = "word-order"
	Initials    Kind = "initials"
	MiddleName  Kind = "middle-name"
	Misspelling Kind = "misspelling"
)

// Words is the kind for people.
func (k Kind) Words() string { return strings.ReplaceAll(string(k), "-", " ") }

// Pair says that one value may stand for another. Both are given by their index.
type Pair struct {
	Variant, Preferred int
	Kind               Kind
}

// Pairs compares values, which come with the most preferred first. Of two forms of a name, the fuller is preferred wherever it stands.
// Pairs are not transitive: A. Berg may stand for both Anna Berg and Anders Berg.
func Pairs(ctx context.Context, values []string) ([]Pair, error) {
	phrases := make([]phrase, len(values))
	for i, value := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		phrases[i] = parse(value)
	}
	leaders := leadersOf(phrases)
	pairs := slices.Concat(reordered(leaders), shortened(ctx, phrases, leaders), misspelt(ctx, phrases, leaders))
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Or(a.Preferred-b.Preferred, a.Variant-b.Variant) })
	return slices.CompactFunc(pairs, func(a, b Pair) bool { return a.Preferred == b.Preferred && a.Variant == b.Variant }), ctx.Err()
}

// leadersOf gives for each phrase the first that has the same words in any order.
func leadersOf(phrases []phrase) []int {
	leaders := make([]int, len(phrases))
	firstWith := make(map[string]int, len(phrases))
	for i, p := range phrases {
		key := p.numbers + strings.Join(slices.Sorted(slices.Values(p.words)), " ")
		if _, isKnown := firstWith[key]; !isKnown || len(p.words) == 0 {
			firstWith[key] = i
		}
		leaders[i] = firstWith[key]
	}
	return leaders
}

func reordered(leaders []int) (pairs []Pair) {
	for i, leader := range leaders {
		if leader != i {
			pairs = append(pairs, Pair{i, leader, WordOrder})
		}
	}
	return pairs
}
