package match

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// Likeness is how sure it is that two records are of one thing, and why.
type Likeness struct {
	// Certainty is from 0.5 to 0.99 in a finding. It ranks findings, and is no measured probability.
	Certainty float64
	Reasons   []string
}

// Word is the certainty for people.
func (l Likeness) Word() string {
	switch {
	case l.Certainty >= 0.97:
		return "almost certain"
	case l.Certainty >= 0.8:
		return "likely"
	}
	return "possible"
}

// String is the word and the reasons, on one line.
func (l Likeness) String() string { return l.Word() + ": " + strings.Join(l.Reasons, "; ") }

// Pair is a card and its twin. Both are indexes of the cards that were given, counted through all the lists.
type Pair struct {
	Card, Twin int
	Likeness
}

// Distinct reports whether two stored records are known to be no duplicates. It may be nil.
type Distinct func(a, b string) bool

// Among gives each of some cards its likeliest twin among those before it, which begin with the others.
func Among(ctx context.Context, others, cards []Card, distinct Distinct) ([]Pair, error) {
	x := indexOf(others, cards)
	scored, err := x.score(ctx, len(others), distinct)
	return x.explain(bestOfEach(scored)), err
}

// Arriving gives each new card its likeliest twin: a stored one if there is any, and else an earlier new one.
func Arriving(ctx context.Context, stored, cards []Card) ([]Pair, error) {
	// taken counts against a stored record that another card is more like, since a file seldom has one thing twice.
	const taken = -4.0
	x := indexOf(stored, cards)
	scored, err := x.score(ctx, len(stored), nil)
	slices.SortStableFunc(scored, byScore)
	hasTwin := map[int]bool{}
	for at, p := range scored {
		switch {
		case p.twin >= len(stored) || hasTwin[p.card]:
			scored[at].score = either(p.twin < len(stored), hopeless, p.score)
		case hasTwin[p.twin]:
			scored[at].score += taken
		default:
			hasTwin[p.card], hasTwin[p.twin] = true, true
			scored[at].isFirstChoice = true
		}
	}
	scored = slices.DeleteFunc(scored, func(p scoredPair) bool { return p.score <= 0 })
	rank := func(p scoredPair) int { return either(p.isFirstChoice, 0, either(p.twin < len(stored), 1, 2)) }
	slices.SortStableFunc(scored, func(a, b scoredPair) int { return cmp.Or(a.card-b.card, rank(a)-rank(b), byScore(a, b)) })
	return x.explain(slices.CompactFunc(scored, isOfOneCard)), err
}

// Like gives all the twins of one card among some others, the likeliest first.
func Like(card Card, others []Card) []Pair {
	x := indexOf(others, []Card{card})
	j := judge{index: x}
	var scored []scoredPair
	for at := range others {
		if score := j.compare(&card, &others[at]); score > 0 {
			scored = append(scored, scoredPair{card: len(others), twin: at, score: score})
		}
	}
	slices.SortStableFunc(scored, byScore)
	return x.explain(scored)
}

// Nearest gives the indexes of the cards whose names are at all like a card's, the likest first. It is for a person to choose among.
func Nearest(card Card, others []Card) []int {
	const least = 0.3
	j := judge{index: indexOf(others, []Card{card})}
	likeness := make([]float64, len(others))
	var near []int
	for at := range others {
		j.verdict = verdict{}
		j.compareTitles(&card, &others[at])
		if likeness[at] = j.likeness; j.likeness >= least {
			near = append(near, at)
		}
	}
	slices.SortStableFunc(near, func(a, b int) int { return cmp.Compare(likeness[b], likeness[a]) })
	return near
}

func indexOf(lists ...[]Card) *index {
	var cards []*Card
	for _, list := range lists {
		for at := range list {
			cards = append(cards, &list[at])
		}
	}
	return newIndex(cards)
}

type scoredPair struct {
	card, twin    int
	score         float64
	isFirstChoice bool
}

func byScore(a, b scoredPair) int      { return cmp.Compare(b.score, a.score) }
func isOfOneCard(a, b scoredPair) bool { return a.card == b.card }

func bestOfEach(scored []scoredPair) []scoredPair {
	slices.SortStableFunc(scored, func(a, b scoredPair) int { return cmp.Or(a.card-b.card, byScore(a, b), a.twin-b.twin) })
	return slices.CompactFunc(scored, isOfOneCard)
}

// score gives the pairs that are findings, of each card from one on with those before it.
func (x *index) score(ctx context.Context, from int, distinct Distinct) ([]scoredPair, error) {
	pairs, err := x.promisingPairs(ctx, from, distinct)
	if err != nil {
		return nil, err
	}
	x.learn(pairs)
	j := judge{index: x}
	for at, p := range pairs {
		pairs[at].score = j.compare(x.cards[p.card], x.cards[p.twin])
	}
	return slices.DeleteFunc(pairs, func(p scoredPair) bool { return p.score <= 0 }), ctx.Err()
}

// promisingPairs are those that may be findings once it is known which fields count.
func (x *index) promisingPairs(ctx context.Context, from int, distinct Distinct) ([]scoredPair, error) {
	const promising = -4.0
	found := make([][]scoredPair, min(runtime.GOMAXPROCS(0), 8))
	var group errgroup.Group
	for worker := range found {
		group.Go(func() error {
			s, j := seeker{index: x, shared: make([]float32, len(x.cards))}, judge{index: x}
			for card := from + worker; card < len(x.cards) && ctx.Err() == nil; card += len(found) {
				for _, twin := range s.candidates(card) {
					a, b := x.cards[card], x.cards[twin]
					if score := j.compare(a, b); score > promising && (distinct == nil || !distinct(a.ID, b.ID)) {
						found[worker] = append(found[worker], scoredPair{card: card, twin: twin, score: score})
					}
				}
			}
			return ctx.Err()
		})
	}
	err := group.Wait()
	pairs := slices.Concat(found...)
	slices.SortFunc(pairs, func(a, b scoredPair) int { return cmp.Or(a.card-b.card, a.twin-b.twin) })
	return pairs, err
}

// learn counts how often twins agree in each field, by the pairs that are sure without that field.
func (x *index) learn(pairs []scoredPair) {
	const sure = 2.0
	j, learnt := judge{index: x}, map[*fieldCounts]fieldCounts{}
	for _, p := range pairs {
		score := j.compare(x.cards[p.card], x.cards[p.twin])
		for _, f := range j.compared {
			if counts := learnt[f.counts]; score-f.evidence >= sure {
				counts.compared++
				counts.agreed += either(f.likeness >= agreeing, 1.0, 0)
				learnt[f.counts] = counts
			}
		}
	}
	for counts, found := range learnt {
		counts.compared, counts.agreed = found.compared, found.agreed
	}
}

func (x *index) explain(scored []scoredPair) []Pair {
	j, pairs := judge{index: x, explains: true}, make([]Pair, len(scored))
	for at, p := range scored {
		j.compare(x.cards[p.card], x.cards[p.twin])
		certainty := min(math.Round(100/(1+math.Exp(-p.score)))/100, j.mostCertainty())
		pairs[at] = Pair{p.card, p.twin, Likeness{certainty, j.reasons()}}
	}
	return pairs
}
