package local

import (
	"strconv"
	"strings"

	"kartotek/client/internal/index"
	"kartotek/internal/text"
)

// The catalogue's own marks, beside those of package index.
const (
	ofType = "@"
	hasID  = "#"
)

func typeTerm(number int) string { return ofType + strconv.Itoa(number) }

func idTerm(id string) string { return hasID + strings.Join(text.Words(id), "_") }

func termsOf(t recordType, r row) *index.Terms {
	all := &index.Terms{}
	all.Add(typeTerm(t.stored.number))
	all.Add(idTerm(r.ID))
	all.AddTitle(r.title)
	for _, translated := range t.indexed[1:] {
		all.AddTitle(translated.Title(r.Content))
	}
	for _, translated := range t.indexed {
		all.AddSlot(translated.Bind(r.Content))
	}
	return all
}
