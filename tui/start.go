package tui

import (
	"kartotek/internal/app/store"
	"kartotek/tui/internal/account"
	"kartotek/tui/internal/bulk"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/journal"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/types"
)

func open(ui shell.Context) {
	// Counting opens the store while the repository is being reached, so that the drafts need no wait after it.
	records.CountUnsent(ui)
	account.Connect(ui)
}

// begin runs whenever an attempt to connect has ended with something to show.
func begin(ui shell.Context) {
	switch start := shell.LaunchOf(ui).Start; {
	case start.Reconcile != nil:
		shell.LaunchOf(ui).Start.Reconcile = nil // it is for this profile, and once
		bulk.Reconcile(ui, *start.Reconcile)
	case !shell.IsBlank(ui):
		offerAllDrafts(ui)
	case start.Copy != nil, start.Number != "":
		edit.BeginRecord(ui)
	case start.Draft != 0:
		edit.ResumeDraft(ui, start.Draft, nil)
	case start.Entry != 0:
		journal.TakeOut(ui, start.Entry, nil, false)
	case start.Type != "":
		types.Open(ui, start.Type, start.IsNewType)
	case start.Edit != "":
		edit.Open(ui, start.Edit)
	default:
		journal.OfferDrafts(ui, func(d store.Draft) bool { return d.ID == "" && d.Part == store.Content }, func(bool) { edit.BeginRecord(ui) })
	}
}

func offerAllDrafts(ui shell.Context) {
	if !shell.LaunchOf(ui).HasBegun {
		records.MentionUnsent(ui, func(store.Entry) bool { return true })
		bulk.MentionUnfinished(ui)
		journal.OfferDrafts(ui, func(store.Draft) bool { return true }, func(bool) {})
	}
}
