package mods

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/biblio"
	bt "kartotek/internal/testing/bibliotest"
)

func randomDescription(random *rand.Rand) biblio.Description {
	word := func() string {
		return bt.Words(random) + bt.OneOf(random, "", "", ", b", "\r\n\t c ", "--", " ; 26 cm")
	}
	maybe := func() string { return bt.OneOf(random, "", word()) }
	identifiers := func() []biblio.Identifier {
		return slices.Compact(bt.Some(random, func() biblio.Identifier {
			return biblio.Identifier{Scheme: bt.OneOf(random, biblio.ISBN, biblio.URL, biblio.DOI, biblio.Local, "uri"), Value: word()}
		}))
	}
	return biblio.Description{
		Kind: bt.OneOf(random, append(slices.Clone(forms), form{})...).kind, Title: maybe(), Subtitle: maybe(), Part: maybe(), OtherTitles: bt.Some(random, word),
		Responsibility: maybe(), Edition: maybe(), Places: bt.Some(random, word), Publishers: bt.Some(random, word),
		Agents: bt.Some(random, func() biblio.Agent {
			a := bt.OneOf(random, biblio.Agent{Name: word()}, biblio.Agent{Name: word(), IsOrganisation: true}, biblio.Agent{Family: word(), Given: maybe()})
			a.Addition, a.Born, a.Died = maybe(), bt.OneOf(random, "", "ca. 1450", "1813-10-10"), bt.OneOf(random, "", "1901")
			a.Roles, a.Identifiers = bt.OneOf(random, nil, []string{"aut", "bnd"}, []string{"keeper of the seal"}), identifiers()
			return a
		}),
		Issued: bt.OneOf(random, biblio.Date{}, biblio.Date{Text: word()}, biblio.Date{Year: "850"}, biblio.Date{Year: "1970", Month: "08", Day: "14", Text: maybe()},
			biblio.Date{Year: "1970", EndYear: "1975", Text: maybe()}, biblio.Date{EndYear: "1975"}),
		Languages: bt.OneOf(random, nil, []string{"ger", "swe"}), Extent: maybe(), Dimensions: maybe(), Summary: maybe(), Notes: bt.Some(random, word),
		Subjects: bt.Some(random, func() biblio.Subject {
			kind := bt.OneOf(random, "", biblio.AboutPerson, biblio.AboutOrganisation, biblio.AboutPlace, biblio.AboutPeriod, biblio.Genre)
			return biblio.Subject{Kind: kind, Text: word() + maybe(), Vocabulary: maybe()}
		}),
		Series:      bt.Some(random, func() biblio.Series { return biblio.Series{Title: word(), Number: maybe()} }),
		Host:        bt.OneOf(random, biblio.Host{}, biblio.Host{Title: maybe(), Volume: maybe(), Issue: maybe(), FirstPage: maybe(), LastPage: maybe(), Identifiers: identifiers()}),
		Identifiers: identifiers(), ShelfMark: maybe(), Rights: maybe(),
		Other: bt.Some(random, func() biblio.Other { return biblio.Other{Field: word(), Label: maybe(), Text: word()} }),
	}
}

func TestADescriptionComesBackWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 1))
	for range 300 {
		d := randomDescription(random)
		file, lost := bt.Write(t, NewWriter, "r1", d)
		d.Identifiers = append(d.Identifiers, biblio.Identifier{Scheme: biblio.Local, Value: "r1"})
		bt.Same(t, bt.Read(t, Read, file)[0], d)
		if lost != nil {
			t.Fatalf("lost %q", lost)
		}
	}
}

func TestWhatXMLCannotHoldIsReplacedAndSaid(t *testing.T) {
	file, lost := bt.Write(t, NewWriter, "", biblio.Description{Title: "a\x1bb\uFFFF", Kind: "spaceship"})
	bt.Same(t, bt.Read(t, Read, file)[0], biblio.Description{Title: "a\uFFFDb\uFFFD"})
	if !slices.Equal(lost, []string{"Kind", "Control characters"}) {
		t.Errorf("lost %q", lost)
	}
	if file, _ = bt.Write(t, NewWriter, ""); bt.Read(t, Read, file) != nil {
		t.Errorf("records in %s", file)
	}
}

const converted = `<m:mods xmlns:m="http://www.loc.gov/mods/v3">
<m:titleInfo><m:nonSort>The </m:nonSort><m:title>keepers
   of <i>Fårö</i> :</m:title><m:subTitle>a history /</m:subTitle></m:titleInfo>
<m:name type="personal" usage="primary" valueURI="http://viaf.org/viaf/123"><m:namePart>Holm, Eva K.</m:namePart><m:namePart type="date">b. 1901.</m:namePart></m:name>
<m:name><m:namePart>Lind, Per,</m:namePart><m:namePart type="date">fl. 1890-1900</m:namePart><m:nameIdentifier>(DE-588)1-2</m:nameIdentifier><m:role><m:roleTerm>tr.</m:roleTerm></m:role></m:name>
<m:originInfo><m:place><m:placeTerm>[Visby :</m:placeTerm></m:place><m:publisher>Fyr &amp; Co.,</m:publisher><m:dateIssued encoding="marc">1950</m:dateIssued><m:dateIssued>[ca. 1950].</m:dateIssued><m:issuance>monographic</m:issuance></m:originInfo>
<m:physicalDescription><m:extent>12 p. ; 26 cm.</m:extent></m:physicalDescription>
<m:identifier type="isbn">0306406152 (pbk.) :</m:identifier><m:identifier type="isbn" invalid="yes">123</m:identifier></m:mods>`

func TestMODSMadeFromMARC(t *testing.T) {
	d, err := Parse(converted)
	if err != nil {
		t.Fatal(err)
	}
	bt.Same(t, d, biblio.Description{
		Kind: biblio.Book, Title: "The keepers of Fårö", Subtitle: "a history", Places: []string{"Visby"}, Publishers: []string{"Fyr & Co."}, Extent: "12 p.", Dimensions: "26 cm",
		Agents: []biblio.Agent{
			{Family: "Holm", Given: "Eva K.", Born: "1901", Roles: []string{"aut"}, Identifiers: []biblio.Identifier{{Scheme: biblio.VIAF, Value: "123"}}},
			{Family: "Lind", Given: "Per", Roles: []string{"trl"}, Identifiers: []biblio.Identifier{{Scheme: biblio.GND, Value: "1-2"}}},
		},
		Issued: biblio.Date{Year: "1950", Text: "[ca. 1950]"}, Identifiers: []biblio.Identifier{{Scheme: biblio.ISBN, Value: "0306406152"}},
		Other: []biblio.Other{{Field: "name/namePart", Label: "Detail of a name", Text: "fl. 1890-1900"}, {Field: "identifier", Label: "Invalid identifier", Text: "123"}},
	})
}

func TestFiles(t *testing.T) {
	const one = "<mods><titleInfo><title>A.</title></titleInfo></mods>"
	for file, want := range map[string]string{
		"\uFEFF<mets><dmdSec><xmlData>\n" + one + "</xmlData></dmdSec></mets>":                                       "2 A.",
		"<OAI-PMH><metadata>" + one + "</metadata>\n<metadata><mods/></metadata></OAI-PMH>":                          "1 A.|2 the record is empty",
		`<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.Replace(one, "A.", "\xe5", 1):                        "1 å",
		"\xff\xfe" + strings.Join(strings.Split(`<?xml version="1.0" encoding="UTF-16"?>`+one, ""), "\x00") + "\x00": "1 A.",
		"<modsCollection>" + one + "\n<mods><note>a & b":                                                             "1 A.|line 2: the XML is broken",
		"@book{a, title={A}}":                 "the file is BibTeX, not MODS; convert it with `pandoc",
		"<!DOCTYPE html><html><br></html>":    "the file is a web page",
		"<record><leader>x</leader></record>": "the file is MARC",
		"<dc/>":                               "the file has no record in MODS",
		"":                                    "the file is empty",
	} {
		if got := bt.Outline(Read, strings.NewReader(file)); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for repeated, want := range map[string]string{"words": "over the limit of 8 MiB", "<note>": "over the limit of 100 deep"} {
		if got := bt.Outline(Read, bt.Endless("<mods>", repeated)); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRealReplies(t *testing.T) {
	bt.Has(t, bt.Read(t, Read, bt.Shared(t, "sru/zebra/isbn-mods.xml"))[0], `"kind":"book","title":"Arithmetic"`,
		`{"family":"Sandburg","given":"Carl","born":"1878","died":"1967","roles":["aut"]}`, `"year":"1993"`, `"value":"0152038655"`,
		`"edition":"1st ed."`, `"Arithmetic--Juvenile poetry"`, `"label":"Classification","text":"811/.52"`)
	papers := bt.Read(t, Read, bt.Shared(t, "sru/real/mods.xml"))
	bt.Has(t, papers[0], `"kind":"collection"`, `"given":"Hubertus zu","born":"1906"`, `{"scheme":"gnd","value":"118574000"}`, `"shelfMark":"EB 86/2"`)
	if len(papers) != 5 {
		t.Errorf("got %d records", len(papers))
	}
}

func TestBibutilsReadsOursAndWeReadTheirs(t *testing.T) {
	file, _ := bt.Write(t, NewWriter, "r1", bt.Article(), bt.Book())
	ris := bt.Pipe(t, file, "xml2ris")
	for _, line := range []string{
		"TY  - JOUR", "AU  - Öberg, Åsa", "AU  - Harbour Board", "ED  - Lind, Per", "TI  - Tides & <i> tags: a survey", "PY  - 1970", "VL  - 12", "SP  - 635", "EP  - 641",
		"SN  - 1234-5679", "DO  - 10.5555/tides", "TY  - BOOK", "AU  - Holm, Eva", "PY  - 1950", "PB  - Fyr & Co", "CY  - Visby", "SN  - 9780306406157",
	} {
		if !strings.Contains(ris, line+"\n") {
			t.Errorf("no %q in\n%s", line, ris)
		}
	}
	if bib := bt.Pipe(t, file, "xml2bib"); !strings.Contains(bib, `journal="Coastal Notes"`) || !strings.Contains(bib, "@Book{") {
		t.Errorf("got %s", bib)
	}
	theirs := bt.Read(t, Read, bt.Pipe(t, ris, "ris2xml"))
	bt.Has(t, theirs[0], `"kind":"article"`, `"family":"Öberg","given":"Åsa","roles":["aut"]`, `"year":"1970"`, `"title":"Coastal Notes","volume":"12","issue":"3","firstPage":"635","lastPage":"641"`)
	bt.Has(t, theirs[1], `"kind":"book","title":"Lighthouses"`, `"value":"9780306406157"`)
}

func FuzzRead(f *testing.F) {
	f.Add(converted)
	written, _ := bt.Write(f, NewWriter, "r1", bt.Article(), bt.Book())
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
