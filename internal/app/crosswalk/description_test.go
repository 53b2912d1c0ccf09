package crosswalk

import (
	"slices"
	"strings"
	"testing"

	"os"

	"kartotek/client"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

var aBook = biblio.Description{
	Kind: biblio.Book, Title: "Röda rummet", Subtitle: "skildringar", Responsibility: "av August Strindberg", OtherTitles: []string{"The red room"},
	Agents: []biblio.Agent{
		{Family: "Strindberg", Given: "August", Born: "1849", Died: "1912", Roles: []string{"aut"}, Identifiers: []biblio.Identifier{{Scheme: biblio.VIAF, Value: "54154627"}}},
		{Family: "Larsson", Given: "Carl", Roles: []string{"ill"}},
		{IsOrganisation: true, Name: "Svenska Akademien"},
	},
	Edition: "2. uppl.", Places: []string{"Stockholm"}, Publishers: []string{"Bonnier"}, Issued: biblio.Date{Year: "1993"}, Languages: []string{"swe"},
	Extent: "xii, 302 s.", Dimensions: "21 cm", Summary: "A satire.", Notes: []string{"First published 1879"},
	Subjects:    []biblio.Subject{{Text: "Artists", Vocabulary: "lcsh"}, {Text: "Artists", Vocabulary: "sao"}, {Kind: biblio.AboutPlace, Text: "Uppsala"}, {Kind: biblio.Genre, Text: "Novel"}},
	Series:      []biblio.Series{{Title: "Svenska klassiker", Number: "4"}},
	Identifiers: []biblio.Identifier{{Scheme: biblio.Local, Value: "77"}, {Scheme: biblio.ISBN, Value: "080442957X"}, {Scheme: biblio.ISBN, Value: "9780804429573"}},
	Other:       []biblio.Other{{Field: "082", Label: "Dewey number", Text: "839.7"}},
}

var anArticle = biblio.Description{
	Kind: biblio.Article, Title: "On water", Agents: []biblio.Agent{{Name: "Ann B. Berg", Identifiers: []biblio.Identifier{{Scheme: biblio.ORCID, Value: "0000-0002-1825-0097"}}}, {Family: "Ek", Given: "Bo", Roles: []string{"edt"}}},
	Issued: biblio.Date{Year: "1970", Month: "08", Day: "14"}, Publishers: []string{"AAAS"}, Identifiers: []biblio.Identifier{{Scheme: biblio.DOI, Value: "10.1234/a.b"}, {Scheme: biblio.URL, Value: "https://example.org/a"}},
	Host: biblio.Host{Title: "Science", Volume: "169", Issue: "3946", FirstPage: "635", LastPage: "641", Identifiers: []biblio.Identifier{{Scheme: biblio.ISSN, Value: "0036-8075"}}},
}

func sampleType(t *testing.T, name string) *schema.Type {
	t.Helper()
	source, err := os.ReadFile("../../../client/local/sample/types/" + name + ".json")
	if err != nil {
		t.Fatal(err)
	}
	return jsonschema.Compile(record.MustParse(string(source)), jsonschema.Options{}).Type(name)
}

func poolType(t *testing.T, pool, name string) *schema.Type {
	t.Helper()
	types, _, _ := coraShelf(t, pool)
	return types.Of(name)
}

func linkByName(w Wanted) (string, error) { return w.Rule.Types[0] + "/" + squashed(w.String()), nil }

// valuesOf has path=value for each value but control data.
func valuesOf(recordType *schema.Type, content *record.Node) string {
	var lines []string
	for _, leaf := range leaves(recordType.Creating().Bind(content)) {
		if !isControl(leaf) && leaf.Field.Fixed == nil {
			lines = append(lines, leaf.Path().String()+"="+strings.TrimPrefix(leaf.Node.Text()+leaf.Node.Member("linkedRecordId").Text(), "/"))
		}
	}
	return strings.Join(lines, "\n")
}

func wantLines(t *testing.T, got, want string) {
	t.Helper()
	if want = strings.TrimSpace(strings.ReplaceAll(want, "\t", "")); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

// wantFilled also wants no value that was placed to be a problem.
func wantFilled(t *testing.T, d biblio.Description, target *schema.Type, mapping *Mapping, values, leftovers string) {
	t.Helper()
	result, err := Described(d).Copy(target, Options{Link: linkByName, Mapping: mapping})
	if err != nil {
		t.Fatal(err)
	}
	wantLines(t, valuesOf(target, result.Content), values)
	var left []string
	for _, one := range result.Leftovers {
		left = append(left, one.Label+": "+one.Value)
	}
	wantLines(t, strings.Join(left, "; "), leftovers)
	for _, problem := range target.Creating().Check(record.Prune(result.Content)) {
		if !slices.Contains([]string{"physicalLocation", "domain", "recordInfo", "manuscript", "collection"}, problem.Path[0]) {
			t.Errorf("%s: %v", problem.Path, problem)
		}
	}
}

func TestADescriptionFillsTheSamplesBook(t *testing.T) {
	wantFilled(t, aBook, sampleType(t, "Book"), nil, `
		title=Röda rummet
		subtitle=skildringar
		creators/0/person=Person/strindbergaugust18491912
		creators/0/role=author
		creators/1/person=Person/larssoncarl
		creators/1/role=illustrator
		year=1993
		language=swe
		genre=Novel
		publication/publisher=Bonnier
		publication/place=Place/stockholm
		summary=A satire.
		subjects/0=Artists
		places/0=Place/uppsala
		otherTitles/0/title=The red room
		extent/pages=302
		extent/height=21
		isbn=080442957X`, `Responsibility: av August Strindberg; Name: Svenska Akademien; Edition: 2. uppl.; Extent: xii, 302 s.; Note: First published 1879; Series: Svenska klassiker ; 4; 082 Dewey number: 839.7; Kind: book; Id: 77`)
}

func TestADescriptionFillsAlvinsRecords(t *testing.T) {
	wantFilled(t, aBook, poolType(t, "alvin-mini", "record"), nil, `
		typeOfResource=txt
		title/mainTitle=Röda rummet
		title/subtitle=skildringar
		variantTitle[variantType=alternative]/0/@variantType=alternative
		variantTitle[variantType=alternative]/0/mainTitle=The red room
		agent[type=person]/0/person=strindbergaugust18491912
		agent[type=person]/0/role/0=aut
		agent[type=person]/1/person=larssoncarl
		agent[type=person]/1/role/0=ill
		agent[type=organisation]/0/organisation=svenskaakademien
		agent[type=organisation]/0/role/0=aut
		language/0=swe
		originPlace/0/place=stockholm
		originDate/startDate/date/year=1993
		editionStatement=2. uppl.
		publication/0=Bonnier
		extent=xii, 302 s.
		summary=A satire.
		note[noteType=general]/0=First published 1879
		note[noteType=general]/0/@noteType=general
		note[noteType=statementOfResponsibility]/0=av August Strindberg
		note[noteType=statementOfResponsibility]/0/@noteType=statementOfResponsibility
		subject[authority=lcsh]/0/@authority=lcsh
		subject[authority=lcsh]/0/topic=Artists
		subject[authority=general]/0/@authority=general
		subject[authority=general]/0/genreForm=Novel
		subject[type=place]/0/place=uppsala
		identifier[type=isbn]/0=080442957X
		identifier[type=isbn]/0/@type=isbn`, `Dimensions: 21 cm; Series: Svenska klassiker ; 4; 082 Dewey number: 839.7; Id: 77`)
	wantFilled(t, aBook, poolType(t, "alvin-2022", "writtenText"), nil, `
		title/mainTitle=Röda rummet
		title/subTitle=skildringar
		alternativeTitle/0/type=alternative
		alternativeTitle/0/mainTitle=The red room
		contentLanguage=sv
		personRole/0/personLink=strindbergaugust18491912
		personRole/0/role/0=author
		organisationRole/0/organisationLink=svenskaakademien
		organisationRole/0/role/0=author`, `Responsibility: av August Strindberg; Name: Larsson, Carl; Edition: 2. uppl.; Place of publication: Stockholm; Publisher: Bonnier; Issued: 1993; Extent: xii, 302 s.; Dimensions: 21 cm; Summary: A satire.; Note: First published 1879; Subject: Artists; Subject: Artists; Subject: Uppsala; Subject: Novel; Series: Svenska klassiker ; 4; ISBN: 080442957X; ISBN: 9780804429573; 082 Dewey number: 839.7; Kind: book; Id: 77`)
}

func TestADescriptionFillsADivaOutput(t *testing.T) {
	output := poolType(t, "diva", "divaOutput")
	wantFilled(t, aBook, output, nil, `
		outputType/outputType=publication
		outputType/type=book
		typeOfResource=text
		title/mainTitle=Röda rummet
		title/subtitle=skildringar
		alternativeTitle[titleType=alternativeTitle]/@titleType=alternativeTitle
		alternativeTitle[titleType=alternativeTitle]/mainTitle=The red room
		author/0/givenName=August
		author/0/familyName=Strindberg
		author/0/birthYear=1849
		author/0/deathYear=1912
		otherContributor/0/roleCollection/0=ill
		otherContributor/0/givenName=Carl
		otherContributor/0/familyName=Larsson
		groupAuthor/0/name=Svenska Akademien
		abstract/0=A satire.
		keywords/0=Artists
		keywords/1=Uppsala
		keywords/2=Novel
		size=21 cm
		otherSeries/0/name=Svenska klassiker
		otherSeries/0/numberInSeries=4
		otherPublisher/0/name=Bonnier
		otherPublisher/0/city=Stockholm
		dateIssued/year=1993
		edition=2. uppl.
		pages=302
		isbn[format=undefined]=9780804429573
		isbn[format=undefined]/@format=undefined
		note=First published 1879`, `Responsibility: av August Strindberg; Name › VIAF: 54154627; Language: swe; Extent: xii, 302 s.; 082 Dewey number: 839.7; Id: 77`)
	wantFilled(t, anArticle, output, nil, `
		outputType/outputType=publication
		outputType/type=article
		typeOfResource=text
		title/mainTitle=On water
		author/0/givenName=Ann B.
		author/0/familyName=Berg
		author/0/orcid=0000-0002-1825-0097
		editor/0/givenName=Bo
		editor/0/familyName=Ek
		otherPublisher/0/name=AAAS
		dateIssued/year=1970
		dateIssued/month=08
		dateIssued/day=14
		volume=169
		issueNumber=3946
		startPage=635
		endPage=641
		url/0/url=https://example.org/a
		doi=10.1234/a.b
		hostOutput/hostTitle/mainTitle=Science
		hostOutput/otherJournal/title=Science
		hostOutput/otherJournal/issn=0036-8075`, ``)
}

func TestAMappingHasTheLastWordOnADescription(t *testing.T) {
	mapping, err := ParseMapping("[fields]\n\"other/082\" = \"class\"\nagents = \"who\"\nsubtitle = \"\"\n[dc]\npublisher = \"from\"", "map.toml")
	if err != nil {
		t.Fatal(err)
	}
	d := biblio.Description{Title: aBook.Title, Subtitle: aBook.Subtitle, Agents: aBook.Agents[:2], Publishers: aBook.Publishers, Other: aBook.Other}
	target := typeOf("Thing", `"title":`+aText+`,"publisher":`+aText+`,"from":`+aText+`,"class":`+aText+`,"who":{"type":"array","items":`+toPerson+`}`)
	wantFilled(t, d, target, mapping, `
		title=Röda rummet
		from=Bonnier
		class=839.7
		who/0=Person/strindbergaugust18491912
		who/1=Person/larssoncarl`, `Subtitle: skildringar`)
}

func TestANewAgentHasItsNameDatesAndIdentifiers(t *testing.T) {
	place := biblio.Agent{Name: "Uppsala"}
	for _, test := range []struct {
		recordType *schema.Type
		agent      biblio.Agent
		want       string
	}{
		{sampleType(t, "Person"), aBook.Agents[0], `
		name=Strindberg, August
		born=1849
		died=1912`},
		{sampleType(t, "Place"), place, `name=Uppsala`},
		{poolType(t, "alvin-mini", "person"), aBook.Agents[0], `
		authority[lang=swe]/0/@lang=swe
		authority[lang=swe]/0/name[type=personal]/namePart[type=family]=Strindberg
		authority[lang=swe]/0/name[type=personal]/namePart[type=given]=August
		personInfo/birthDate/date/year=1849
		personInfo/deathDate/date/year=1912
		identifier[type=viaf]/0=54154627
		identifier[type=viaf]/0/@type=viaf`},
		{poolType(t, "alvin-mini", "organisation"), aBook.Agents[2], `
		authority[lang=swe]/0/@lang=swe
		authority[lang=swe]/0/name[type=corporate]/namePart[type=corporateName]=Svenska Akademien`},
		{poolType(t, "alvin-mini", "place"), place, `
		authority[lang=swe]/0/@lang=swe
		authority[lang=swe]/0/geographic=Uppsala`},
		{poolType(t, "alvin-2022", "person"), aBook.Agents[0], `
		name[type=authorized]/namePart[type=familyName]/value=Strindberg
		name[type=authorized]/namePart[type=givenName]/value=August
		lifeEvents/event[type=birth]/date/year=1849
		lifeEvents/event[type=death]/date/year=1912
		identifier/0/identifierType=viaf
		identifier/0/identifierValue=54154627`},
		{poolType(t, "alvin-2022", "place"), place, `name[type=authorized]/namePart[type=defaultName]/value=Uppsala`},
	} {
		wantLines(t, valuesOf(test.recordType, NewAgent(test.recordType, test.agent)), test.want)
	}
}

func TestHarvestedMARCIsADescriptionUnlessAMappingNamesItsElements(t *testing.T) {
	harvested := client.Record{
		ID: "oai:example.org:1", Content: record.MustParse(`{"leader":"00000nam"}`),
		Source: `<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader>
			<datafield tag="245" ind1="0" ind2="0"><subfield code="a">Tides /</subfield></datafield></record>`,
	}
	source := SourceOf(harvested, typeOf("marcxml", `"leader":`+aText), shelf{}.resolve)
	wantStatements(t, source, "title=Tides", "type=book", "identifier=oai:example.org:1")
	mapping, _ := ParseMapping("[fields]\nleader = \"title\"", "map.toml")
	for mapping, want := range map[*Mapping]string{nil: "Tides", mapping: "00000nam"} {
		if result, err := source.Copy(bookType, Options{Mapping: mapping}); err != nil || result.Content.Member("title").Text() != want {
			t.Errorf("got %s, %v; want %s", result.Content.Compact(), err, want)
		}
	}
}
