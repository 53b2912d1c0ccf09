package cli

import (
	"context"
	"slices"
	"strings"

	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// MentionOtherAddresses tells of unsent work that waits for an address which the profile no longer has.
func MentionOtherAddresses(ctx context.Context, console *Streams, s *session.Session) {
	TellOfWorkElsewhere(ctx, console, s.Store, s.Scope(), func(h store.Holding) bool { return h.Drafts+h.Unsent+h.Runs > 0 })
}

func AnyWork(store.Holding) bool { return true }

func TellOfWorkElsewhere(ctx context.Context, console *Streams, from *store.Store, scope store.Scope, matters func(store.Holding) bool) {
	holdings, _ := from.Holdings(ctx, scope.Profile()) // only for a warning
	for _, h := range holdings {
		if h.Scope == scope || h.Scope.Server() == "" || !matters(h) {
			continue
		}
		counts := slices.DeleteFunc(CountsIn(h), func(count string) bool { return strings.HasPrefix(count, "0 ") })
		console.Tell("warning: kept for %s, the earlier address, and not used here: %s. If the server has only moved, run %s", h.Scope.Server(), text.List(counts, len(counts)), hint.Command("profile set %s --moved-from %s", scope.Profile(), h.Scope.Server()))
	}
}

func CountsIn(h store.Holding) []string {
	return []string{
		text.Count(h.Drafts, "draft"), text.Count(h.Unsent, "unsent save"),
		text.Count(h.Runs, "unfinished run"), text.Count(h.Changes, "change") + " in the history",
	}
}
