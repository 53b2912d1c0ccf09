package cora

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/internal/paging"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora/coradata"
)

const (
	// defaultRows is the size of the server's pages unless it is told otherwise.
	defaultRows = 100
	// maxSearchData keeps an address below the 8 kB that the server allows for a request's head.
	maxSearchData = 6000
)

// searchForm fills in a search's data, which the server validates like a record.
type searchForm struct{ *schema.Type }

// with gives nil unless the definition has the field and allows the value there.
func (f searchForm) with(content *record.Node, path record.Path, value string) *record.Node {
	slots, err := f.Bind(content).Locate(path)
	if err != nil || len(slots) != 1 || slots[0].Field.Undefined {
		return nil
	}
	slot := slots[0]
	if slot.Field.Kind == schema.List {
		slot = slot.Repeat(0)
	}
	content = f.Prepare(slot.Set(record.NewString(value)), nil)
	if slices.ContainsFunc(f.Check(content), func(problem schema.Problem) bool {
		return problem.Severity != schema.Warning && content.At(problem.Path).Text() == value
	}) {
		return nil
	}
	return content
}

// ask gets one window from a search, with fewer rows than are wanted if the records are too large.
func (h hunt) ask(ctx context.Context, from source, start, wanted int) (*window, error) {
	definition, _ := h.SearchForm(from.search, h.typeOptions())
	form := searchForm{definition}
	terms, err := h.terms(form)
	if err != nil || terms == nil {
		return &window{start: start, rows: wanted}, err
	}
	terms = h.withinUnits(form, terms)
	for {
		data, rows := form.paged(terms, start, wanted)
		_, fewer := form.paged(terms, start, paging.Shrink(rows))
		limit := int64(transport.DefaultLimit)
		if fewer < rows {
			limit = paging.MaxBytes
		}
		found, err := h.askFor(ctx, from, form, data, limit)
		if errors.Is(err, transport.ErrTooLarge) && fewer < rows {
			wanted = fewer
			continue
		}
		if err != nil {
			return nil, err
		}
		found.start, found.rows, found.isRanked = start, rows, isRanked(terms)
		if next := start + rows; next <= found.total {
			found.unreachable = form.with(data, record.Path{"start"}, strconv.Itoa(next)) == nil
			if !found.unreachable {
				found.next = next
			}
		}
		return found, nil
	}
}

var lonePrefix = text.Pattern(`^[\pL\pN\pM]*\*+$`)

// isRanked is false if all hits have the same score, as Solr gives those of a prefix.
func isRanked(terms *record.Node) bool {
	return slices.ContainsFunc(terms.At(record.Path{"include", "includePart"}).Children(), func(term *record.Node) bool {
		return !lonePrefix().MatchString(term.Text())
	})
}

func (h hunt) askFor(ctx context.Context, from source, form searchForm, data *record.Node, limit int64) (*window, error) {
	search := fetching(recordsPath+"searchResult/"+transport.EscapeSegment(from.search), listJSON)
	search.Query = (url.Values{"searchData": {coradata.ToJSON(data).Compact()}})
	if len(search.Query.Encode()) > maxSearchData {
		return nil, client.Errorf(client.ErrQuery, "the search is too long for the server; shorten it")
	}
	search.Limit = limit
	got, err := h.call(ctx, search)
	if err != nil {
		return nil, err
	}
	list := parse(got.Reply).Member("dataList")
	total, err := strconv.Atoi(list.Member("totalNo").Text())
	if !got.OK() || err != nil {
		return nil, h.searchFailure(got, from, objects(form.Type, data))
	}
	return &window{hits: envelopesIn(list, got.to), total: max(total, 0), bytes: len(got.Body)}, nil
}

func envelopesIn(list *record.Node, to *pass) []envelope {
	var all []envelope
	for _, entry := range list.Member("data").Children() {
		if read, ok := readEnvelope(entry); ok {
			read.to = to
			all = append(all, read)
		}
	}
	return all
}

// terms gives nil if the search has no way to take the words, and so cannot find them.
func (h hunt) terms(form searchForm) (*record.Node, error) {
	query := h.query
	asking := func(value string) *record.Node { return form.with(form.New(), h.FreeTextPath(form.Name), value) }
	switch {
	case query.Form != nil && query.Form.At(record.Path{"include", "includePart"}).Len() > 0:
		if problems := unsendable(query.Form, nil); len(problems) > 0 {
			return nil, client.Errorf(client.ErrQuery, "%s", problems[0])
		}
		return query.Form.WithoutMember("start").WithoutMember("rows"), nil
	case h.FreeTextPath(form.Name) == nil:
		return nil, client.Errorf(client.ErrQuery, "this search needs at least one field to be filled in")
	case query.Raw && strings.Trim(query.Text, "*") != "":
		if data := asking(strings.Join(strings.Fields(query.Text), " ")); data != nil {
			return data, nil
		}
		return nil, client.Errorf(client.ErrQuery, "the search %s does not allow that length, or some of those characters; change the query, or search for plain words", form.Name)
	}
	plain := h.phrase(query.Text, func(value string) bool { return asking(value) != nil })
	if plain == "" {
		return nil, nil
	}
	return asking(plain), nil
}

// paged adds start and rows where the definition has them, and says how many rows will come.
func (f searchForm) paged(data *record.Node, start, wanted int) (paged *record.Node, rows int) {
	sizes := []int{wanted, 1000, 250, defaultRows, 50, 25, 10, 5}
	paged = f.with(data, record.Path{"start"}, strconv.Itoa(start))
	if paged == nil {
		// One window is all there will be.
		sizes = sizes[1:]
	} else {
		sizes = slices.DeleteFunc(sizes, func(size int) bool { return size > wanted })
	}
	paged = cmp.Or(paged, data)
	for _, size := range sizes {
		if sized := f.with(paged, record.Path{"rows"}, strconv.Itoa(size)); sized != nil {
			return sized, size
		}
	}
	return paged, defaultRows
}

var badSyntax = text.Pattern(`(?i)syntax|cannot parse|undefined field|invalid (number|date|boolean)|too (many|complex)`)

func (h hunt) searchFailure(got answer, from source, expected bool) error {
	reason := withoutPreamble(got.message())
	switch {
	case got.Status == http.StatusInternalServerError && badSyntax().MatchString(reason) && (h.query.Raw || h.query.Form != nil):
		return client.Errorf(client.ErrQuery, `the server cannot read this as a Lucene query; close every quote and bracket, and put \ before one that is meant as text, or search for plain words`)
	case got.Status == http.StatusBadRequest && reason != "" && expected:
		return client.Errorf(client.ErrQuery, "the server refused the search: %s", readComplaints(reason)[0].account())
	case got.isMissing(), got.Status == http.StatusBadRequest && reason != "":
		return client.Errorf(errSearchChanged, "%w", h.failure(got, "run the search "+from.search))
	}
	return h.failure(got, "search "+strings.Join(from.recordTypes, ", "))
}
