package crosswalk

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
)

func TestValuesTravelByPathAndLinksOnlyWithinARepository(t *testing.T) {
	const common = `"title":"Röda rummet","subtitle":"Skildringar","year":1879,"subjects":["Satire","Artists"],"binding":"Cloth","language":"swe"`
	at := copied(t, book(redRoom), bookType, Options{SameRepository: true})
	wantContent(t, at, `{`+common+`,"creators":[{"person":"person/1","role":"author"},{"person":"person/2","role":"illustrator"}]}`)
	wantLeft(t, at)

	away := copied(t, book(redRoom), bookType, Options{})
	wantContent(t, away, `{`+common+`,"creators":[{"role":"author"},{"role":"illustrator"}]}`)
	wantLeft(t, away, "creators/0/person=Strindberg, August has to be picked", "creators/1/person=Larsson, Carl has to be picked")
}

func TestASecretIsNeitherCopiedNorShown(t *testing.T) {
	anything := typeOf("Bag", `"password":`+aText+`,"note":`+aText)
	result := copied(t, book(redRoom), anything, Options{Mapping: mapping(t, "[fields]\npassword = 'note'")})
	if shown := result.Content.Compact() + fmt.Sprint(result.Leftovers) + book(redRoom).XML(); strings.Contains(shown, "hunter2") || !strings.Contains(shown, "is a secret") {
		t.Errorf("shown: %s", shown)
	}
}

func TestValuesKeepTheirExactForm(t *testing.T) {
	exact := typeOf("Exact", `"text":`+aText+`,"big":{"type":"integer"},"price":{"type":"number"},"flag":{"type":"boolean"},"free":{}`)
	const content = `{"text":" 007\r\n\té ","big":9007199254740993,"price":1.10,"flag":false,"free":{"a":[1.0,"b"]}}`
	if got := copied(t, NewSource(Record{"", exact, record.MustParse(content)}, nil), exact, Options{}).Content.Compact(); got != content {
		t.Errorf("the copy is %s", got)
	}
}

func TestOtherTypesMeetInDublinCore(t *testing.T) {
	item := typeOf("Item", `"titel":`+aText+`,"author":`+aText+`,"keywords":{"type":"array","maxItems":1,"items":`+aText+`},"issued":`+aText+`,
		"lang":{"type":"string","enum":["de","sv"]}`)
	result := copied(t, book(redRoom), item, Options{})
	wantContent(t, result, `{"titel":"Röda rummet : Skildringar","author":"Strindberg, August","keywords":["Satire"],"issued":"1879","lang":"sv"}`)
	wantLeft(t, result, "subjects/1=Artists does not fit", "binding=Cloth has no place in Dublin Core", "creators/0/role=author",
		"creators/1/person=Larsson, Carl is dc:contributor", "creators/1/role=illustrator")
}

const harvestedBook = `{"title":["Faust : eine Tragödie"],"creator":["Goethe"],"subject":["Drama"],"date":["1808-04-01"],"language":["de"],"type":["Text"],
	"identifier":["https://example.org/1","ISBN 978-3-15-000001-4"]}`

func TestAHarvestedRecordIsSharedOutAmongFields(t *testing.T) {
	result := copied(t, harvested(harvestedBook), bookType, Options{})
	wantContent(t, result, `{"title":"Faust","subtitle":"eine Tragödie","subjects":["Drama"],"year":1808,"language":"ger","isbn":"978-3-15-000001-4"}`)
	wantLeft(t, result, "creator/0=Goethe has to be picked", "date/0=1808-04-01 was copied as the year alone", "type/0=Text", "identifier/0=https://example.org/1")
}

func TestAlvinsMappingWorksInReverse(t *testing.T) {
	types, _, _ := coraShelf(t, "alvin-mini")
	result := copied(t, harvested(harvestedBook), types.Of("record"), Options{})
	wantValues(t, result, "title/mainTitle", "Faust", "title/subtitle", "eine Tragödie", "subject/*/topic", "Drama", "typeOfResource", "txt", "language/*", "ger",
		"originDate/startDate/date/year", "1808", "originDate/startDate/date/month", "04", "originDate/startDate/date/day", "01")
	wantLeft(t, result, "creator/0=Goethe has to be picked", "identifier/0=", "identifier/1=")
}

func TestAlvinsOwnXMLTravelsByPath(t *testing.T) {
	types, _, _ := coraShelf(t, "alvin-mini")
	content := fromXML(t, `<record>`+alvinInfo+`<title _en="Title"><mainTitle>A</mainTitle></title><incipit>In principio</incipit><unheardOf>U</unheardOf>
		<agent type="person" repeatId="0">`+embedded("person", "1", authority("family", "Ek"))+`<role repeatId="0" _value_en="Author">aut</role></agent></record>`)
	result := copied(t, NewSource(Record{"oai:ALVIN.org:7", schema.Untyped("alvin_xml"), content}, shelf{}.resolve), types.Of("record"), Options{})
	wantValues(t, result, "title/mainTitle", "A", "incipit", "In principio", "agent[type=person]/0/role/*", "aut", "recordInfo/urn", "")
	wantLeft(t, result, "agent[type=person]/0/person=Ek has to be picked", "unheardOf=U")
}

func TestAlvinsXMLIsKnownAsAProviderGivesIt(t *testing.T) {
	types, _, _ := coraShelf(t, "alvin-mini")
	content := record.MustParse(`{"@xmlns":"https://www.alvin-portal.org/vocabulary",
		"recordInfo":[{"urn":["urn:7"],"type":[{"linkedRecordType":["recordType"],"linkedRecordId":["alvin-record"]}]}],
		"title":[{"mainTitle":["A"]}],"incipit":["In principio"],"language":[{"@repeatId":"0","@_value_en":"Latin","#text":"lat"}]}`)
	s := NewSource(Record{"oai:ALVIN.org:7", schema.Untyped("alvin_xml"), content}, shelf{}.resolve)
	wantStatements(t, s, "title=A", "identifier=http://urn.kb.se/resolve?urn=urn:7", "language=Latin")
	result := copied(t, s, types.Of("record"), Options{})
	wantValues(t, result, "title/mainTitle", "A", "incipit", "In principio", "language/*", "lat")
	wantLeft(t, result)
}

// textsIn counts the values of a tree without the help of a definition.
func textsIn(node *record.Node, counts map[string]int) map[string]int {
	if !node.IsContainer() && strings.TrimSpace(node.Text()) != "" {
		counts[node.Name()+"="+node.Text()]++
	}
	for _, child := range node.Children() {
		if name := child.Name(); name != recordInfo && name != "fileGroup" {
			textsIn(child, counts)
		}
	}
	return counts
}

func TestPublishedCoraRecordsCopyWholeToTheirTypeAndLoseNothingElsewhere(t *testing.T) {
	alvinTypes, _, _ := coraShelf(t, "alvin-mini")
	copies, whole := 0, 0
	for _, pool := range []string{"alvin-mini", "alvin-2022", "diva"} {
		_, records, published := coraShelf(t, pool)
		for _, id := range published {
			s := NewSource(records[id], records.resolve)
			own := copied(t, s, s.Type, Options{SameRepository: true})
			if maps.Equal(textsIn(own.Content, map[string]int{}), textsIn(s.Content, map[string]int{})) {
				whole++
			} else if !slices.ContainsFunc(own.Leftovers, func(left Leftover) bool { return strings.HasPrefix(left.Reason, "has no field") }) {
				t.Errorf("the copy of %s differs, leaving %q", id, own.Leftovers)
			}
			copies++
		}
		for _, id := range need.Sample(10, published) {
			for _, target := range []*schema.Type{bookType, alvinTypes.Of("recordStillImage")} {
				copied(t, NewSource(records[id], records.resolve), target, Options{})
			}
		}
	}
	// Two records have fields that their type's definition for new records lacks.
	if copies != 120 || whole != 118 {
		t.Errorf("%d of %d records came whole", whole, copies)
	}
}

func TestPublishedSchemasTakeAndGiveCopies(t *testing.T) {
	schemas := slices.DeleteFunc(realschemas.All(t), func(entry realschemas.Entry) bool { return len(entry.Instances) == 0 })
	for _, entry := range need.Sample(5, schemas) {
		recordType := entry.Compile(t).Type(entry.Name)
		copied(t, harvested(harvestedBook), recordType, Options{})
		s := NewSource(Record{"", recordType, realschemas.Read(t, entry.Instances[0].File)}, shelf{}.resolve)
		copied(t, s, recordType, Options{})
		copied(t, s, bookType, Options{})
	}
	if len(schemas) < 31 {
		t.Errorf("only %d schemas", len(schemas))
	}
}
