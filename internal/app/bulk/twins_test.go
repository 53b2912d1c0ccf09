package bulk

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/match"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/schema"
)

// countingIndex counts the records that it hands out, and can fail a search for words.
type countingIndex struct {
	surnameIndex
	handed  *atomic.Int64
	failure error
}

func (x countingIndex) Search(ctx context.Context, query client.Query) (client.Page, error) {
	if query.Text != "" && x.failure != nil {
		return client.Page{}, x.failure
	}
	page, err := x.surnameIndex.Search(ctx, query)
	x.handed.Add(int64(len(page.Hits)))
	return page, err
}

func TestTheTwinsOfAFewRowsAreSearchedFor(t *testing.T) {
	t.Parallel()
	index := countingIndex{handed: new(atomic.Int64)}
	for number := range 3 * recordsPerSearch {
		index.titles = append(index.titles, fmt.Sprint("BOX ", number))
	}
	index.titles = append(index.titles, "LINDQVIST, ERIK")
	find := func() (map[int]Twin, string, error) {
		e := &Engine{Parallel: 2, Types: schema.Types{titled}, session: &session.Session{Repository: index}}
		row := match.CardOf(titled, record.MustParse(`{"title":"Erik Lindquist"}`), nil)
		return e.FindTwins(t.Context(), []match.Card{{}, row})
	}
	twins, source, err := find()
	if twin := twins[1]; err != nil || len(twins) != 1 || twin.Title != "LINDQVIST, ERIK" || twin.Card != -1 || source != "the catalogue" {
		t.Errorf("got %+v from %q: %v", twins, source, err)
	}
	if handed := index.handed.Load(); handed > 10 {
		t.Errorf("%d records were read", handed)
	}
	index.failure = errors.New("the index is broken")
	if _, _, err := find(); !errors.Is(err, index.failure) {
		t.Errorf("a failed search gave %v", err)
	}
}
