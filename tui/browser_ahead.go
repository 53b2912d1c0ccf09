package tui

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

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
	// completing counts the requests for hits that came with too little to show.
	completing int
}

// lookAhead runs after each frame.
func (a *app) lookAhead() {
	if b, browsing := a.top().(*browser); browsing && a.isOpen && a.session.Profile.IsServer() && !a.session.IsOffline() {
		b.completeVisible(a)
		if selected, isSelected := b.selection(); isSelected && selected.ID != a.ahead.selectedID && !b.searching.running {
			a.fetchAhead(selected.ID, dwell, func(client.Record, error) {})
		}
	}
}

func (a *app) fetchAhead(id string, delay time.Duration, done func(client.Record, error)) {
	s := a.session
	a.ahead.selectedID = id
	perform(a, &a.ahead.fetching, "", func(ctx context.Context) (client.Record, error) {
		if err := pause(ctx, delay); err != nil {
			return client.Record{}, err
		}
		return s.Repository.Get(ctx, id)
	}, func(r client.Record, err error) {
		if err == nil && a.session == s {
			a.ahead.fresh, a.ahead.freshAt = r, time.Now()
		}
		if a.session == s {
			done(r, err)
		}
	})
}

// takeFresh gives a record that was fetched ahead just now, once.
func (a *app) takeFresh(id string) (client.Record, bool) {
	fresh, isFresh := a.ahead.fresh, a.ahead.fresh.ID == id && time.Since(a.ahead.freshAt) < freshFor
	a.ahead.fresh = client.Record{}
	return fresh, isFresh
}

// forgetAhead is for when a record has changed, or who may see it has.
func (a *app) forgetAhead() {
	a.ahead.fetching.stop()
	a.ahead.fresh = client.Record{}
}

// open shows at once what the hit holds, and the record as it is now when that has come.
func (b *browser) open(a *app) {
	h := b.hits[b.selected]
	if !a.session.Profile.IsServer() || h.isBare() {
		a.view(h.ID)
		return
	}
	b.noteSearch(a)
	v := &viewer{}
	v.show(a, h.Record)
	a.push(v)
	a.fetchAhead(h.ID, 0, func(r client.Record, err error) {
		switch {
		case err == nil:
			fresh := a.ahead
			a.adopt(r)
			a.ahead.fresh, a.ahead.freshAt = fresh.fresh, fresh.freshAt
		case a.top() == v && !errors.Is(err, context.Canceled):
			a.complain(err)
			a.notice.text += ". This is the record as the search gave it."
		}
	})
}

// isBare reports whether a hit holds little more than its name.
func (h hit) isBare() bool { return h.Partial && h.Content.Len() <= 2 }

func (b *browser) completeVisible(a *app) {
	for at := b.top; at < min(b.top+b.rows, len(b.hits)) && a.ahead.completing < maxTitleFetches; at++ {
		if h := &b.hits[at]; h.isBare() && !h.isAsked {
			id, repository := h.ID, a.session.Repository
			h.isAsked, a.ahead.completing = true, a.ahead.completing+1
			a.send(guarded(func() tea.Msg {
				whole, err := repository.Get(a.ctx, id)
				return event(func() {
					if a.ahead.completing--; err == nil { // opening it tells of a failure
						b.recordChanged(a, whole)
					}
				})
			}))
		}
	}
}
