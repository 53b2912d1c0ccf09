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

const pageSize = 50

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

	list
	// completing counts the requests for hits that came with too little to show.
	completing int
	preview    preview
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

func newHit(ui Context, r client.Record) hit {
	recordType := r.TypeIn(ui.types())
	return hit{Record: r, title: learnTitle(ui, r), note: statusNote(recordType.Status(r.Content)), previews: recordType.Previews(r.Content)}
}

func (b *browser) awaited() *task { return &b.searching }

func (b *browser) key(ui Context, key tea.KeyMsg) {
	before := b.query.Text()
	if b.query.Key(key); b.query.Text() != before {
		b.filled = nil
		b.search(ui, typingPause, "")
	}
}

// search replaces the list, and selects a record if it is on the first page.
func (b *browser) search(ui Context, delay time.Duration, selectID string) {
	if !ui.connection().isOpen {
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
	s := ui.session()
	query.Filters = b.filterQueries()
	perform(ui, &b.searching, "Searching", func(ctx context.Context) (session.Results, error) {
		if err := pause(ctx, delay); err != nil {
			return session.Results{}, err
		}
		return s.Search(ctx, query)
	}, func(page session.Results, err error) {
		b.asked, b.hits, b.next, b.failure, b.top, b.note = query, nil, "", err, 0, page.Note
		if err != nil {
			ui.dropTypedAhead()
			if errors.Is(err, client.ErrSignIn) && ui.top() == b {
				ui.failed(err, func() { refreshAll(ui) })
			}
		}
		b.add(ui, page.Page)
		b.selected = max(b.indexOf(selectID), 0)
		b.fetchAhead(ui)
		b.countFacets(ui)
	})
}

func (b *browser) indexOf(id string) int {
	return slices.IndexFunc(b.hits, func(h hit) bool { return h.ID == id })
}

func (b *browser) add(ui Context, page client.Page) {
	b.total, b.next = page.Total, page.Next
	if page.IsCut {
		ui.say("The server pages no further; narrow the search to see the rest")
	}
	for _, r := range page.Hits {
		// A record that someone adds meanwhile pushes another onto two pages.
		if b.indexOf(r.ID) < 0 {
			b.hits = append(b.hits, newHit(ui, r))
		}
	}
}

// fetchAhead loads the next page before the selection gets there.
func (b *browser) fetchAhead(ui Context) {
	if b.next == "" || b.paging.running || b.searching.running || b.selected+b.height+pageSize/2 < len(b.hits) {
		return
	}
	query, s := b.asked, ui.session()
	query.After = b.next
	perform(ui, &b.paging, "Loading more", func(ctx context.Context) (session.Results, error) {
		return s.Search(ctx, query)
	}, func(page session.Results, err error) {
		if err != nil {
			ui.complain(err)
			return
		}
		b.add(ui, page.Page)
		b.fetchAhead(ui)
	})
}

func (b *browser) move(ui Context, step int) {
	b.moveWithin(len(b.hits), step)
	b.fetchAhead(ui)
}

// page moves the window with the selection, so that a slow line redraws once.
func (b *browser) page(ui Context, step int) {
	b.top += step * b.height
	b.move(ui, step*b.height)
}

func (b *browser) selection() (client.Record, bool) {
	if b.selected >= len(b.hits) {
		return client.Record{}, false
	}
	return b.hits[b.selected].Record, true
}

func (b *browser) refresh(ui Context) {
	current, _ := b.selection()
	b.search(ui, 0, current.ID)
}

func (b *browser) reload(ui Context) { ui.routes().connect(ui) }

func (b *browser) back(ui Context) {
	switch {
	case !isBottom(ui, b):
		ui.close(b)
	case b.query.Text() != "" || b.filled != nil:
		b.query, b.filled = forms.Buffer{}, nil
		b.refresh(ui)
	case len(b.filters) > 0:
		b.toggleFilter(ui, b.filters[len(b.filters)-1])
	case b.typeName != "":
		b.showType(ui, "")
	case len(b.marked) > 0:
		ui.push(&question{heading: "Take the marks off?", text: text.Count(len(b.marked), "record") + " will no longer be marked.", verb: "unmark", then: func() { b.unmarkAll(ui) }})
	default:
		ui.say(ui.keyed("To quit, press {app.quit}"))
	}
}

func (b *browser) toggleRaw(ui Context) {
	b.raw = !b.raw
	b.search(ui, 0, "")
}

// recordChanged keeps the list's place: searching again would lose the pages that are loaded.
func (b *browser) recordChanged(ui Context, r client.Record) {
	if at := b.indexOf(r.ID); at >= 0 {
		b.hits[at] = newHit(ui, r)
	}
}

func (b *browser) recordDeleted(ui Context, id string) {
	at := b.indexOf(id)
	if at < 0 {
		return
	}
	b.hits = slices.Delete(b.hits, at, at+1)
	b.total = max(b.total-1, -1)
	b.move(ui, 0)
	// The later pages have shifted, so carrying on from here would skip a record.
	if b.next != "" {
		b.refresh(ui)
	}
}

func openBrowser(ui Context) {
	b := &browser{}
	ui.push(b)
	b.search(ui, 0, "")
}

func (b *browser) takesText() (letters, lines bool) { return true, false }
func (b *browser) takesTextEarly()                  {}
func (b *browser) showAdded(ui Context, id string)  { b.search(ui, 0, id) }
func (b *browser) lists(id string) bool             { return b.indexOf(id) >= 0 }
func (b *browser) typed() string                    { return b.query.Text() }
func (b *browser) shownType() string                { return b.typeName }
func (b *browser) showFailure(err error)            { b.hits, b.failure = nil, err }
func (b *browser) usePlainWords()                   { b.raw, b.filled = false, nil }

func (b *browser) isCutOff() bool {
	return len(b.hits) == 0 && errors.Is(b.failure, client.ErrUnreachable)
}

func (b *browser) stop() {
	b.searching.stop()
	b.paging.stop()
}
