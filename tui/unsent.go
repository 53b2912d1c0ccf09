package tui

import (
	"context"
	"fmt"
	"slices"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// unsent counts the profile's outbox.
type unsent struct {
	count    int
	counting task
}

func unsentCount(ui Context) int           { return stateOf[unsent](ui).count }
func setUnsentCount(ui Context, count int) { stateOf[unsent](ui).count = count }

// countUnsent keeps the first line's count up to date.
func countUnsent(ui Context) { readUnsent(ui, func([]store.Entry) {}) }

// mentionUnsent tells of earlier saves that the screen does not show, lest they be typed again.
func mentionUnsent(ui Context, bears func(store.Entry) bool) {
	readUnsent(ui, func(entries []store.Entry) {
		if at := slices.IndexFunc(entries, bears); at >= 0 && noticeOf(ui) == "" {
			e := entries[at]
			ui.say(fmt.Sprintf("An earlier save of %s (%s) is in the outbox: %s", e.Name(), text.Shorten(e.Title, 40), e.Status()))
		}
	})
}

func readUnsent(ui Context, then func([]store.Entry)) {
	session := ui.session()
	perform(ui, &stateOf[unsent](ui).counting, "", func(ctx context.Context) ([]store.Entry, error) {
		return session.Store.Outbox(ctx, session.Scope())
	}, func(entries []store.Entry, _ error) { // the outbox's own screen tells of a failure
		setUnsentCount(ui, len(entries))
		then(entries)
	})
}
