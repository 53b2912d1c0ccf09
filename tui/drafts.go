package tui

import (
	"context"
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/app/session"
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

func (s *draftsScreen) list(drafts []store.Draft) {
	var rows []ledgerRow
	for _, d := range drafts {
		if s.wanted(d) {
			facts := text.Count(len(d.Differences), "change") + " · " + text.Age(time.Since(d.At)) + because(d.IsOpen, " · open now")
			rows = append(rows, ledgerRow{Edit: d.Edit, facts: facts})
		}
	}
	s.show(rows)
}

func (a *app) showDrafts() {
	s := &draftsScreen{ledger: ledger{heading: "Drafts", ifEmpty: "There are no drafts"}, wanted: func(store.Draft) bool { return true }}
	s.reload(a, func() { a.push(s) })
}

func (s *draftsScreen) reload(a *app, then func()) {
	session := a.session
	load(a, "Reading the drafts", func(ctx context.Context) ([]store.Draft, error) {
		return session.Store.Drafts(ctx, session.Scope())
	}, func(drafts []store.Draft) {
		s.list(drafts)
		then()
	})
}

// offerDrafts offers those that bear on what the user is about to do, and otherwise goes on with that.
func (a *app) offerDrafts(bears func(store.Draft) bool, otherwise func(openElsewhere bool)) {
	session := a.session
	block(a, "Reading the drafts", func(ctx context.Context) ([]store.Draft, error) {
		drafts, _ := session.Store.Drafts(ctx, session.Scope()) // a broken store must not stop an edit, and is told of at its first key
		return drafts, nil
	}, func(drafts []store.Draft, _ error) {
		isElsewhere := slices.ContainsFunc(drafts, func(d store.Draft) bool { return d.IsOpen && bears(d) })
		s := &draftsScreen{
			ledger: ledger{heading: "You have unsaved edits", ifEmpty: "There are no more drafts"},
			wanted: func(d store.Draft) bool { return !d.IsOpen && bears(d) }, declined: func() { otherwise(isElsewhere) },
		}
		b, browsing := a.top().(*browser)
		switch s.list(drafts); {
		case len(s.rows) == 0:
			s.declined()
		case browsing && !a.hasBegun && b.query.Text() != "":
			a.say("You have " + text.Count(len(s.rows), "draft") + a.keyed("; {app.commands} leads to them"))
			s.declined()
		default:
			a.push(s)
		}
		a.hasBegun = true
	})
}

func (s *draftsScreen) back(a *app) { a.dismiss(s.declined) }

func (s *draftsScreen) backHint(*app) string {
	if s.declined != nil {
		return "not now"
	}
	return "back"
}

// key lets typing pass an offer by, to where it was meant for.
func (s *draftsScreen) key(a *app, key tea.KeyMsg) {
	if s.declined != nil && key.Type == tea.KeyRunes {
		a.typedAhead = slices.Insert(a.typedAhead, 0, key)
		s.back(a)
	}
}

func (s *draftsScreen) resume(a *app) { a.resumeDraft(s.rows[s.selected].Number, s) }

// resumeDraft opens a draft in place of a screen, which may be nil.
func (a *app) resumeDraft(number int64, from screen) {
	a.openDraft(number, from, func(_ *editor, r session.Resumed) string {
		return "This is your draft, last edited " + text.Age(time.Since(r.Draft.At))
	})
}

// openDraft is resumeDraft for a caller that words the notice.
func (a *app) openDraft(number int64, from screen, introduce func(*editor, session.Resumed) string) {
	leave := func() { a.stack = slices.DeleteFunc(a.stack, func(s screen) bool { return s == from }) }
	for _, e := range a.parked {
		if e.draft.keeper != nil && e.draft.number == number {
			leave()
			a.resume(e)
			return
		}
	}
	s := a.session
	load(a, "Opening the draft", func(ctx context.Context) (session.Resumed, error) {
		return s.Resume(ctx, number)
	}, func(r session.Resumed) {
		if leave(); !a.isOpen {
			a.types = r.Types
		}
		opened := r.Type.New()
		if r.Base != nil {
			opened = r.Base.Content
		}
		e := a.openEditor(r.Type, r.Base, opened)
		e.template, e.standIn, e.draft.number = r.Draft.Template, r.Draft.StandIn, number
		e.chosenID, e.leftovers = chosenID{r.Draft.ChosenID, r.Draft.Suffix}, keptLeftovers(r.Draft.Leftovers)
		e.form.Replace(r.Content, r.Draft.Focus)
		a.hold(e, r.Keeper)
		a.confirm(introduce(e, r) + because(r.HasSecrets, ". A new password has to be typed again"))
	})
}

func (s *draftsScreen) discard(a *app) {
	row, session := s.rows[s.selected], a.session
	a.push(&question{
		heading: fmt.Sprintf("Discard draft %d?", row.Number), verb: "discard",
		text: fmt.Sprintf("It holds %s to %s. This cannot be undone.", text.Count(len(row.Differences), "change"), row.Name()),
		then: func() {
			load(a, "Discarding", func(ctx context.Context) (int64, error) {
				return row.Number, session.Store.DiscardDraft(ctx, session.Scope(), row.Number)
			}, func(int64) {
				s.reload(a, func() {
					if len(s.rows) == 0 && s.declined != nil {
						s.back(a)
					}
				})
			})
		},
	})
}
