package tui

import (
	"context"
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// draftsScreen lists drafts, on request or as an offer.
type draftsScreen struct {
	ledger
	wanted func(store.Draft) bool
	// declined is what the user was about to do when the drafts were offered; nil on request.
	declined func()
}

func (s *draftsScreen) setDrafts(drafts []store.Draft) {
	var rows []ledgerRow
	for _, d := range drafts {
		if s.wanted(d) {
			facts := text.Count(len(d.Differences), "change") + " · " + text.Age(time.Since(d.At)) + text.If(d.IsOpen, " · open now")
			rows = append(rows, ledgerRow{Edit: d.Edit, facts: facts})
		}
	}
	s.show(rows)
}

func showDrafts(ui Context) {
	s := &draftsScreen{ledger: ledger{heading: "Drafts", ifEmpty: "There are no drafts"}, wanted: func(store.Draft) bool { return true }}
	s.reload(ui, func() { ui.push(s) })
}

func (s *draftsScreen) reload(ui Context, then func()) {
	session := ui.session()
	load(ui, "Reading the drafts", func(ctx context.Context) ([]store.Draft, error) {
		return session.Store.Drafts(ctx, session.Scope())
	}, func(drafts []store.Draft) {
		s.setDrafts(drafts)
		then()
	})
}

// offerDrafts offers those that bear on what the user is about to do, and otherwise goes on with that.
func offerDrafts(ui Context, bears func(store.Draft) bool, otherwise func(openElsewhere bool)) {
	session := ui.session()
	block(ui, "Reading the drafts", func(ctx context.Context) ([]store.Draft, error) {
		drafts, _ := session.Store.Drafts(ctx, session.Scope()) // a broken store must not stop an edit, and is told of at its first key
		return drafts, nil
	}, func(drafts []store.Draft, _ error) {
		isElsewhere := slices.ContainsFunc(drafts, func(d store.Draft) bool { return d.IsOpen && bears(d) })
		s := &draftsScreen{
			ledger: ledger{heading: "You have unsaved edits", ifEmpty: "There are no more drafts"},
			wanted: func(d store.Draft) bool { return !d.IsOpen && bears(d) }, declined: func() { otherwise(isElsewhere) },
		}
		b, browsing := ui.top().(recordList)
		s.setDrafts(drafts)
		switch {
		case len(s.rows) == 0:
			s.declined()
		case browsing && !launchOf(ui).hasBegun && b.typed() != "":
			ui.say("You have " + text.Count(len(s.rows), "draft") + ui.keyed("; {app.commands} leads to them"))
			s.declined()
		default:
			ui.push(s)
		}
		launchOf(ui).hasBegun = true
	})
}

func (s *draftsScreen) back(ui Context) { ui.dismiss(s.declined) }

func (s *draftsScreen) backHint(Context) string {
	if s.declined != nil {
		return "not now"
	}
	return "back"
}

// key lets typing pass an offer by, to where it was meant for.
func (s *draftsScreen) key(ui Context, key tea.KeyMsg) {
	if s.declined != nil && key.Type == tea.KeyRunes {
		typeAgain(ui, key)
		s.back(ui)
	}
}

func (s *draftsScreen) resume(ui Context) { ui.routes().resumeDraft(ui, s.rows[s.selected].Number, s) }

func (s *draftsScreen) discard(ui Context) {
	row, session := s.rows[s.selected], ui.session()
	ui.push(&question{
		heading: fmt.Sprintf("Discard draft %d?", row.Number), verb: "discard",
		text: fmt.Sprintf("It holds %s to %s. This cannot be undone.", text.Count(len(row.Differences), "change"), row.Name()),
		then: func() {
			load(ui, "Discarding", func(ctx context.Context) (int64, error) {
				return row.Number, session.Store.DiscardDraft(ctx, session.Scope(), row.Number)
			}, func(int64) {
				s.reload(ui, func() {
					if len(s.rows) == 0 && s.declined != nil {
						s.back(ui)
					}
				})
			})
		},
	})
}
