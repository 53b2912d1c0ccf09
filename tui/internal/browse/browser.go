// Package browse is the list of records: searching, narrowing, sorting and marking.
package browse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/app/table"
	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/internal/sieve"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

const PageSize = 50

// Browser is the list of records that match a search.
type Browser struct {
	query    forms.Buffer
	raw      bool
	typeName string // "" for all
	order    order
	// mine keeps to the records of the user's own institution.
	mine bool
	// filled stands in for the query and the type, after a search by form.
	filled *filledSearch
	// Marked are ids. They outlast a search, so that records can be gathered from several.
	Marked  []string
	filters []filter
	facets  facetPane
	// built is the form of the query builder, as it was left.
	built *record.Node
	// hasStarted is set once the repository's first view has had its turn.
	hasStarted bool

	searching, paging shell.Task
	asked             client.Query
	hits              []hit
	total             int
	next              string
	failure           error
	// note says where the hits are from, if not from the repository itself.
	note string
	// respelt is other words for a search without hits.
	respelt string

	// tested counts the records that have been tested here, for a repository that cannot answer the conditions.
	tested int

	shell.List
	// width is that of the list when it was last drawn.
	width  int
	layout layout
	// isEntering is set until there is a table to put the cursor in.
	isEntering bool
	edits      table.Edits
	draft      tableDraft
	completer  completer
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
	cells   cells
}

func newHit(ui shell.Context, r client.Record) hit {
	recordType := r.TypeIn(ui.Types())
	return hit{Record: r, title: records.LearnTitle(ui, r), note: records.StatusNote(recordType.Status(r.Content)), previews: recordType.Previews(r.Content)}
}

func (b *Browser) Awaited() *shell.Task { return &b.searching }

func (b *Browser) Key(ui shell.Context, key tea.KeyMsg) {
	before := b.query.Text()
	// No search starts with these, and other programs have taught them.
	switch typed := forms.Typed(key); {
	case before == "" && typed == "?":
		shell.ShowHelp(ui)
		return
	case before == "" && typed == "/" && !b.raw:
		return
	case key.Type != tea.KeyRight || key.Alt || !b.query.IsAtEnd():
		b.query.Key(key)
	case !b.complete(ui) && ui.Connection().IsOpen:
		b.enterCells(ui)
	}
	if b.query.Text() != before {
		b.filled = nil
		b.countValues(ui)
		b.search(ui, max(shell.TypingPause, ui.Connection().Facts.TypingPause), "")
	}
}

// BeforeKey leaves ctrl+e to readline while there is text after the cursor.
func (b *Browser) BeforeKey(_ shell.Context, key tea.KeyMsg) (isTaken bool) {
	return key.Type == tea.KeyCtrlE && !b.query.IsAtEnd() && b.query.Key(key)
}

func (b *Browser) typeQuery() (query client.Query) {
	if b.typeName != "" {
		query.Types = []string{b.typeName}
	}
	return query
}

// answer is what is found out for one search, off the model's goroutine.
type answer struct {
	session.Results
	asked   client.Query
	respelt string
	fields  []condition.Field
	// chosen are the user's own columns, if they were not known yet.
	chosen map[string][]store.Column
}

// answerTo takes the conditions out of the typed words, and searches.
func answerTo(ctx context.Context, s *session.Session, types schema.Types, query client.Query) (found answer, err error) {
	searched, typed := s.WithIndexes(session.SearchedTypes(types, query)), query.Text
	if !query.Raw && query.Form == nil {
		line := condition.ReadLine(query.Text, searched)
		query.Text, query.Where, query.Without = line.Words, line.Where, line.Without
	}
	found.asked = query
	if len(query.Where) > 0 {
		// The filters are the facets' own, and need no check.
		checked := query
		checked.Filters = nil
		if checked, err = s.CheckConditions(ctx, types, checked); err != nil {
			return found, err
		}
		found.asked.Types = checked.Types
	}
	if found.Results, err = s.Search(ctx, found.asked); err != nil {
		return found, err
	}
	if len(found.Hits)+len(query.Where)+len(query.Without) == 0 && found.Next == "" {
		found.respelt = s.Respell(ctx, query)
	}
	if len(found.Hits) == 0 && !query.Raw {
		found.respelt = cmp.Or(condition.Respelt(typed, searched), found.respelt)
	}
	found.fields = fieldsOf(found.Hits, types, searched)
	return found, nil
}

// search replaces the list, and selects a record if it is on the first page.
func (b *Browser) search(ui shell.Context, delay time.Duration, selectID string) {
	if !ui.Connection().IsOpen {
		return
	}
	b.paging.Stop()
	b.respelt = ""
	query := b.typeQuery()
	query.Text, query.Raw, query.Sort, query.Limit = b.query.Text(), b.raw, b.order.sort, PageSize
	if b.filled != nil {
		query = client.Query{Search: b.filled.form.Name, Form: b.filled.prepared, Limit: PageSize}
	}
	s, types, knowsColumns := ui.Session(), ui.Types(), b.layout.chosen != nil
	query.Filters, query.Mine = b.filterQueries(), b.mine
	shell.Perform(ui, &b.searching, "Searching", func(ctx context.Context) (answer, error) {
		if err := shell.Pause(ctx, delay); err != nil {
			return answer{asked: query}, err
		}
		found, err := answerTo(ctx, s, types, query)
		if !knowsColumns {
			found.chosen, _ = s.Store.Columns(ctx, s.Profile.Name) // the defaults do as well
		}
		return found, err
	}, func(found answer, err error) {
		b.asked, b.hits, b.next, b.failure, b.Top, b.note = found.asked, nil, "", err, 0, found.Note
		b.respelt, b.tested = found.respelt, 0
		if b.asked.Limit == 0 {
			b.asked = query
		}
		if b.layout.chosen == nil {
			b.layout.chosen = found.chosen
		}
		if err != nil && !errors.Is(err, client.ErrNeedsTerms) {
			ui.DropTypedAhead()
			if errors.Is(err, client.ErrSignIn) && ui.Top() == b {
				ui.Failed(err, func() { records.RefreshAll(ui) })
			}
		}
		if err == nil && !found.IsSorted && b.order.name != "" && b.filled == nil && ui.Connection().Facts.Unsorted {
			b.order = order{}
			ui.Say(fmt.Sprintf("This server gives its hits in its own order only. At most %d can be sorted here, by title or a field", sieve.MaxSorted))
		}
		b.completer.learn(found.fields)
		b.add(ui, found.Page)
		b.Selected = max(b.indexOf(selectID), 0)
		b.settleCells(ui)
		b.fetchAhead(ui)
		b.countFacets(ui)
	})
}

func (b *Browser) indexOf(id string) int {
	return slices.IndexFunc(b.hits, func(h hit) bool { return h.ID == id })
}

func (b *Browser) add(ui shell.Context, page sieve.Page) {
	isFirst := len(b.hits) == 0
	b.total, b.next, b.tested = page.Total, page.Next, b.tested+page.Tested
	if page.IsCut {
		ui.Say("The server pages no further; narrow the search to see the rest")
	}
	for _, r := range page.Hits {
		// A record that someone adds meanwhile pushes another onto two pages.
		if b.indexOf(r.ID) < 0 {
			b.hits = append(b.hits, newHit(ui, r))
		}
	}
	if b.tested > 0 && b.next == "" && !page.IsCut {
		b.total = len(b.hits)
	}
	// A later page of mixed hits may be the first to show that they are.
	if isFirst || b.typeName == "" && !b.isInCells(ui) && slices.ContainsFunc(page.Hits, func(r client.Record) bool { return r.Type != b.hits[0].Type }) {
		b.layOut(ui)
	}
}

// fetchAhead loads the next page before the selection gets there.
func (b *Browser) fetchAhead(ui shell.Context) {
	if b.next == "" || b.paging.Running || b.searching.Running || b.Selected+b.Height+PageSize/2 < len(b.hits) {
		return
	}
	query, s := b.asked, ui.Session()
	query.After = b.next
	shell.Perform(ui, &b.paging, "Loading more", func(ctx context.Context) (session.Results, error) {
		return s.Search(ctx, query)
	}, func(page session.Results, err error) {
		if err != nil {
			ui.Complain(err)
			return
		}
		b.add(ui, page.Page)
		b.fetchAhead(ui)
	})
}

func (b *Browser) move(ui shell.Context, step int) {
	b.MoveWithin(len(b.hits), step)
	b.fetchAhead(ui)
}

// page moves the window with the selection, so that a slow line redraws once.
func (b *Browser) page(ui shell.Context, step int) {
	b.Top = max(b.Top+step*b.Height, 0)
	b.move(ui, step*b.Height)
}

func (b *Browser) Selection() (client.Record, bool) {
	if b.Selected >= len(b.hits) {
		return client.Record{}, false
	}
	return b.hits[b.Selected].Record, true
}

func (b *Browser) Place(id string) string {
	at := b.indexOf(id)
	switch {
	case at < 0:
		return ""
	case b.total < 0:
		return fmt.Sprintf("%d of %d%s", at+1, len(b.hits), text.If(b.next != "", "+"))
	}
	return fmt.Sprintf("%d of %d", at+1, b.total)
}

func (b *Browser) Advance(ui shell.Context, step int) (id string, isEnd bool) {
	before := b.Selected
	b.move(ui, step)
	if b.Selected == before {
		return "", step < 0 || b.next == ""
	}
	return b.hits[b.Selected].ID, false
}

func (b *Browser) Refresh(ui shell.Context) {
	current, _ := b.Selection()
	b.search(ui, 0, current.ID)
}

func (b *Browser) reload(ui shell.Context) { ui.Routes().Connect(ui) }

func (b *Browser) back(ui shell.Context) {
	switch {
	case !shell.IsBottom(ui, b):
		ui.Close(b)
	case b.query.Text() != "" || b.filled != nil:
		b.query, b.filled = forms.Buffer{}, nil
		b.Refresh(ui)
	case len(b.filters) > 0:
		b.toggleFilter(ui, b.filters[len(b.filters)-1])
	case b.mine:
		b.toggleMine(ui)
	case b.typeName != "":
		b.showType(ui, "")
	case len(b.Marked) > 0:
		ui.Push(&shell.Question{Heading: "Take the marks off?", Text: text.Count(len(b.Marked), "record") + " will no longer be marked.", Verb: "unmark", Then: func() { b.UnmarkAll(ui) }})
	default:
		ui.Say(ui.Keyed("To quit, press {app.quit}"))
	}
}

func (b *Browser) toggleRaw(ui shell.Context) {
	b.raw = !b.raw
	b.search(ui, 0, "")
}

// RecordChanged keeps the list's place: searching again would lose the pages that are loaded.
func (b *Browser) RecordChanged(ui shell.Context, r client.Record) {
	if at := b.indexOf(r.ID); at >= 0 {
		b.hits[at] = newHit(ui, r)
		b.layout.fitTitle(b.hits[at].title)
	}
	b.rebase(ui, r, false)
}

func (b *Browser) RecordDeleted(ui shell.Context, id string) {
	at := b.indexOf(id)
	if at < 0 {
		return
	}
	b.hits = slices.Delete(b.hits, at, at+1)
	b.total = max(b.total-1, -1)
	b.move(ui, 0)
	if len(b.hits) == 0 {
		b.layOut(ui)
		b.settleCells(ui)
	}
	// The later pages have shifted, so carrying on from here would skip a record.
	if b.next != "" {
		b.Refresh(ui)
	}
}

func Open(ui shell.Context) {
	b := &Browser{}
	ui.Push(b)
	b.search(ui, 0, "")
}

func (b *Browser) TakesText() (letters, lines bool)      { return true, false }
func (b *Browser) TypedIn() *forms.Buffer                { return &b.query }
func (b *Browser) TakesTextEarly()                       {}
func (b *Browser) ShowAdded(ui shell.Context, id string) { b.search(ui, 0, id) }
func (b *Browser) Lists(id string) bool                  { return b.indexOf(id) >= 0 }
func (b *Browser) Typed() string                         { return b.query.Text() }
func (b *Browser) ShownType() string                     { return b.typeName }
func (b *Browser) ShowFailure(err error)                 { b.hits, b.failure, b.layout.key = nil, err, "" }
func (b *Browser) UsePlainWords()                        { b.raw, b.mine, b.filled = false, false, nil }

func (b *Browser) IsCutOff() bool {
	return len(b.hits) == 0 && errors.Is(b.failure, client.ErrUnreachable)
}

func (b *Browser) Stop() {
	b.searching.Stop()
	b.paging.Stop()
}
