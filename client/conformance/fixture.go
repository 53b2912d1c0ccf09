package conformance

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

// fixture is one case's repository, with the suite's two types in it.
type fixture struct {
	*testing.T
	Subject
	person, work string
	// marker is a word that no record of anyone else's holds.
	marker string
}

func newFixture(t *testing.T, subject Subject) *fixture {
	f := &fixture{T: t, Subject: subject, marker: "k" + strings.ToLower(rand.Text()[:12])}
	if subject.Fixed != nil {
		f.person, f.work = subject.Fixed.Person, subject.Fixed.Work
		return f
	}
	f.person = subject.AddType("Person", personSchema)
	f.work = subject.AddType("Work", workSchema)
	return f
}

// writer gives a capability that writes, or skips the case.
func writer[T any](f *fixture) T {
	f.Helper()
	if reason := f.facts().ReadOnly; reason != "" {
		f.Skipf("the repository is read-only: %s", reason)
	}
	return capability[T](f)
}

func capability[T any](f *fixture) T {
	f.Helper()
	able, ok := f.Repository.(T)
	if !ok {
		f.Skipf("the repository is no %s", reflect.TypeFor[T]().Name())
	}
	return able
}

func (f *fixture) has(ability Ability) bool { return !slices.Contains(f.Lacks, ability) }

func (f *fixture) need(ability Ability) {
	f.Helper()
	if !f.has(ability) {
		f.Skipf("the repository lacks %s", ability)
	}
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) facts() client.Facts {
	f.Helper()
	facts, err := f.Repository.Describe(f.Context())
	f.must(err)
	return facts
}

func (f *fixture) types() schema.Types {
	f.Helper()
	types, err := f.Repository.Types(f.Context())
	f.must(err)
	return types
}

func content(format string, args ...any) *record.Node {
	return record.MustParse(fmt.Sprintf(format, args...))
}

// nextMillisecond keeps two writes from getting the same stamp.
func nextMillisecond() { time.Sleep(2 * time.Millisecond) }

// tryCreate makes a record as the save path would, and deletes it when the case ends.
func (f *fixture) tryCreate(typeName string, node *record.Node, options client.WriteOptions) (client.Record, error) {
	f.Helper()
	nextMillisecond()
	made, err := writer[client.Creator](f).Create(f.Context(), typeName, f.prepareNew(typeName, node), options)
	if deleter, ok := f.Repository.(client.Deleter); ok && err == nil && !options.DryRun && !f.isPermanent(typeName) {
		f.Cleanup(func() {
			if err := deleter.Delete(context.Background(), made.ID); err != nil && !errors.Is(err, client.ErrNotFound) {
				f.Errorf("%s was left behind: %v", made.ID, err)
			}
		})
	}
	return made, err
}

func (f *fixture) prepareNew(typeName string, node *record.Node) *record.Node {
	f.Helper()
	return f.types().Of(typeName).Creating().Prepare(f.native(typeName, node), nil)
}

func (f *fixture) tryUpdate(base client.Record, node *record.Node, options client.WriteOptions) (client.Record, error) {
	f.Helper()
	if f.Fixed != nil {
		node = f.native(base.Type, node)
		if f.Fixed.Keep != nil {
			node = f.Fixed.Keep(node, base.Content)
		}
		node = base.TypeIn(f.types()).Prepare(node, base.Content)
	}
	return writer[client.Updater](f).Update(f.Context(), base, node, options)
}

func (f *fixture) create(typeName, format string, args ...any) client.Record {
	f.Helper()
	made, err := f.tryCreate(typeName, content(format, args...), client.WriteOptions{})
	f.must(err)
	return made
}

// set changes one member of a record to a text.
func (f *fixture) set(base client.Record, member, value string) client.Record {
	f.Helper()
	nextMillisecond()
	stored, err := f.tryUpdate(base, f.plain(base.Content).WithMember(member, record.NewString(value)), client.WriteOptions{})
	f.must(err)
	return stored
}

func (f *fixture) get(id string) client.Record {
	f.Helper()
	found, err := f.Repository.Get(f.Context(), id)
	f.must(err)
	return found
}

// maxPages ends a search whose pages never do.
const maxPages = 100

// search follows a query to its last page, and checks each page's size and total.
func (f *fixture) search(query client.Query) []client.Record {
	f.Helper()
	if query.Limit == 0 {
		query.Limit = 50
	}
	var hits []client.Record
	var totals []int
	for range maxPages {
		page, err := f.Repository.Search(f.Context(), query)
		if err != nil {
			f.Fatalf("%+v: %v", query, err)
		}
		if len(page.Hits) > query.Limit {
			f.Errorf("%+v: a page has %d hits", query, len(page.Hits))
		}
		hits, totals = append(hits, page.Hits...), append(totals, page.Total)
		query.After = page.Next
		if page.Next != "" {
			continue
		}
		if slices.ContainsFunc(totals, func(total int) bool { return total != -1 && total != len(hits) }) {
			f.Errorf("%+v: %d hits, but the pages gave the totals %v", query, len(hits), totals)
		}
		return hits
	}
	f.Fatalf("%+v: no end after %d pages", query, maxPages)
	return nil
}

// works is a query among the case's own works.
func (f *fixture) works(words string) client.Query {
	return client.Query{Text: f.own(words), Types: []string{f.work}}
}

func (f *fixture) expectHits(query client.Query, want ...client.Record) {
	f.Helper()
	got, wanted := slices.Sorted(slices.Values(ids(f.search(query)))), slices.Sorted(slices.Values(ids(want)))
	if !slices.Equal(got, wanted) {
		f.Errorf("%+v found %v, want %v", query, got, wanted)
	}
}

func ids(records []client.Record) []string {
	all := make([]string, len(records))
	for i, r := range records {
		all[i] = r.ID
	}
	return all
}

func (f *fixture) expectKind(what string, err, kind error) {
	f.Helper()
	if !errors.Is(err, kind) {
		f.Errorf("%s gave %v, want an error of the kind %q", what, err, kind)
	}
}
