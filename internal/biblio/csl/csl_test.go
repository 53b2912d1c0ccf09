package csl

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	bt "kartotek/internal/testing/bibliotest"
	"kartotek/internal/testing/need"
)

// randomDescription has only what CSL can hold.
func randomDescription(random *rand.Rand) biblio.Description {
	word := func() string { return bt.Words(random) }
	maybe := func() string { return bt.OneOf(random, "", word()) }
	item := func() string { return strings.ReplaceAll(word(), ";", ",") }
	d := biblio.Description{
		Kind: bt.OneOf(random, slices.Sorted(maps.Keys(types))...), Title: word(), Subtitle: maybe(), Part: maybe(), Edition: maybe(),
		Places: bt.Some(random, item), Publishers: bt.Some(random, item), Languages: bt.OneOf(random, nil, []string{"ger"}),
		Issued: bt.OneOf(random, biblio.Date{}, biblio.Date{Text: "undated"}, biblio.Date{Year: "850"}, biblio.Date{Year: "1970", Month: "08", Day: "14", Text: maybe()},
			biblio.Date{Year: "1970", EndYear: "1975"}),
		Extent: bt.OneOf(random, "", "12 pages"), Dimensions: maybe(), Summary: word() + "\n\n" + word(), Notes: bt.Some(random, word), ShelfMark: maybe(),
		Subjects:    bt.Some(random, func() biblio.Subject { return biblio.Subject{Text: item()} }),
		Series:      bt.OneOf(random, nil, []biblio.Series{{Title: word(), Number: maybe()}}),
		Host:        bt.OneOf(random, biblio.Host{}, biblio.Host{Title: maybe(), Volume: maybe(), Issue: maybe(), FirstPage: "e1", LastPage: bt.OneOf(random, "", "e9")}),
		Identifiers: []biblio.Identifier{{Scheme: biblio.DOI, Value: "10.5555/<i>&amp;"}},
	}
	numbers := []biblio.Identifier{{Scheme: biblio.ISBN, Value: "978-0-306-40615-7"}, {Scheme: biblio.ISBN, Value: "080442957X"}, {Scheme: biblio.ISSN, Value: "1234-5679"}}
	if reading.IsPart(d.Kind) {
		d.Host.Identifiers = numbers
	} else {
		d.Identifiers = append(numbers, d.Identifiers...)
	}
	for _, role := range roles {
		if random.IntN(5) == 0 {
			a := bt.OneOf(random, biblio.Agent{Name: word(), IsOrganisation: true}, biblio.Agent{Family: word(), Given: maybe(), Addition: maybe()})
			a.Roles = []string{role.code}
			d.Agents = append(d.Agents, a)
		}
	}
	return d
}

func TestADescriptionComesBackAsFarAsCSLGoes(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 2))
	for range 200 {
		d := randomDescription(random)
		file, lost := bt.Write(t, NewWriter, "r1", d)
		d.Identifiers = append(d.Identifiers, biblio.Identifier{Scheme: biblio.Local, Value: "r1"})
		bt.Same(t, bt.Read(t, Read, file)[0], d)
		if lost != nil {
			t.Fatalf("lost %q", lost)
		}
	}
}

func TestOutputIsValidByTheSchema(t *testing.T) {
	schema := jsonschema.MustCompileString("csl.json", bt.Shared(t, "doi/csl-data.schema.json"))
	random := rand.New(rand.NewPCG(21, 3))
	all := []biblio.Description{{}, {Kind: "spaceship", Title: "\x00\xff"}, bt.Book()}
	for range 100 {
		all = append(all, randomDescription(random))
	}
	for _, some := range [][]biblio.Description{nil, all} {
		file, _ := bt.Write(t, NewWriter, "", some...)
		var parsed any
		if err := json.Unmarshal([]byte(file), &parsed); err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(parsed); err != nil {
			t.Fatalf("%#v", err)
		}
	}
}

func TestIdsAreUnique(t *testing.T) {
	w := &writer{uses: map[string]int{}}
	if got := []string{w.unique("a-2"), w.unique("a"), w.unique("a"), w.unique("a-3"), w.unique("")}; !slices.Equal(got, []string{"a-2", "a", "a-3", "a-3-2", "item"}) {
		t.Errorf("got %q", got)
	}
}

func TestWhatHasNoPlaceIsSaid(t *testing.T) {
	d := bt.Book()
	d.Agents[0].Roles, d.Extent, d.Rights = []string{"egr"}, "2 boxes", "Free"
	d.Identifiers = append(d.Identifiers, biblio.Identifier{Scheme: biblio.LCCN, Value: "1"})
	d.Other = []biblio.Other{{Field: "082", Label: "Dewey number", Text: "1"}}
	if _, lost := bt.Write(t, NewWriter, "r1", d); strings.Join(lost, "|") != "Dates of life|Role engraver|Extent|Identifier lccn|Rights|Dewey number" {
		t.Errorf("lost %q", lost)
	}
}

const dialect = `{"type":"book-chapter","title":["On <i>Zostera</i> &amp; CO<sub>2</sub> where a<b and c>d"],"container-title":["Sea Series","Coasts"],"volume":12,
"abstract":"<jats:title>Abstract</jats:title>\n <jats:p>One\n  <jats:italic>two</jats:italic>.</jats:p><jats:p>p &lt; 1</jats:p>",
"author":[{"family":"Berg","non-dropping-particle":"van den","given":"Jo","ORCID":"http://orcid.org/0000-0002-1825-0097","sequence":"first"},{"name":"Acme, Inc."},{"literal":"Holm, Karin E."}],
"issued":{"date-parts":[[null]]},"published":{"date-parts":[2020.0,"2"]},"published-print":{"date-parts":[[null,12]]},"indexed":{"timestamp":1},"funder":[{"name":"A fund"}]}`

func TestTheAgenciesDialects(t *testing.T) {
	aut := []string{"aut"}
	bt.Same(t, bt.Read(t, Read, dialect)[0], biblio.Description{
		Kind: biblio.Chapter, Title: "On Zostera & CO2 where a<b and c>d", Summary: "One two.\np < 1", Issued: biblio.Date{Year: "2020", Month: "02"},
		Agents: []biblio.Agent{
			{Family: "van den Berg", Given: "Jo", Roles: aut, Identifiers: []biblio.Identifier{{Scheme: biblio.ORCID, Value: "0000-0002-1825-0097"}}},
			{Name: "Acme, Inc.", IsOrganisation: true, Roles: aut}, {Family: "Holm", Given: "Karin E.", Roles: aut},
		},
		Series: []biblio.Series{{Title: "Sea Series"}}, Host: biblio.Host{Title: "Coasts", Volume: "12"},
		Other: []biblio.Other{{Field: "funder", Label: "Funders", Text: "A fund"}, {Field: "published-print", Text: "12"}},
	})
}

func TestFiles(t *testing.T) {
	for file, want := range map[string]string{
		"\uFEFF[\n{\"title\":\n\"A\"},\n7,\n{\"title\":\"B\"}]": "2 A|4 this is not a CSL item, as it has no title, name or DOI; export the references as CSL-JSON|5 B",
		"{\"title\":\"A\"}\r\n\r\n{\"title\":\"B\"}\n":          "1 A|3 B",
		"[{\"title\":\"A\"}]\n[{\"title\":\"B\"}] x":            "1 A|2 B|the JSON is broken",
		`{"message-type":"work","message":{"title":["A"]}}`:     "1 A",
		`[{"title":"A"}`: "1 A|the file is cut short",
		`[{"title":"A"},{"title":"` + "\xe5" + `"},{"title":"B"}]`: "1 A|1 the item is not in UTF-8; save the file as UTF-8|1 B",
		"@book{a, title={A}}": "the file is BibTeX, not CSL-JSON; convert it",
		"TY  - BOOK":          "the file is RIS, not CSL-JSON; import it as RIS",
	} {
		if got := bt.Outline(Read, strings.NewReader(file)); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for repeated, want := range map[string]string{"1234567,": "over the limit of 8 MiB", "[": "exceeded max depth"} {
		if got := bt.Outline(Read, bt.Endless(`[{"title":[`, repeated)); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRealFiles(t *testing.T) {
	bt.Has(t, bt.Read(t, Read, bt.Shared(t, "doi/citeproc.json"))[0], `"kind":"web page"`, `{"family":"Ross","given":"Cody","roles":["trl"]}`, `"day":"20"`, `"Malaria"`)
	bt.Has(t, bt.Read(t, Read, bt.Shared(t, "doi/crossref-csl.json"))[0], `"kind":"article"`, `"subtitle":"New data`, `"lastPage":"641"`, `"1095-9203"`, `"languages":["eng"]`, `"field":"author/affiliation"`)
}

func TestPandocReadsOursAndWeReadTheirs(t *testing.T) {
	need.FullSize(t)
	file, _ := bt.Write(t, NewWriter, "r", bt.Article(), bt.Book())
	cited := bt.Pipe(t, file, "pandoc", "-f", "csljson", "-t", "plain", "--citeproc", "--wrap=none")
	for _, piece := range []string{"öberg, åsa", "tides & <i> tags: a survey", "coastal notes 12 (3): 635–41", "visby: fyr & co"} {
		if !strings.Contains(strings.ToLower(cited), piece) {
			t.Errorf("no %q in\n%s", piece, cited)
		}
	}
	theirs := bt.Read(t, Read, bt.Pipe(t, "@book{b, title={The \\emph{Fyr}}, author={{\\\"O}berg, Eva and {Harbour Board}}, year=1950, isbn={9780306406157}}", "pandoc", "-f", "biblatex", "-t", "csljson"))
	bt.Has(t, theirs[0], `"kind":"book","title":"The fyr"`, `"family":"Öberg"`, `"name":"Harbour Board"`, `"year":"1950"`, `"9780306406157"`)
}

func FuzzRead(f *testing.F) {
	f.Add(dialect)
	written, _ := bt.Write(f, NewWriter, "r", bt.Article(), bt.Book())
	f.Add(written)
	f.Fuzz(func(t *testing.T, file string) {
		for entry, err := range Read(strings.NewReader(file)) {
			if err == nil {
				again, _ := bt.Write(t, NewWriter, "", entry.Description)
				bt.Read(t, Read, again)
			}
		}
	})
}
