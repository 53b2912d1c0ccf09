package tui

import "kartotek/internal/app/store"

func open(ui Context) {
	// Counting opens the store while the repository is being reached, so that the drafts need no wait after it.
	countUnsent(ui)
	connect(ui)
}

// begin runs whenever an attempt to connect has ended with something to show.
func begin(ui Context) {
	switch start := launchOf(ui).start; {
	case !isBlank(ui):
		offerAllDrafts(ui)
	case start.Copy != nil:
		beginRecord(ui)
	case start.Draft != 0:
		resumeDraft(ui, start.Draft, nil)
	case start.Entry != 0:
		takeOut(ui, start.Entry, nil, false)
	case start.Edit != "":
		editRecord(ui, start.Edit)
	default:
		offerDrafts(ui, func(d store.Draft) bool { return d.ID == "" }, func(bool) { beginRecord(ui) })
	}
}

func offerAllDrafts(ui Context) {
	if !launchOf(ui).hasBegun {
		mentionUnsent(ui, func(store.Entry) bool { return true })
		mentionUnfinished(ui)
		offerDrafts(ui, func(store.Draft) bool { return true }, func(bool) {})
	}
}
