package crosswalk

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"kartotek/schema"
)

const alvinInfo = `<recordInfo><urn>urn:nbn:se:alvin:portal:record-7</urn>
	<type><linkedRecordType>recordType</linkedRecordType><linkedRecordId>alvin-record</linkedRecordId></type></recordInfo>`

// embedded is a link with its target, as in Cora's decorated XML.
func embedded(name, id, target string) string {
	return "<" + name + "><linkedRecordType>alvin-" + name + "</linkedRecordType><linkedRecordId>" + id + "</linkedRecordId><linkedRecord><" +
		name + ">" + target + "</" + name + "></linkedRecord></" + name + ">"
}

// authority takes pairs of a name part's type and its text.
func authority(parts ...string) string {
	name := ""
	for part := range slices.Chunk(parts, 2) {
		name += `<namePart type="` + part[0] + `">` + part[1] + "</namePart>"
	}
	return "<authority><name>" + name + "</name></authority>"
}

func year(element, year string) string {
	return "<" + element + "><date><year>" + year + "</year></date></" + element + ">"
}

func TestEachRowOfAlvinsMapping(t *testing.T) {
	king := embedded("person", "1", authority("family", "Vasa", "given", "Gustav", "numeration", "II", "termsOfAddress", "kung")+authority("family", "Second")+
		"<personInfo>"+year("birthDate", "1594")+year("deathDate", "1632")+"</personInfo>")
	office := embedded("organisation", "1", authority("corporateName", "Kansliet", "subordinate", "Arkivet", "subordinate", "Källaren"))
	author := func(person string) string {
		return `<agent type="person">` + embedded("person", "2", person) + "<role>aut</role></agent>"
	}
	holder := "<heldBy>" + embedded("location", "3", authority("corporateName", "Library")) + "</heldBy>"
	const kingsName, link = "Vasa, Gustav II, kung, 1594-1632", "identifier=http://urn.kb.se/resolve?urn=urn:nbn:se:alvin:portal:record-7"
	for name, row := range map[string]struct {
		xml  string
		want []string
	}{
		"title": {"<title><mainTitle>A</mainTitle><subtitle>b</subtitle></title><variantTitle><mainTitle>C</mainTitle></variantTitle>", []string{"title=A : b", link}},
		"creator": {`<agent type="organisation">` + office + `<role>aut</role></agent><agent type="person">` + king + "<role>pht</role><role>aut</role></agent>",
			[]string{"creator=" + kingsName, "creator=Kansliet. Arkivet", link}},
		"contributor": {`<agent type="person">` + king + `<role>pht</role></agent><agent type="organisation">` + office + "</agent>",
			[]string{"contributor=" + kingsName, "contributor=Kansliet. Arkivet", link}},
		"a given name and a death": {author(authority("given", "Birgitta") + "<personInfo>" + year("deathDate", "1373") + "</personInfo>"), []string{"creator=Birgitta, -1373", link}},
		"years as displayed": {author(authority("family", "Ek") + "<personInfo>" + year("birthDate", "1700") + "<displayDate>fl. 1730</displayDate></personInfo>"),
			[]string{"creator=Ek, fl. 1730", link}},
		"a family": {author(`<authority><name><namePart type="family">Bielke</namePart><familyName>yes</familyName></name></authority>`), []string{"creator=Bielke (family)", link}},
		"subject and coverage": {`<subject type="place">` + embedded("place", "1", "<authority><geographic>Visby</geographic></authority>") + `</subject>
			<subject _en="Subject"><geographicCoverage>Gotland</geographicCoverage><occupation>O</occupation><temporal>T</temporal><genreForm>G</genreForm><topic>S</topic></subject>
			<subject type="person">` + king + `</subject><genreForm _value_en="Map">map</genreForm>`,
			[]string{"subject=Map", "subject=" + kingsName, "subject=S", "subject=G", "subject=T", "subject=O", "coverage=Gotland", "coverage=Visby", link}},
		"description and publisher": {"<publication>P</publication><summary>S</summary><note>N</note>", []string{"description=S", "publisher=P", link}},
		"years":                     {"<originDate>" + year("startDate", "1700") + year("endDate", "1710") + "</originDate>", []string{"date=1700-1710", link}},
		"a date as displayed":       {"<originDate>" + year("startDate", "1700") + "<displayDate>c. 1700</displayDate></originDate>", []string{"date=c. 1700", link}},
		"type":                      {`<typeOfResource _value_en="Text">txt</typeOfResource><productionMethod>manuscript</productionMethod>`, []string{"type=Text (manuscript)", link}},
		"holding": {"<physicalLocation>" + holder + `<shelfMark>Ms 4</shelfMark><sublocation>Vault</sublocation><subcollection><uu _value_en="Waller">w</uu></subcollection></physicalLocation>`,
			[]string{link, "identifier=Library, Waller, Vault, Ms 4"}},
		"another institution's subcollection": {"<physicalLocation>" + holder + "<shelfMark>Ms 4</shelfMark><subcollection><oru>m</oru></subcollection></physicalLocation>",
			[]string{link, "identifier=Library, , Ms 4"}},
		"language": {`<language _value_en="Latin">lat</language>`, []string{link, "language=Latin"}},
		"format": {`<dimensions><height>2</height><width>3</width><unit>cm</unit><scope _value_en="Sheet">s</scope></dimensions><extent unit="shelfMetres" _en="Shelf metres">4</extent>`,
			[]string{link, "format=4 shelf metres", "format=2 x 3 cm (Sheet)"}},
		"files": {`<fileSection><rights _value_en="CC0">cc0</rights><digitalOrigin _value_en="born digital">b</digitalOrigin></fileSection>`,
			[]string{link, "format=Digital, born digital", "rights=CC0"}},
	} {
		t.Run(name, func(t *testing.T) {
			content := fromXML(t, "<record>"+alvinInfo+row.xml+"</record>")
			wantStatements(t, NewSource(Record{"oai:ALVIN.org:7", schema.Untyped("alvin_xml"), content}, shelf{}.resolve), row.want...)
		})
	}
}

// The expected values are read from the record by path, since its text is not ours to copy.
func TestPublishedAlvinRecordsAsDublinCore(t *testing.T) {
	_, records, published := coraShelf(t, "alvin-mini")
	published = slices.DeleteFunc(published, func(id string) bool { return !strings.HasPrefix(id, alvinRecord+"/") })
	if len(published) != 7 {
		t.Fatalf("found %q", published)
	}
	verbatim := map[Element][]string{
		title: {"title/mainTitle", "title/subtitle"}, description: {"summary"}, publisher: {"publication"}, date: {"originDate/startDate/date/year"},
		subject: {"subject/topic", "subject/genreForm", "subject/temporal", "subject/occupation"}, coverage: {"subject/geographicCoverage"},
		identifier: {"recordInfo/urn", "physicalLocation/shelfMark", "physicalLocation/sublocation"}, format: {"extent", "dimensions/height"},
	}
	// How many of each element, as one hexadecimal digit, in the order of the fifteen.
	counts := map[string]string{
		"007": "100000010200000", "1": "120000010201000", "12345678": "11b123012202031", "1234567890": "100001011200001",
		"234567890": "100000010200000", "777777": "137111113202021", "87654321": "101000012200000",
	}
	for _, id := range published {
		s := NewSource(records[id], records.resolve)
		got, count := map[Element]string{}, make([]int, len(elements))
		for _, statement := range s.DublinCore() {
			if got[statement.Element] += statement.Text + "\n"; statement.Text == "" {
				t.Errorf("%s has an empty %s", id, statement.Element)
			}
			count[slices.Index(elements, statement.Element)]++
		}
		digits := ""
		for _, n := range count {
			digits += strconv.FormatInt(int64(n), 16)
		}
		if want := counts[strings.TrimPrefix(id, alvinRecord+"/")]; digits != want || len(s.Warnings) > 0 {
			t.Errorf("%s has the counts %s, want %s; warnings %q", id, digits, want, s.Warnings)
		}
		for element, paths := range verbatim {
			for _, path := range paths {
				for _, value := range all(s.root(), path) {
					if !strings.Contains(got[element], plain(value)) {
						t.Errorf("%s: %s is not in %s %q", id, path, element, got[element])
					}
				}
			}
		}
	}
}

func TestAPlainAlvinRecordIsWordedByItsDefinitionAndItsLinks(t *testing.T) {
	_, records, _ := coraShelf(t, "alvin-mini")
	s := NewSource(records["alvin-record/1"], records.resolve)
	for _, want := range []string{"<dc:language>Swedish<", " (manuscript)</dc:type>", ", 1911-2003</dc:creator>"} {
		if !strings.Contains(s.XML(), want) {
			t.Errorf("no %s in\n%s", want, s.XML())
		}
	}
	delete(records, "alvin-person/1")
	s = NewSource(records["alvin-record/1"], records.resolve)
	if xml := s.XML(); !strings.Contains(xml, "<dc:creator></dc:creator>") || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "alvin-person/1") {
		t.Errorf("warnings %q for\n%s", s.Warnings, xml)
	}
}
