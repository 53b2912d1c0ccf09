package formview

import (
	"slices"
	"strings"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// How much of a title and of its detail a picker shows for certain in 80 columns, and how much of an id is worth keeping.
const (
	sureTitle  = 28
	sureDetail = 16
	idEnd      = 6
)

// distinctDetail is a candidate's detail, changed so that what tells it from its namesakes is not cut off.
func distinctDetail(candidate store.Choice, all []store.Choice) string {
	shared, isAlike := 0, false
	for _, other := range all {
		if other.ID != candidate.ID && text.Shorten(other.Title, sureTitle) == text.Shorten(candidate.Title, sureTitle) {
			shared = max(shared, sharedStart(other.ID, candidate.ID))
			isAlike = isAlike || text.Shorten(other.Detail, sureDetail) == text.Shorten(candidate.Detail, sureDetail)
		}
	}
	facts, endsInID := strings.CutSuffix(candidate.Detail, candidate.ID)
	if !endsInID {
		return candidate.Detail
	}
	id := []rune(candidate.ID)
	// An id that will not fit loses its type, and not its number.
	if slash := slices.Index(id, '/'); slash > 0 && shared == 0 && len([]rune(candidate.Detail)) > 2*sureDetail {
		shared = slash
	}
	if cut := min(shared, len(id)-idEnd); cut > idEnd {
		id = append([]rune("…"), id[cut:]...)
	}
	if isAlike && facts != "" {
		return string(id) + " · " + strings.TrimSuffix(facts, " · ")
	}
	return facts + string(id)
}

// sharedStart counts the characters that two texts start with alike.
func sharedStart(a, b string) int {
	x, y, count := []rune(a), []rune(b), 0
	for count < min(len(x), len(y)) && x[count] == y[count] {
		count++
	}
	return count
}
