package tui

import (
	"context"
	"time"

	"kartotek/client"
)

const (
	// dwell is how long the selection rests on a record before that is fetched ahead.
	dwell = 100 * time.Millisecond
	// freshFor is how long such a record is opened without asking again. A save checks for a newer version in any case.
	freshFor = 3 * time.Second
)

// lookahead hides a server's delay from the list of records.
type lookahead struct {
	// selectedID is the record that is being fetched, or has been.
	selectedID string
	fetching   task
	fresh      client.Record
	freshAt    time.Time
}

// readAhead fetches the selected record, if the selection rests on it.
func readAhead(ui Context, id string) {
	if id != stateOf[lookahead](ui).selectedID {
		fetchAhead(ui, id, dwell, func(client.Record, error) {})
	}
}

func fetchAhead(ui Context, id string, delay time.Duration, done func(client.Record, error)) {
	ahead := stateOf[lookahead](ui)
	s := ui.session()
	ahead.selectedID = id
	perform(ui, &ahead.fetching, "", func(ctx context.Context) (client.Record, error) {
		if err := pause(ctx, delay); err != nil {
			return client.Record{}, err
		}
		return s.Repository.Get(ctx, id)
	}, func(r client.Record, err error) {
		if err == nil && ui.session() == s {
			ahead.keep(r)
		}
		if ui.session() == s {
			done(r, err)
		}
	})
}

// takeFresh gives a record that was fetched ahead just now, once.
func takeFresh(ui Context, id string) (client.Record, bool) {
	ahead := stateOf[lookahead](ui)
	fresh, isFresh := ahead.fresh, ahead.fresh.ID == id && time.Since(ahead.freshAt) < freshFor
	ahead.fresh = client.Record{}
	return fresh, isFresh
}

// forgetAhead is for when a record has changed, or who may see it has.
func forgetAhead(ui Context) {
	ahead := stateOf[lookahead](ui)
	ahead.fetching.stop()
	ahead.fresh = client.Record{}
}

// readAgain checks a record that is shown as a search gave it. An edit that follows at once needs no other read.
func readAgain(ui Context, id string, failed func(error)) {
	fetchAhead(ui, id, 0, func(r client.Record, err error) {
		if err != nil {
			failed(err)
			return
		}
		adopt(ui, r)
		stateOf[lookahead](ui).keep(r)
	})
}

func (l *lookahead) keep(r client.Record) { l.fresh, l.freshAt = r, time.Now() }
