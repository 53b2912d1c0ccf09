// Package journal lists drafts, the outbox and the history, and undoes a change.
package journal

import (
	"context"
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// DraftsScreen lists drafts, on request or as an offer.
type DraftsScreen struct {
	widget.Ledger
	wanted func(store.Draft) bool
	// declined is what the user was about to do when the drafts were offered; nil on request.
	declined func()
}

func (s *DraftsScreen) setDrafts(drafts []store.Draft) {
	var rows []widget.LedgerRow
	for _, d := range drafts {
		if s.wanted(d) {
			facts := text.Count(len(d.Differences), "change") + " · " + text.Age(time.Since(d.At)) + text.If(d.IsOpen, " · open now")
			rows = append(rows, widget.LedgerRow{Edit: d.Edit, Facts: facts})
		}
	}
	s.Show(rows)
}

func ShowDrafts(ui shell.Context) {
	s := &DraftsScreen{Ledger: widget.Ledger{Heading: "Drafts", IfEmpty: "There are no drafts"}, wanted: func(store.Draft) bool { return true }}
	s.reload(ui, func() { ui.Push(s) })
}

func (s *DraftsScreen) reload(ui shell.Context, then func()) {
	session := ui.Session()
	shell.Load(ui, "Reading the drafts", func(ctx context.Context) ([]store.Draft, error) {
		return session.Store.Drafts(ctx, session.Scope())
	}, func(drafts []store.Draft) {
		s.setDrafts(drafts)
		then()
	})
}

// OfferDrafts offers those that bear on what the user is about to do, and otherwise goes on with that.
func OfferDrafts(ui shell.Context, bears func(store.Draft) bool, otherwise func(openElsewhere bool)) {
	session := ui.Session()
	shell.Block(ui, "Reading the drafts", func(ctx context.Context) ([]store.Draft, error) {
		drafts, _ := session.Store.Drafts(ctx, session.Scope()) // a broken store must not stop an edit, and is told of at its first key
		return drafts, nil
	}, func(drafts []store.Draft, _ error) {
		isElsewhere := slices.ContainsFunc(drafts, func(d store.Draft) bool { return d.IsOpen && bears(d) })
		s := &DraftsScreen{
			Ledger: widget.Ledger{Heading: "You have unsaved edits", IfEmpty: "There are no more drafts"},
			wanted: func(d store.Draft) bool { return !d.IsOpen && bears(d) }, declined: func() { otherwise(isElsewhere) },
		}
		b, browsing := ui.Top().(records.List)
		s.setDrafts(drafts)
		switch {
		case len(s.Rows) == 0:
			s.declined()
		case browsing && !shell.LaunchOf(ui).HasBegun && b.Typed() != "":
			ui.Say("You have " + text.Count(len(s.Rows), "draft") + ui.Keyed("; {app.commands} leads to them"))
			s.declined()
		default:
			ui.Push(s)
		}
		shell.LaunchOf(ui).HasBegun = true
	})
}

func (s *DraftsScreen) Back(ui shell.Context) { ui.Dismiss(s.declined) }

func (s *DraftsScreen) BackHint(shell.Context) string {
	if s.declined != nil {
		return "not now"
	}
	return "back"
}

// Key lets typing pass an offer by, to where it was meant for.
func (s *DraftsScreen) Key(ui shell.Context, key tea.KeyMsg) {
	if s.declined != nil && key.Type == tea.KeyRunes {
		shell.TypeAgain(ui, key)
		s.Back(ui)
	}
}

func (s *DraftsScreen) resume(ui shell.Context) {
	ui.Routes().ResumeDraft(ui, s.Rows[s.Selected].Number, s)
}

func (s *DraftsScreen) discard(ui shell.Context) {
	row, session := s.Rows[s.Selected], ui.Session()
	ui.Push(&shell.Question{
		Heading: fmt.Sprintf("Discard draft %d?", row.Number), Verb: "discard",
		Text: fmt.Sprintf("It holds %s to %s. This cannot be undone.", text.Count(len(row.Differences), "change"), row.Name()),
		Then: func() {
			shell.Load(ui, "Discarding", func(ctx context.Context) (int64, error) {
				return row.Number, session.Store.DiscardDraft(ctx, session.Scope(), row.Number)
			}, func(int64) {
				s.reload(ui, func() {
					if len(s.Rows) == 0 && s.declined != nil {
						s.Back(ui)
					}
				})
			})
		},
	})
}
