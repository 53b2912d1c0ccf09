package match

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"strings"
)

// Bounds on the work for one card. They decide only which are compared first: a card is also filed under its
// identifiers, its whole title and, if that is a common one, its title with each other value and with them all.
const (
	maxVisits     = 400
	maxCandidates = 12
	// commonTitle is how many must share a title before it is filed with other values.
	commonTitle = 3
	// shortName is the most words of a title that is taken for a name.
	shortName = 3
)

// tally counts digests in little room. Now and then two share a count.
type tally []uint16

func newTally(entries int) tally { return make(tally, 1<<max(bits.Len(uint(entries))+2, 14)) }

func (t tally) places(d digest) (first, second *uint16) {
	return &t[int(d)&(len(t)-1)], &t[int(d.with(1))&(len(t)-1)]
}

func (t tally) add(d digest) {
	first, second := t.places(d)
	*first, *second = min(*first, math.MaxUint16-1)+1, min(*second, math.MaxUint16-1)+1
}

func (t tally) of(d digest) int {
	first, second := t.places(d)
	return int(min(*first, *second))
}

// fieldCounts is what the cards show of one field.
type fieldCounts struct {
	filled, dated int
	// compared counts the pairs that are sure by their other fields, and agreed those of them that agree in this one.
	compared, agreed float64
}

// index knows what is rare among some cards, and which of them are worth comparing.
type index struct {
	cards []*Card
	// counts has words of titles, whole titles, values, and common titles with a value.
	counts tally
	fields map[digest]*fieldCounts
	// filed is each key above the number of a card that has it, in order. starts says where each range of keys begins.
	filed  []uint64
	starts []int32
	shift  int
	// outlines have a bit for the start of each word in a title, to rule most pairs out at a glance.
	outlines []uint64
}

func titleKey(name string) digest { return digestOfWords(name).with(2) }

func (f fact) key() digest {
	return either(f.kind == standardKind, 3, f.field.key).with(f.digest)
}

func (f fact) isKey() bool { return f.kind >= keyKind }

func newIndex(cards []*Card) *index {
	x := &index{cards: cards, fields: map[digest]*fieldCounts{}, outlines: make([]uint64, len(cards))}
	entries := 0
	for _, c := range cards {
		entries += len(c.facts) + 2*len(c.names)
	}
	x.counts = newTally(entries)
	for at, c := range cards {
		x.count(c)
		x.outlines[at] = outlineOf(c)
	}
	x.filed = make([]uint64, 0, 8*len(cards))
	var keys []key
	for at, c := range cards {
		keys = x.keysOf(c, keys[:0])
		for _, k := range keys {
			x.filed = append(x.filed, uint64(k.digest)<<32|uint64(at))
			if k.isWithValue {
				x.counts.add(k.digest)
			}
		}
	}
	slices.Sort(x.filed)
	x.filed = slices.Compact(x.filed)
	x.shift = 64 - bits.Len(uint(len(cards)))
	x.starts = make([]int32, 1<<(64-x.shift)+1)
	for _, entry := range x.filed {
		x.starts[entry>>x.shift+1]++
	}
	for at := 1; at < len(x.starts); at++ {
		x.starts[at] += x.starts[at-1]
	}
	return x
}

func (x *index) count(c *Card) {
	for _, name := range c.names {
		x.counts.add(titleKey(name))
		for w := range strings.SplitSeq(name, " ") {
			x.counts.add(digestOf(w))
		}
	}
	for _, f := range c.facts {
		counts := x.fields[f.field.key]
		if counts == nil {
			counts = &fieldCounts{}
			x.fields[f.field.key] = counts
		}
		counts.filled++
		counts.dated += either(f.isDated, 1, 0)
		x.counts.add(f.key())
	}
}

func outlineOf(c *Card) (outline uint64) {
	if len(c.names) != 1 {
		return math.MaxUint64
	}
	for w := range strings.SplitSeq(c.names[0], " ") {
		outline |= bitOf(w)
	}
	return outline
}

func bitOf(w string) uint64 { return 1 << (digestOf(w[:min(len(w), 3)]) % 64) }

// weightOf is how much a word of a title tells.
func (x *index) weightOf(w string) float64 {
	weight := math.Log(1 + float64(len(x.cards)+unseen)/float64(x.counts.of(digestOf(w))+1))
	return weight * either(len(w) == 1 && !hasDigit(w) || smallWords[w], 0.3, 1)
}

// key is something that a card is filed under.
type key struct {
	digest digest
	// isWord marks one that says little alone, and isWithValue a common title with another value.
	isWord, isWithValue bool
	// earlier are the entries of the cards before this one that have it too.
	earlier []uint64
}

func (x *index) keysOf(c *Card, keys []key) []key {
	const stem = 4
	for _, name := range c.names {
		title, length := titleKey(name), strings.Count(name, " ")+1
		keys = append(keys, key{digest: title})
		var initials digest
		for w := range strings.SplitSeq(name, " ") {
			initials += digestOf(w[:1])
			if !smallWords[w] {
				keys = append(keys, key{digest: digestOf(w), isWord: true})
			}
		}
		// A short name has too few words to spare one for a slip or an initial.
		for w := range strings.SplitSeq(name, " ") {
			if length == 1 && len(w) > stem {
				keys = append(keys, key{digest: digestOf(w[:stem-1]).with(4)}, key{digest: digestOf(w[len(w)-stem:]).with(5)})
			} else if length <= shortName && len(w) > 1 {
				keys = append(keys, key{digest: digestOf(w[:min(len(w), stem)]).with(initials), isWord: true})
			}
		}
		if x.counts.of(title) >= commonTitle {
			all := title
			for _, f := range c.facts {
				keys = append(keys, key{digest: title.with(f.key()), isWithValue: true})
				all += either(f.isKey(), 0, f.key())
			}
			keys = append(keys, key{digest: all.with(6), isWithValue: true})
		}
	}
	for _, f := range c.facts {
		if f.kind == standardKind {
			keys = append(keys, key{digest: f.key()})
		}
	}
	return keys
}

// earlier gives the entries under a key of the cards before one.
func (x *index) earlier(d digest, card int) []uint64 {
	first := uint64(d) << 32
	entries := x.filed[x.starts[first>>x.shift]:x.starts[first>>x.shift+1]]
	from, _ := slices.BinarySearch(entries, first)
	until, _ := slices.BinarySearch(entries, first|uint64(card))
	return entries[from:until]
}

// seeker finds the cards to compare one with. It is for one goroutine.
type seeker struct {
	*index
	keys []key
	// shared is how much each card has in common with the one in hand, and met lists those that have anything.
	shared []float32
	met    []int
	// shares has the share of the title in hand that each bit of its outline stands for.
	shares [64]float64
}

func (s *seeker) weighOutline(c *Card) {
	s.shares = [64]float64{}
	total := 0.0
	for _, name := range c.names {
		for w := range strings.SplitSeq(name, " ") {
			weight := s.weightOf(w)
			s.shares[bits.TrailingZeros64(bitOf(w))] += weight
			total += weight
		}
	}
	for bit := range s.shares {
		s.shares[bit] /= total
	}
}

// mayBeAlike wants half of the title in hand, or most of the other. Of a short name one word will do.
func (s *seeker) mayBeAlike(mine, theirs uint64) bool {
	common, ofMine, ofTheirs := bits.OnesCount64(mine&theirs), bits.OnesCount64(mine), bits.OnesCount64(theirs)
	switch {
	case 2*common < min(ofMine, ofTheirs):
		return false
	case max(ofMine, ofTheirs) <= shortName, 4*common > 3*min(ofMine, ofTheirs):
		return true
	}
	share := 0.0
	for rest := mine & theirs; rest != 0; rest &= rest - 1 {
		share += s.shares[bits.TrailingZeros64(rest)]
	}
	return share >= 0.5
}

// candidates are among the cards before it. The slice is good until the next call.
func (s *seeker) candidates(card int) []int {
	s.keys, s.met = s.keysOf(s.cards[card], s.keys[:0]), s.met[:0]
	for at := range s.keys {
		s.keys[at].earlier = s.earlier(s.keys[at].digest, card)
	}
	slices.SortFunc(s.keys, func(a, b key) int { return len(a.earlier) - len(b.earlier) })
	s.weighOutline(s.cards[card])
	visits := maxVisits
	for _, k := range s.keys {
		if len(k.earlier) > visits && (k.isWord || len(s.met) >= maxCandidates) {
			continue
		}
		weight := float32(math.Log(1+float64(len(s.cards))/float64(len(k.earlier)+1))) * either[float32](k.isWord, 1, 3)
		for _, entry := range k.earlier[max(len(k.earlier)-maxVisits, 0):] {
			other := int(uint32(entry))
			if k.isWord && !s.mayBeAlike(s.outlines[card], s.outlines[other]) {
				continue
			}
			if s.shared[other] == 0 {
				s.met = append(s.met, other)
			}
			s.shared[other] += weight
		}
		visits -= len(k.earlier)
	}
	if len(s.met) > maxCandidates {
		slices.SortFunc(s.met, func(a, b int) int { return cmp.Or(cmp.Compare(s.shared[b], s.shared[a]), a-b) })
	}
	for _, other := range s.met {
		s.shared[other] = 0
	}
	return s.met[:min(len(s.met), maxCandidates)]
}
