package local

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/cora"
)

func (s shelf) allTypes() schema.Types {
	s.Helper()
	types, err := s.Types(s.Context())
	must(s, err)
	return types
}

func (s shelf) expectValid(r client.Record) {
	s.Helper()
	s.expectValidAs(s.allTypes().Of(r.Type), r)
}

func (s shelf) expectValidAs(t *schema.Type, r client.Record) {
	s.Helper()
	for _, problem := range t.Verdict(r.Content) {
		if problem.Severity != schema.Warning {
			s.Errorf("%s, a %s: %s: %s", r.ID, r.Type, problem.Path, problem.Message)
		}
	}
}

func (s shelf) expectReferrers(id string, want ...string) {
	s.Helper()
	got, err := s.Referrers(s.Context(), id)
	must(s, err)
	count, err := s.CountReferrers(s.Context(), id)
	if !slices.Equal(got, want) || count != len(want) || err != nil {
		s.Errorf("%s is linked from %v, counted as %d (%v), want %v", id, got, count, err, want)
	}
}

func TestCoraContentIsKept(t *testing.T) {
	s := newCoraShelf(t)
	sent := record.NewGroup(
		record.NewString(" Carta\tmarina\r\no\u0308 ").Named("title"),
		record.NewString("007").Named("unknown").WithAttr("lang", "swe").WithRepeatID("x7"),
		record.NewString("").Named("unknown"), record.NewGroup().Named("empty"),
	).Named("map")
	made, err := s.Create(t.Context(), "map", sent, client.WriteOptions{})
	must(t, err)
	read := openShelf(t, s.path).get("map/1").Content
	if !record.Equal(read, made.Content) || !record.Equal(read.WithoutMember("recordInfo"), sent) || read.Name() != "map" {
		t.Errorf("it became %s", read.Compact())
	}
	_, err = s.Create(t.Context(), "map", record.MustParse(`{"title":"x"}`), client.WriteOptions{})
	expectRefusal(t, err, "", "not in the format of map")
}

func TestRecordInfoIsFilledIn(t *testing.T) {
	s := newCoraShelf(t)
	s.user = "Åsa Berg"
	made := s.addMap("chart", "Carta marina", tag("recordInfo", tag("id", "77")))
	s.expectValid(made)
	info := cora.InfoOf(made.Content)
	if made.ID != "map/1" || made.Definition != s.allTypes().Of("chart") || info.ID != "1" || info.RecordType != "map" || info.ValidationType != "chart" || info.CreatedBy != "asa-berg" {
		t.Errorf("%s has %+v", made.ID, info)
	}

	const longAgo = "1539-01-01T00:00:00.000000Z"
	since := func(r client.Record) string { return r.Content.Member("recordInfo", "tsVisibility").Text() }
	_, err := s.db.Exec(`UPDATE records SET content = replace(content, ?, ?)`, since(made), longAgo)
	must(t, err)
	s.user = "Ω"
	changed, err := s.setInfo("map/1", "id", "2")
	must(t, err)
	s.expectValid(changed)
	if now := cora.InfoOf(changed.Content); now.ID != "1" || now.CreatedBy != "asa-berg" || now.UpdatedBy != "local" || since(changed) != longAgo {
		t.Errorf("an update gave %+v, visible since %s", now, since(changed))
	}
	published, err := s.setInfo("map/1", "visibility", "published")
	if err != nil || since(published) != cora.InfoOf(published.Content).Updated {
		t.Errorf("it is published since %s (%v)", since(published), err)
	}
}

func TestCoraIDs(t *testing.T) {
	s := newCoraShelf(t)
	must(t, s.Delete(t.Context(), s.addMap("map", "Gone").ID))
	if id := s.addMap("chart", "Kept").ID; id != "map/2" {
		t.Errorf("the second map is %s", id)
	}
	for _, id := range []string{"10", "9", "1", "01"} {
		must(t, s.addMaker(id, "Olaus"))
	}
	for id, message := range map[string]string{"9": "is taken by maker/9", " ": "is missing", "a/b": "slash", "a\x1b": "control"} {
		expectRefusal(t, s.addMaker(id, "Other"), "recordInfo/id", message)
	}
	if got := s.find(client.Query{Text: "olaus", Sort: client.Sort{By: client.ByID}}); !slices.Equal(got, []string{"maker/01", "maker/1", "maker/9", "maker/10"}) {
		t.Errorf("the order of ids is %v", got)
	}
	s.define("Mäker", `{}`)
	if id := s.add("Mäker", `{}`).ID; id != "maker/2" {
		t.Errorf("the first free id is %s", id)
	}
	must(t, s.putPool("[-.:0-9A-Za-z]+", "[a-z]+:[0-9]+"))
	if id := s.addMap("map", "Prefixed").ID; id != "map/map:3" {
		t.Errorf("a definition that wants a prefix got %s", id)
	}
}

func TestCoraLinks(t *testing.T) {
	s := newCoraShelf(t)
	_, err := s.tryMap("map", "Atlas", link("partOf", "map/9"))
	expectRefusal(t, err, "partOf", "map/9, which is not in this catalogue")
	must(t, s.addMaker("ourselves", "Olaus"))
	_, err = s.tryMap("map", "Atlas", link("partOf", "maker/ourselves"))
	expectRefusal(t, err, "partOf", "choose a record of the type map")

	s.addMap("chart", "Atlas", link("scan", "binary/1"), link("publisher", "maker/ourselves"))
	s.addMap("map", "Sheet", link("partOf", "map/1"))
	s.define("Note", `{"properties": {"on": {"type": "string", "cordra": {"type": {"handleReference": {"types": ["chart"]}}}}}}`)
	s.add("Note", `{"on":"map/1"}`)
	s.expectReferrers("map/1", "map/2", "note/1")
	for _, outside := range []string{"binary/1", "maker/ourselves", "user/tester", "recordType/map"} {
		s.expectReferrers(outside)
	}
	s.finds("atlas", "map/1", "note/1", "map/2")
}

func TestTrash(t *testing.T) {
	s := newCoraShelf(t)
	s.addMap("map", "Atlas", tag("recordInfo", tag("visibility", "published")))
	s.addMap("map", "Sheet", link("partOf", "map/1"))
	_, err := s.setInfo("map/1", "inTrashBin", "true")
	if expectError(t, err, "while it is linked to from map/2"); !errors.Is(err, client.ErrForbidden) {
		t.Errorf("the refusal is a %T", err)
	}
	for _, id := range []string{"map/2", "map/1"} {
		trashed, err := s.setInfo(id, "inTrashBin", "true")
		if status := s.allTypes().Of("map").Status(trashed.Content); err != nil || !status.Trashed || status.Published {
			t.Errorf("%s became %+v (%v)", id, status, err)
		}
	}
	_, err = s.setInfo("map/2", "inTrashBin", "false")
	must(t, err)
	s.expectReferrers("map/1", "map/2")
}

func TestFamiliesInSearchesAndChangesOfType(t *testing.T) {
	s := newCoraShelf(t)
	base := s.addMap("map", "Atlas")
	s.addMap("map", "Sheet")
	s.add("Book", `{}`)
	changed, err := s.Update(t.Context(), base, base.Content, client.WriteOptions{Type: "chart"})
	if err != nil || changed.ID != "map/1" || s.get("map/1").Type != "chart" || cora.InfoOf(changed.Content).ValidationType != "chart" {
		t.Fatalf("it became %+v (%v)", changed, err)
	}
	for _, c := range []struct {
		query client.Query
		want  []string
	}{
		{client.Query{Types: []string{"map"}}, []string{"map/1", "map/2"}},
		{client.Query{Types: []string{"Chart"}}, []string{"map/1"}},
		{client.Query{Types: []string{"chart"}, Text: "atl"}, []string{"map/1"}},
		{client.Query{Excluded: []string{"map"}}, []string{"book/1"}},
	} {
		if got := s.find(c.query); !slices.Equal(got, c.want) {
			t.Errorf("%+v found %v, want %v", c.query, got, c.want)
		}
	}
	for id, newType := range map[string]string{"map/1": "maker", "book/1": "Person"} {
		_, err = s.Update(t.Context(), s.get(id), s.get(id).Content, client.WriteOptions{Type: newType})
		expectError(t, err, "another kind of record")
	}
}

func TestCoraValuesSortAsNumbers(t *testing.T) {
	s := newCoraShelf(t)
	s.addMap("map", "Large", tag("scale", "1000"))
	s.addMap("map", "Small", tag("scale", "200"))
	if got := s.find(client.Query{Sort: client.Sort{By: client.ByPath, Path: record.Path{"scale"}}}); !slices.Equal(got, []string{"map/2", "map/1"}) {
		t.Errorf("the order is %v", got)
	}
}

func TestBothLanguages(t *testing.T) {
	s := newCoraShelf(t)
	made := s.addMap("map", "Atlas", tag("area", "sea"))
	for _, words := range []string{"hav", "ocean", "sea"} {
		s.finds(words, "map/1")
	}
	s.finds("unpublished")
	s.finds("tester")
	swedish, err := Open(t.Context(), s.path, Options{Language: "sv"})
	must(t, err)
	t.Cleanup(func() { must(t, swedish.Close()) })
	label := func() string {
		return shelf{t, swedish}.allTypes().Of("map").Bind(made.Content).Nearest(record.Path{"area"}).Display(nil)
	}
	first := label()
	if swedish.SetLanguage("en"); first != "Hav" || label() != "Ocean" {
		t.Errorf("the label was %s, then %s", first, label())
	}
}

func TestPoolIsReplacedAndReadOnlyWhenNeeded(t *testing.T) {
	s := newCoraShelf(t)
	before := s.addMap("map", "Atlas", tag("area", "sea"))
	other := openShelf(t, s.path)
	other.finds("ocean", "map/1")
	other.add("Book", `{}`)
	if len(other.compiled.pools) > 0 {
		t.Error("the pool was read with no need")
	}
	other.allTypes()

	names, err := s.PutPool(t.Context(), testPool(t, "Ocean", "Waters", `"chart"`, `"plan"`), true)
	if err != nil || !slices.Equal(names, []string{"maker", "map", "plan"}) || len(s.allTypes()) != 5 {
		t.Errorf("a dry run gave %v and left %v (%v)", names, s.allTypes().Names(), err)
	}
	s.finds("waters")
	must(t, s.putPool("Ocean", "Waters"))
	s.finds("ocean")
	s.finds("waters", "map/1")
	other.addMap("map", "Sheet", tag("area", "sea"))
	s.finds("waters", "map/2", "map/1")
	var pools int
	if err := s.db.QueryRow(`SELECT count(*) FROM pools`).Scan(&pools); err != nil || pools != 1 || s.get("map/1").Version != before.Version {
		t.Errorf("there are %d pools, and the version is %s (%v)", pools, s.get("map/1").Version, err)
	}
}

func TestBadPoolsAreRefused(t *testing.T) {
	s := newCoraShelf(t)
	s.addMap("chart", "Atlas")
	expectError(t, s.putPool(`"chart"`, `"book"`), "it has a type book and this catalogue has a JSON Schema type Book")
	expectError(t, s.putPool(`"map"`, `"person"`), "JSON Schema type Person")
	expectError(t, s.putPool(`"map"`, `"atlas"`), "its chart is a kind of atlas")
	expectError(t, s.putPool(`"id","value":"mapGroup"`, `"id","value":"lost"`), "mapGroup is missing")
	expectError(t, s.PutSchema(t.Context(), "Chart", compile(`{}`)), "taken by a Cora type")
	_, err := s.PutPool(t.Context(), strings.NewReader("{}\n"), false)
	expectError(t, err, "line 1")
	if got := s.allTypes().Names(); !slices.Equal(got, []string{"Book", "Person", "chart", "maker", "map"}) {
		t.Errorf("the types became %v", got)
	}

	_, err = s.db.Exec(`UPDATE pools SET definitions = x'00'`)
	must(t, err)
	s.Refresh()
	_, err = s.Types(t.Context())
	expectError(t, err, "is damaged; add its pool again")
	must(t, s.putPool())
	s.expectValid(s.get("map/1"))
}
