package alveo

import (
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	standin "kartotek/internal/testing/standin/alveo"
)

func TestPagesOfAnySizeGiveEachHitOnce(t *testing.T) {
	c, server := start(t, standin.Options{})
	server.Add(standin.Collection{Name: "letters-2", Owner: standin.OwnerKey, Items: []*standin.Item{{Name: "a", Values: standin.Values{}}}})
	const documents = "letters/l-001/document/l-001-plain.txt letters/l-001/document/l-001.xml"
	for want, query := range map[string]client.Query{
		"letters letters-2 voices letters/l-001 letters/l-002 letters/l-003 letters-2/a voices/S1s1": {},
		"voices voices/S1s1":         {Text: "voi"},
		"letters/l-002":              {Raw: true, Text: `full_text:"the south"`},
		"voices/S1s1":                {Filters: []string{"mode:spoken"}},
		"letters/l-001 " + documents: {Text: "harbour master", Types: []string{ItemType, DocumentType}},
		documents + " letters/l-002/document/l-002-plain.txt voices/S1s1/document/S1s1.wav": {Types: []string{DocumentType}},
	} {
		for query.Limit = 1; query.Limit < 10; query.Limit++ {
			var got []string
			for query.After = ""; len(got) < 20; {
				page, err := c.Search(t.Context(), query)
				if must(t, err); len(page.Hits) > query.Limit || page.Total != -1 && page.Total != len(strings.Fields(want)) {
					t.Errorf("%+v has %d hits of %d", query, len(page.Hits), page.Total)
				}
				for _, hit := range page.Hits {
					got = append(got, hit.ID)
				}
				if query.After = page.Next; page.Next == "" {
					break
				}
			}
			if !slices.Equal(got, strings.Fields(want)) {
				t.Errorf("%+v found %v, want %s", query, got, want)
			}
		}
	}
}

func TestAPageCostsNoRequestForAnItemNorForACollectionPastIt(t *testing.T) {
	c, server := start(t, standin.Options{})
	query := client.Query{Types: []string{ItemType}, Limit: 1}
	for range 2 {
		page, err := c.Search(t.Context(), query)
		must(t, err)
		query.After = page.Next
	}
	var asked []string
	for _, request := range server.Requests() {
		if strings.HasPrefix(request.Target, "/catalog/") {
			asked = append(asked, request.Target)
		}
	}
	if !slices.Equal(asked, []string{"/catalog/search?metadata=collection_name%3Aletters"}) {
		t.Errorf("two pages took %v", asked)
	}
}

func TestURLsAndHandlesResolve(t *testing.T) {
	c := connect(t, "https://alveo.example/lab", "")
	for reference, want := range map[string]string{
		"http://alveo.example/lab/catalog/cooee/2-334.json": "cooee/2-334", "https://alveo.example/lab/catalog/cooee/": "cooee", "cooee:2-334": "cooee/2-334",
		"https://alveo.example/lab/catalog/a/B/document/%C3%A5.json": "a/B/document/å.json", "https://alveo.example/lab/catalog/cooee:4-340": "cooee/4-340",
		"https://other.example/catalog/cooee/2-334": "https://other.example/catalog/cooee/2-334", "cooee/2-334": "cooee/2-334",
	} {
		if got := c.ResolveID(reference); got != want {
			t.Errorf("%s resolves to %s, want %s", reference, got, want)
		}
	}
}

func TestSectionsShowTextAnnotationsAndItems(t *testing.T) {
	c, _ := start(t, standin.Options{})
	for id, want := range map[string]string{
		"letters/l-001": "Dear sister, the ship came in on Tuesday.\n|Start End Type Label;0 4 pos JJ;5 11 pos NN;33 40 entity date;|",
		"letters/l-003": "letters/l-003 has no primary text.|No annotations.|", "voices": "voices/S1s1",
	} {
		got := ""
		for _, section := range c.Sections(get(t, c, id)) {
			if section.Records != nil {
				ids, err := section.Records(t.Context())
				must(t, err)
				got += strings.Join(ids, ";")
				continue
			}
			text, table, err := section.Read(t.Context())
			must(t, err)
			for _, row := range table {
				text += strings.Join(row, " ") + ";"
			}
			got += text + "|"
		}
		if got != want {
			t.Errorf("%s shows %q, want %q", id, got, want)
		}
	}
}

func TestAGlobChoosesDocuments(t *testing.T) {
	for glob, want := range map[string]bool{"": true, "*.wav": true, "*.{mp3,wav}": true, "{a,b}-*.{w{a,x}v,z}": true, "*.txt": false, "*.{txt,xml}": false, "a": false} {
		if matchesGlob(glob, "a-1.wav") != want {
			t.Errorf("%q matches: %t", glob, !want)
		}
	}
}
