package tui

import (
	"context"
	"errors"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

const (
	pageSize = 50
	// typingPause spares a server one search for each letter of a quickly typed word.
	typingPause = 60 * time.Millisecond
)

// browser is the list of records that match a search.
type browser struct {
	query    forms.Buffer
	raw      bool
	typeName string // "" for all
	order    order
	// filled stands in for the query and the type, after a search by form.
	filled *filledSearch
	// marked are ids. They outlast a search, so that records can be gathered from several.
	marked  []string
	filters []filter
	facets  facetPane
	// built is the form of the query builder, as it was left.
	built *record.Node

	searching, paging task
	asked             client.Query
	hits              []hit
	total             int
	next              string
	failure           error
	// note says where the hits are from, if not from the repository itself.
	note string

	selected, top, rows int
	preview             preview
}

// hit is a record and what the list shows of it.
type hit struct {
	client.Record
	title    string
	note     string
	previews []*schema.Slot
	// isAsked is set once the whole of a bare hit has been sent for.
	isAsked bool
}

func (a *app) newHit(r client.Record) hit {
	recordType := r.TypeIn(a.types)
	return hit{Record: r, title: a.learn(r), note: statusNote(recordType.Status(r.Content)), previews: recordType.Previews(r.Content)}
}

func (b *browser) awaited() *task { return &b.searching }

func (b *browser) key(a *app, key tea.KeyMsg) {
	before := b.query.Text()
	if b.query.Key(key); b.query.Text() != before {
		b.filled = nil
		b.search(a, typingPause, "")
	}
}

// search replaces the list, and selects a record if it is on the first page.
func (b *browser) search(a *app, delay time.Duration, selectID string) {
	if !a.isOpen {
		return
	}
	b.paging.stop()
	query := client.Query{Text: b.query.Text(), Raw: b.raw, Sort: b.order.sort, Limit: pageSize}
	if b.typeName != "" {
		query.Types = []string{b.typeName}
	}
	if b.filled != nil {
		query = client.Query{Search: b.filled.form.Name, Form: b.filled.prepared, Limit: pageSize}
	}
	s := a.session
	query.Filters = b.filterQueries()
	perform(a, &b.searching, "Searching", func(ctx context.Context) (session.Results, error) {
		if err := pause(ctx, delay); err != nil {
			return session.Results{}, err
		}
		return s.Search(ctx, query)
	}, func(page session.Results, err error) {
		b.asked, b.hits, b.next, b.failure, b.top, b.note = query, nil, "", err, 0, page.Note
		if err != nil {
			a.typedAhead = nil
			if errors.Is(err, client.ErrSignIn) && a.top() == b {
				a.failed(err, a.afterChangeOfUser)
			}
		}
		b.add(a, page.Page)
		b.selected = max(b.indexOf(selectID), 0)
		b.fetchAhead(a)
		b.countFacets(a)
	})
}

func (b *browser) indexOf(id string) int {
	return slices.IndexFunc(b.hits, func(h hit) bool { return h.ID == id })
}

func (b *browser) add(a *app, page client.Page) {
	b.total, b.next = page.Total, page.Next
	if page.IsCut {
		a.say("The server pages no further; narrow the search to see the rest")
	}
	for _, r := range page.Hits {
		// A record that someone adds meanwhile pushes another onto two pages.
		if b.indexOf(r.ID) < 0 {
			b.hits = append(b.hits, a.newHit(r))
		}
	}
}

// fetchAhead loads the next page before the selection gets there.
func (b *browser) fetchAhead(a *app) {
	if b.next == "" || b.paging.running || b.searching.running || b.selected+b.rows+pageSize/2 < len(b.hits) {
		return
	}
	query, s := b.asked, a.session
	query.After = b.next
	perform(a, &b.paging, "Loading more", func(ctx context.Context) (session.Results, error) {
		return s.Search(ctx, query)
	}, func(page session.Results, err error) {
		if err != nil {
			a.complain(err)
			return
		}
		b.add(a, page.Page)
		b.fetchAhead(a)
	})
}

func (b *browser) move(a *app, step int) {
	b.selected = max(min(b.selected+step, len(b.hits)-1), 0)
	b.fetchAhead(a)
}

// page moves the window with the selection, so that a slow line redraws once.
func (b *browser) page(a *app, step int) {
	b.top += step * b.rows
	b.move(a, step*b.rows)
}

func (b *browser) selection() (client.Record, bool) {
	if b.selected >= len(b.hits) {
		return client.Record{}, false
	}
	return b.hits[b.selected].Record, true
}

func (b *browser) refresh(a *app) {
	current, _ := b.selection()
	b.search(a, 0, current.ID)
}

func (b *browser) reload(a *app) { a.connect() }

func (b *browser) back(a *app) {
	switch {
	case a.stack[0] != b:
		a.close(b)
	case b.query.Text() != "" || b.filled != nil:
		b.query, b.filled = forms.Buffer{}, nil
		b.refresh(a)
	case len(b.filters) > 0:
		b.toggleFilter(a, b.filters[len(b.filters)-1])
	case b.typeName != "":
		b.showType(a, "")
	case len(b.marked) > 0:
		a.push(&question{heading: "Take the marks off?", text: text.Count(len(b.marked), "record") + " will no longer be marked.", verb: "unmark", then: func() { b.unmarkAll(a) }})
	default:
		a.say(a.keyed("To quit, press {app.quit}"))
	}
}

func (b *browser) toggleRaw(a *app) {
	b.raw = !b.raw
	b.search(a, 0, "")
}

// recordChanged keeps the list's place: searching again would lose the pages that are loaded.
func (b *browser) recordChanged(a *app, r client.Record) {
	if at := b.indexOf(r.ID); at >= 0 {
		b.hits[at] = a.newHit(r)
	}
}

func (b *browser) recordDeleted(a *app, id string) {
	at := b.indexOf(id)
	if at < 0 {
		return
	}
	b.hits = slices.Delete(b.hits, at, at+1)
	b.total = max(b.total-1, -1)
	b.move(a, 0)
	// The later pages have shifted, so carrying on from here would skip a record.
	if b.next != "" {
		b.refresh(a)
	}
}
