package records

import (
	"context"
	"time"

	"kartotek/client"
	"kartotek/tui/internal/shell"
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
	fetching   shell.Task
	fresh      client.Record
	freshAt    time.Time
}

// ReadAhead fetches the selected record, if the selection rests on it.
func ReadAhead(ui shell.Context, id string) {
	if id != shell.State[lookahead](ui).selectedID {
		fetchAhead(ui, id, dwell, func(client.Record, error) {})
	}
}

func fetchAhead(ui shell.Context, id string, delay time.Duration, done func(client.Record, error)) {
	ahead := shell.State[lookahead](ui)
	s := ui.Session()
	ahead.selectedID = id
	shell.Perform(ui, &ahead.fetching, "", func(ctx context.Context) (client.Record, error) {
		if err := shell.Pause(ctx, delay); err != nil {
			return client.Record{}, err
		}
		return s.Repository.Get(ctx, id)
	}, func(r client.Record, err error) {
		if err == nil && ui.Session() == s {
			ahead.keep(r)
		}
		if ui.Session() == s {
			done(r, err)
		}
	})
}

// takeFresh gives a record that was fetched ahead just now, once.
func takeFresh(ui shell.Context, id string) (client.Record, bool) {
	ahead := shell.State[lookahead](ui)
	fresh, isFresh := ahead.fresh, ahead.fresh.ID == id && time.Since(ahead.freshAt) < freshFor
	ahead.fresh = client.Record{}
	return fresh, isFresh
}

// ForgetAhead is for when a record has changed, or who may see it has.
func ForgetAhead(ui shell.Context) {
	ahead := shell.State[lookahead](ui)
	ahead.fetching.Stop()
	ahead.fresh = client.Record{}
}

// ReadAgain checks a record that is shown as a search gave it. An edit that follows at once needs no other read.
func ReadAgain(ui shell.Context, id string, failed func(error)) {
	fetchAhead(ui, id, 0, func(r client.Record, err error) {
		if err != nil {
			failed(err)
			return
		}
		Adopt(ui, r)
		shell.State[lookahead](ui).keep(r)
	})
}

func (l *lookahead) keep(r client.Record) { l.fresh, l.freshAt = r, time.Now() }
