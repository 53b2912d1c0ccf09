package conformance

import (
	"strings"
	"sync"

	"kartotek/client"
)

func matchesWords(f *fixture) {
	room := f.create(f.work, `{"title":"Röda rummet","note":"A novel of Stockholm","tags":["satire"]}`)
	islanders := f.create(f.work, `{"title":"Hemsöborna","note":"A novel of the archipelago"}`)
	for words, want := range map[string][]client.Record{
		"":                {room, islanders},
		"  ":              {room, islanders},
		"novel":           {room, islanders},
		"RÖDA":            {room},
		"satire":          {room},
		"novel stockholm": {room},
		"stockholm novel": {room},
		"novel archip":    {islanders},
		"hemsö":           {islanders},
		`"röda, rummet!"`: {room},
		"archip novel":    nil,
		"chipelago":       nil,
		"röda hemsöborna": nil,
		"röda OR novel":   nil,
	} {
		f.expectHits(f.works(words), want...)
	}
	typed := []rune("Röda rummet")
	for length := 2; length <= len(typed); length++ {
		f.expectHits(f.works(string(typed[:length])), room)
	}
}

func takesAnyText(f *fixture) {
	for _, words := range []string{
		`"`, `a "b`, `'`, `(`, `a)`, `[a TO`, `{`, `*`, `*a`, `a*b`, `?`, `\`, `a\`, `/a/`, `title:`, `a:b`, `-`, `-a`, `+`, `^2`, `~`,
		`AND`, `a AND`, `OR`, `NOT a`, `NEAR(a b)`, `&&`, `||`, `!`, `%`, `_`, `#&=;`, "a\tb\r\n", "\x00", "\x1b[2J", "\xff", "\u0308",
		"東京", "😀", "İΣß", strings.Repeat("a", 5000), strings.Repeat("a b-c ", 2000),
	} {
		query := f.works(words)
		for _, forgiving := range []bool{false, true} {
			query.Limit, query.Forgiving = 1, forgiving
			if _, err := f.Repository.Search(f.Context(), query); err != nil {
				f.Errorf("%.40q gave %v (forgiving: %t)", words, err, forgiving)
			}
		}
	}
}

func refusesBadRawQuery(f *fixture) {
	_, err := f.Repository.Search(f.Context(), client.Query{Text: `("`, Raw: true, Limit: 1})
	f.expectKind("a raw query that no syntax allows", err, client.ErrQuery)
}

func filtersByType(f *fixture) {
	person, work := f.create(f.person, `{"name":%q}`, f.marker), f.create(f.work, `{"title":%q}`, f.marker)
	both := []string{f.person, f.work}
	f.expectHits(client.Query{Text: f.marker}, person, work)
	f.expectHits(client.Query{Text: f.marker, Types: []string{f.person}}, person)
	f.expectHits(client.Query{Text: f.marker, Excluded: []string{f.person}}, work)
	f.expectHits(client.Query{Text: f.own(""), Types: both}, person, work)
	f.expectHits(client.Query{Text: f.own(""), Types: both, Excluded: []string{f.work}}, person)
	f.expectHits(client.Query{Types: []string{"No" + f.marker}})

	// The newest records include those that define the suite's types, where types are records.
	newest, err := f.Repository.Search(f.Context(), client.Query{Limit: 20})
	f.must(err)
	if len(newest.Hits) == 0 && newest.Next == "" {
		f.Error("a query with no words and no types found nothing")
	}
	for _, hit := range newest.Hits {
		if f.types().Of(hit.Type).System {
			f.Errorf("%s, of the system type %s, was found without being asked for", hit.ID, hit.Type)
		}
	}
}

func searchFollowsWrites(f *fixture) {
	made := f.create(f.work, `{"title":"Before"}`)
	f.expectHits(f.works("before"), made)
	f.set(made, "title", "After")
	f.expectHits(f.works("before"))
	f.expectHits(f.works("after"), made)
}

func servesGoroutines(f *fixture) {
	made := f.create(f.work, `{"title":"Shared"}`)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if refresher, ok := f.Repository.(client.Refresher); ok {
				refresher.Refresh()
			}
			if types, err := f.Repository.Types(f.Context()); err != nil || types.Of(f.work).Rules == nil {
				f.Errorf("Types gave %v, %v", types.Names(), err)
			}
			if found, err := f.Repository.Get(f.Context(), made.ID); err != nil || found.Version != made.Version {
				f.Errorf("Get gave %+v, %v", found, err)
			}
			if page, err := f.Repository.Search(f.Context(), client.Query{Text: f.own(""), Types: []string{f.work}, Limit: 5}); err != nil || len(page.Hits) != 1 {
				f.Errorf("Search gave %v, %v", ids(page.Hits), err)
			}
		})
	}
	group.Wait()
}
