package ris

import (
	"strings"
	"testing"
	"unicode/utf8"

	"kartotek/internal/biblio"
	bt "kartotek/internal/testing/bibliotest"
)

const chapter = `Provider: a database

TY  - CHAP
T1  - Tides of the
      Baltic
A1  - Öberg, Åsa
AU  - Harbour Board,
A2  - Lind, Per, Jr.
T2  - Coasts
PY  - 1970///
DA  - 1970/8/14/
SP  - 635-641
SN  - 0-306-40615-2 (pbk.); 12345679
DO  - https://doi.org/10.5555/a%3Cb
KW  - tides
seas
LA  - Swedish
M3  - Survey
`

func TestAChapterWithAnyLineEndsAndNoER(t *testing.T) {
	for _, end := range []string{"\n", "\r\n", "\r"} {
		bt.Same(t, bt.Read(t, Read, "\uFEFF"+strings.ReplaceAll(chapter, "\n", end))[0], biblio.Description{
			Kind: biblio.Chapter, Title: "Tides of the Baltic", Languages: []string{"swe"}, Issued: biblio.Date{Year: "1970", Month: "08", Day: "14"},
			Agents: []biblio.Agent{
				{Family: "Öberg", Given: "Åsa", Roles: []string{"aut"}},
				{Name: "Harbour Board", IsOrganisation: true, Roles: []string{"aut"}},
				{Family: "Lind", Given: "Per", Addition: "Jr.", Roles: []string{"edt"}},
			},
			Host: biblio.Host{Title: "Coasts", FirstPage: "635", LastPage: "641", Identifiers: []biblio.Identifier{
				{Scheme: biblio.ISBN, Value: "0-306-40615-2"}, {Scheme: biblio.ISSN, Value: "1234-5679"},
			}},
			Subjects:    []biblio.Subject{{Text: "tides"}, {Text: "seas"}},
			Identifiers: []biblio.Identifier{{Scheme: biblio.DOI, Value: "10.5555/a<b"}},
			Other:       []biblio.Other{{Field: "M3", Label: "Type of work", Text: "Survey"}},
		})
	}
}

func TestFiles(t *testing.T) {
	for file, want := range map[string]string{
		"TY  - BOOK\nTI  - A\nTY - BOOK\nBT - B\nER -\n\uFEFFTY  - GEN\nER  -": "1 A|3 B|6 the record is empty",
		"TY  - BOOK\nTI  - \xe5\nER  -\nTY  - BOOK\nTI  - B":                   "1 line 2 is not in UTF-8; save the file as UTF-8|4 B",
		"% references\n@article{a,\n title={A}}":                               "the file is BibTeX, not RIS; convert it",
		"PMID- 1\nTI  - A":                                                     "the file is an export in the format of EndNote, PubMed",
		`[{"title":"A"}]`:                                                      "the file is JSON, not RIS",
	} {
		if got := bt.Outline(Read, strings.NewReader(file)); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, c := range [][3]string{
		{"TY  - BOOK\nTI  - ", "words ", "over the limit of 8 MiB"},
		{"TY  - BOOK\nN1  - ", strings.Repeat("a", 500) + "\n", "over the limit of 8 MiB"},
		{"", "a,b\n", "no record in RIS"},
	} {
		if got := bt.Outline(Read, bt.Endless(c[0], c[1])); !strings.Contains(got, c[2]) {
			t.Errorf("got %q, want %q", got, c[2])
		}
	}
}

func TestRealFiles(t *testing.T) {
	for name, pieces := range map[string][]string{
		"crossref":          {`"title":"eLife","volume":"3"`, `"2050-084X"`, `"given":"Christian S"`, `"year":"2014"`},
		"pure":              {`"kind":"thesis"`, `"subtitle":"from city`, `"month":"04","day":"25"`, `"summary":"Designing the climates of cities"`, `"978-90-386-4503-2"`},
		"example_bom":       {`"10.1186/s40981-020-0316-0"`},
		"example_multiline": {`"summary":"first line, ER then second line and at the end the last line"`, `"first line\n* second line\n* last line"`},
		"example_utf_chars": {`"kind":"article"`, `периоде The state`, `"volume":"8","issue":"3","firstPage":"52","lastPage":"57"`},
	} {
		for _, d := range bt.Read(t, Read, bt.Shared(t, "doi/"+name+".ris")) {
			bt.Has(t, d, pieces...)
		}
	}
}

func TestWeReadWhatBibutilsWrites(t *testing.T) {
	file := bt.Pipe(t, bt.Pipe(t, bt.Shared(t, "doi/crossref.bib"), "bib2xml"), "xml2ris")
	bt.Has(t, bt.Read(t, Read, file)[0], `"kind":"article"`, `"family":"Sankar","given":"Martial"`, `"year":"2014"`, `"10.7554/elife.01567"`)
}

func FuzzRead(f *testing.F) {
	f.Add(chapter)
	f.Fuzz(func(t *testing.T, file string) {
		for entry, err := range Read(strings.NewReader(file)) {
			if err == nil && (entry.Line < 1 || !utf8.ValidString(entry.FullTitle()+entry.Summary)) {
				t.Errorf("got %+v", entry)
			}
		}
	})
}
