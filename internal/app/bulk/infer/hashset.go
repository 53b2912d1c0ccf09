package infer

import (
	"hash/maphash"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// hashBudget is how many hashes the columns keep between them: 12 MB, and twice that just as they grow.
const hashBudget = 3 << 19

var seed = maphash.MakeSeed()

// hashOf is never 0. It is alike for values that differ only in case or in the space around them, as a slip would.
func hashOf(value string) uint64 {
	return max(1, maphash.String(seed, strings.ToLower(norm.NFC.String(strings.TrimSpace(value)))))
}

// hashSet is a slice that is sorted whenever it is full, which takes a third of the room of a map.
type hashSet struct {
	hashes                []uint64
	hasRepeats, isDropped bool
}

func (s *hashSet) add(hash uint64) {
	if room := cap(s.hashes); len(s.hashes) == room {
		s.settle()
		if 2*len(s.hashes) >= room {
			s.hashes = append(make([]uint64, 0, max(64, 2*room)), s.hashes...)
		}
	}
	s.hashes = append(s.hashes, hash)
}

// settle must come before the set is asked anything.
func (s *hashSet) settle() {
	added := len(s.hashes)
	slices.Sort(s.hashes)
	s.hashes = slices.Compact(s.hashes)
	s.hasRepeats = s.hasRepeats || len(s.hashes) < added
}

func (s *hashSet) drop() { s.hashes, s.isDropped = nil, true }

func (s *hashSet) areAllDifferent() bool { return len(s.hashes) > 0 && !s.hasRepeats }

// missingFrom counts the values that another set lacks.
func (s *hashSet) missingFrom(other *hashSet) (missing int) {
	for _, hash := range s.hashes {
		if _, found := slices.BinarySearch(other.hashes, hash); !found {
			missing++
		}
	}
	return missing
}

// keepWithinBudget drops the largest sets, from the right.
// It spares the columns that are headed as identifiers or parents.
func (t *table) keepWithinBudget() {
	for {
		var largest *column
		used := 0
		for _, c := range t.columns {
			room := cap(c.set.hashes)
			used += room
			if room > 0 && !c.isHeadedAsKey() && c.sense != saysParent && (largest == nil || room >= cap(largest.set.hashes)) {
				largest = c
			}
		}
		if used <= hashBudget || largest == nil {
			return
		}
		largest.set.drop()
	}
}
