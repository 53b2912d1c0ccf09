package tui

import (
	"context"
	"errors"

	"kartotek/client"
)

// open shows at once what the hit holds, and the record as it is now when that has come.
func (b *browser) open(ui Context) {
	h := b.hits[b.selected]
	if !ui.session().Profile.IsServer() || h.isBare() {
		ui.routes().view(ui, h.ID)
		return
	}
	b.noteSearch(ui)
	shown := ui.routes().viewRecord(ui, h.Record)
	readAgain(ui, h.ID, func(err error) {
		if ui.top() == shown && !errors.Is(err, context.Canceled) {
			ui.complain(errors.New(ui.sentence(err) + ". This is the record as the search gave it.")) //nolint:staticcheck // it is shown as it is
		}
	})
}

// afterFrame hides a server's delay.
func (b *browser) afterFrame(ui Context) {
	if !ui.connection().isOpen || !ui.session().Profile.IsServer() || ui.session().IsOffline() {
		return
	}
	b.completeVisible(ui)
	if selected, isSelected := b.selection(); isSelected && !b.searching.running {
		readAhead(ui, selected.ID)
	}
}

// isBare reports whether a hit holds little more than its name.
func (h hit) isBare() bool { return h.Partial && h.Content.Len() <= 2 }

func (b *browser) completeVisible(ui Context) {
	for at := b.top; at < min(b.top+b.height, len(b.hits)) && b.completing < maxTitleFetches; at++ {
		h := &b.hits[at]
		if !h.isBare() || h.isAsked {
			continue
		}
		h.isAsked = true
		b.completing++
		id, repository := h.ID, ui.session().Repository
		aside(ui, func(ctx context.Context) (client.Record, error) {
			return repository.Get(ctx, id)
		}, func(whole client.Record, err error) {
			b.completing--
			if err == nil { // opening it tells of a failure
				b.recordChanged(ui, whole)
			}
		})
	}
}
