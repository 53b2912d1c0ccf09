package hierarchy

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/testing/fonds"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

type desk struct {
	*fonds.Archive
	*Reader
	t      testing.TB
	engine *bulk.Engine
}

// plain has none of the catalogue's short cuts, as a Cora has not.
type plain struct {
	client.Repository
	client.ReferrerLister
}

func newDesk(t testing.TB) *desk {
	a := fonds.Open(t)
	return deskOn(t, a, a)
}

func deskOn(t testing.TB, a *fonds.Archive, repository client.Repository) *desk {
	s := &session.Session{Profile: config.Profile{Name: "fonds"}, Repository: repository, Store: store.In(t.TempDir()), LocalUser: "tester"}
	t.Cleanup(func() { _ = s.Store.Close() })
	d := &desk{Archive: a, t: t}
	var err error
	d.engine, err = bulk.New(t.Context(), s, bulk.DefaultParallel)
	d.must(err)
	d.Reader = NewReader(s, d.engine.Types)
	return d
}

func (d *desk) must(err error) {
	d.t.Helper()
	if err != nil {
		d.t.Fatal(err)
	}
}

func (d *desk) wantOutline(tops []*Node, depth int, want string) {
	d.t.Helper()
	var lines []string
	d.must(d.Walk(d.t.Context(), tops, depth, func(n *Node, depth int) error {
		lines = append(lines, strings.Repeat("-", depth)+n.Title)
		return nil
	}))
	if got := strings.Join(lines, " "); got != want {
		d.t.Errorf("the tree is %s\n       want %s", got, want)
	}
}

func (d *desk) planMove(id, parent string) save.Plan {
	r := d.Stored(id)
	moved, err := r.TypeIn(d.types).WithParent(r.Content, parent)
	d.must(err)
	return save.Prepare(r.TypeIn(d.types), &r, moved)
}

func (d *desk) wantCycle(err error, path string) {
	d.t.Helper()
	if _, is := errors.AsType[*schema.ValueError](err); !is || !strings.Contains(err.Error(), "cycle: "+path+" (") {
		d.t.Errorf("got %v, want the cycle %s", err, path)
	}
}

func TestTheTreeIsInTheOrderOfCodesAndHasOrphansForRoots(t *testing.T) {
	t.Parallel()
	a := fonds.Open(t)
	a.Force(a.Add(`{"title":"Stray"}`), "unit/99")
	for _, repository := range []client.Repository{a, plain{a, a}} {
		d := deskOn(t, a, repository)
		roots, err := d.Roots(t.Context())
		d.must(err)
		d.wantOutline(roots, AllLevels, "Estate -Letters --To Anna --To Berta --Envelope -Maps Parish Stray")
		d.wantOutline(roots, 1, "Estate -Letters -Maps Parish Stray")
	}
}

func TestAParentOfAnotherTypeIsARoot(t *testing.T) {
	t.Parallel()
	a := fonds.Open(t)
	add := func(typeName, properties, content string) string {
		definition := jsonschema.Compile(record.MustParse(`{"type":"object","properties":{`+properties+`}}`), jsonschema.Options{})
		err := a.PutSchema(t.Context(), typeName, definition)
		r, createErr := a.Create(t.Context(), typeName, record.MustParse(content), client.WriteOptions{})
		if err = errors.Join(err, createErr); err != nil {
			t.Fatal(err)
		}
		return r.ID
	}
	box := add("Box", ``, `{"title":"Box"}`)
	add("Print", `"partOf":{"type":"string","cordra":{"type":{"handleReference":{"types":[]}}}}`, `{"title":"Print","partOf":"`+box+`"}`)
	d := deskOn(t, a, a)
	roots, err := d.Roots(t.Context())
	d.must(err)
	d.wantOutline(roots, 1, "Estate -Letters -Maps Parish Box -Print")
}

func TestAnOldCycleEndsEveryWalkAndIsFoundOnce(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.Force(fonds.Estate, fonds.ToAnna)
	d.Force(fonds.Parish, fonds.Parish)
	path, err := d.PathTo(t.Context(), fonds.Maps)
	d.must(err)
	if len(path.Nodes) != 4 || !path.IsCycle {
		t.Errorf("the path is %+v", path)
	}
	d.wantOutline(path.Nodes[:1], AllLevels, "Letters -To Anna --Estate ---Maps -To Berta -Envelope")

	check := func(ids []string, want ...string) {
		t.Helper()
		var found []string
		_, err := d.engine.Check(t.Context(), bulk.Selection{IDs: ids}, func(f bulk.Finding) error {
			found = append(found, fmt.Sprint(f.Kind, " ", f.ID, " ", strings.TrimPrefix(f.Message, "It is part of itself: ")))
			return nil
		})
		if err != nil || !slices.Equal(found, want) {
			t.Errorf("among %v, check finds %q, %v", ids, found, err)
		}
	}
	check(nil, "cycle unit/1 Estate › Letters › To Anna › Estate", "cycle unit/7 Parish › Parish")
	check([]string{fonds.Letters}, "cycle unit/2 Letters › To Anna › Estate › Letters")
	check([]string{fonds.Maps})

	// It is no obstacle to a move below it.
	_, err = d.engine.Saver.Commit(t.Context(), d.planMove(fonds.Maps, fonds.ToBerta), save.Options{})
	d.must(err)
}

// meeting does something between the check of a move of Maps and its write.
type meeting struct {
	*fonds.Archive
	before func()
}

func (m *meeting) Update(ctx context.Context, base client.Record, content *record.Node, options client.WriteOptions) (client.Record, error) {
	if base.ID == fonds.Maps {
		m.before()
	}
	return m.Archive.Update(ctx, base, content, options)
}

func TestOfTwoMovesAtOnceThatMakeACycleOneIsRefused(t *testing.T) {
	t.Parallel()
	m := &meeting{Archive: fonds.Open(t)}
	d := deskOn(t, m.Archive, m)
	second, outcome := d.planMove(fonds.Parish, fonds.Maps), make(chan error, 1)
	m.before = func() {
		hasCome := make(chan struct{})
		come := sync.OnceFunc(func() { close(hasCome) })
		go func() {
			defer come()
			_, err := d.engine.Saver.Commit(client.WithProgress(t.Context(), func(client.Progress) { come() }), second, save.Options{Force: true})
			outcome <- err
		}()
		<-hasCome
	}
	_, err := d.engine.Saver.Commit(t.Context(), d.planMove(fonds.Maps, fonds.Parish), save.Options{})
	d.must(err)
	d.wantCycle(<-outcome, "Parish › Maps › Parish")
	d.WantParent(fonds.Parish, "")
}

func TestCodeAfter(t *testing.T) {
	for code, want := range map[string]string{"F1/A/9": "F1/A/10", "K 009": "K 010", "F1/A": "", "": "", "99999999999999999999": "100000000000000000000"} {
		if got := CodeAfter(code); got != want {
			t.Errorf("after %q comes %q, want %q", code, got, want)
		}
	}
}

// BenchmarkLargeFonds has ten series of 10,000 items each.
func BenchmarkLargeFonds(b *testing.B) {
	d := newDesk(b)
	var series, item string
	for s := range 10 {
		series = d.Add(`{"title":"Series","referenceCode":"F2/%d","parent":%q}`, s, fonds.Parish)
		for i := range 10_000 {
			item = d.Add(`{"title":"Item %d","referenceCode":"F2/%d/%d","level":"item","parent":%q}`, i, s, i, series)
		}
	}
	measure := func(name string, work func(context.Context) error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				d.must(work(b.Context()))
			}
		})
	}
	roots := func(ctx context.Context) error { _, err := d.Roots(ctx); return err }
	measure("first roots", roots)
	measure("roots", roots)
	measure("path", func(ctx context.Context) error { _, err := d.PathTo(ctx, item); return err })
	measure("has children", func(ctx context.Context) error { _, err := d.HasChildren(ctx, series); return err })
	measure("children", func(ctx context.Context) error { _, err := d.Children(ctx, series); return err })
	measure("walk", func(ctx context.Context) error {
		return d.Walk(ctx, []*Node{d.NodeOf(d.Stored(fonds.Parish))}, AllLevels, func(*Node, int) error { return nil })
	})
}
