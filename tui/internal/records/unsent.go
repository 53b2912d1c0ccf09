package records

import (
	"context"
	"fmt"
	"slices"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// unsent counts the profile's outbox.
type unsent struct {
	count    int
	counting shell.Task
}

func UnsentCount(ui shell.Context) int           { return shell.State[unsent](ui).count }
func SetUnsentCount(ui shell.Context, count int) { shell.State[unsent](ui).count = count }

// CountUnsent keeps the first line's count up to date.
func CountUnsent(ui shell.Context) { readUnsent(ui, func([]store.Entry) {}) }

// MentionUnsent tells of earlier saves that the screen does not show, lest they be typed again.
func MentionUnsent(ui shell.Context, bears func(store.Entry) bool) {
	readUnsent(ui, func(entries []store.Entry) {
		if at := slices.IndexFunc(entries, bears); at >= 0 && shell.ShownNotice(ui) == "" {
			e := entries[at]
			ui.Say(fmt.Sprintf("An earlier save of %s (%s) is in the outbox: %s", e.Name(), text.Shorten(e.Title, 40), e.Status()))
		}
	})
}

func readUnsent(ui shell.Context, then func([]store.Entry)) {
	session := ui.Session()
	shell.Perform(ui, &shell.State[unsent](ui).counting, "", func(ctx context.Context) ([]store.Entry, error) {
		return session.Store.Outbox(ctx, session.Scope())
	}, func(entries []store.Entry, _ error) { // the outbox's own screen tells of a failure
		SetUnsentCount(ui, len(entries))
		then(entries)
	})
}
