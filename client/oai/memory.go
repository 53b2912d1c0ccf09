package oai

import (
	"hash/maphash"
	"slices"
)

// remembered is the least number of recent entries that a list knows again. It knows at most twice as many.
const remembered = 25_000

var seed = maphash.MakeSeed()

type sighting struct {
	modified int64
	checksum uint32
	// lap counts the list's restarts.
	lap       uint8
	isDeleted bool
}

// memory is what a list has met. It holds a few bytes a page, and of entries only the latest, so that a list of any length fits.
type memory struct {
	recent, older map[uint64]sighting
	tokens, pages map[uint64]struct{}
	lap           uint8
}

func (m *memory) startAgain() { m.tokens, m.pages, m.lap = nil, nil, m.lap+1 }

func note(set *map[uint64]struct{}, key uint64) (isKnown bool) {
	if *set == nil {
		*set = map[uint64]struct{}{}
	}
	_, isKnown = (*set)[key]
	(*set)[key] = struct{}{}
	return isKnown
}

// noteToken reports whether the token has been sent before.
func (m *memory) noteToken(token string) bool { return note(&m.tokens, maphash.String(seed, token)) }

// sift drops the entries of which the same or a later version has come, and counts the identifiers that are new on this lap.
func (m *memory) sift(entries []entry) (kept []entry, news int) {
	if m.recent == nil || len(m.recent) >= remembered {
		m.recent, m.older = m.older, m.recent
		clear(m.recent)
		if m.recent == nil {
			m.recent = map[uint64]sighting{}
		}
	}
	var page uint64
	hasNewerVersions := false
	kept = entries[:0]
	for i := range entries {
		listed := &entries[i]
		key, now := maphash.String(seed, listed.ID), sighting{listed.modified.Unix(), listed.checksum, m.lap, listed.Deleted}
		before, isKnown := m.recent[key]
		if !isKnown {
			before, isKnown = m.older[key]
		}
		page += key
		if !isKnown || before.lap != m.lap {
			news++
		}
		before.lap = m.lap
		if isKnown && (before == now || before.modified > now.modified) {
			m.recent[key] = before
			continue
		}
		m.recent[key], hasNewerVersions = now, hasNewerVersions || isKnown
		kept = append(kept, *listed)
	}
	// A circle too wide for the recent entries still brings whole pages again.
	if note(&m.pages, page) {
		news = 0
	}
	if hasNewerVersions {
		kept = lastOfEach(kept)
	}
	return kept, news
}

// lastOfEach keeps a batch from both holding and deleting one record.
func lastOfEach(entries []entry) []entry {
	met := map[string]bool{}
	slices.Reverse(entries)
	entries = slices.DeleteFunc(entries, func(listed entry) bool {
		isEarlier := met[listed.ID]
		met[listed.ID] = true
		return isEarlier
	})
	slices.Reverse(entries)
	return entries
}
