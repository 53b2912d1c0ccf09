package crosswalk

import (
	"encoding/xml"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/record"
	"kartotek/schema"
)

func TestAnyRecordGoesByNamesAndLabels(t *testing.T) {
	wantStatements(t, book(redRoom), "title=Röda rummet : Skildringar", "creator=Strindberg, August", "subject=Satire", "subject=Artists",
		"contributor=Larsson, Carl", "date=1879", "identifier=book/1", "language=Swedish")

	odd := typeOf("Odd", `"dc:title":`+aText+`,"f1":{"type":"string","title":"Författare"},"keywords":`+texts+`,
		"conservation":{"type":"object","properties":{"date":`+aText+`}},"metadata":{"type":"object","properties":{"dcterms_issued":`+aText+`}}`)
	content := `{"dc:title":"T","f1":"A","keywords":["K"],"conservation":{"date":"2020"},"metadata":{"dcterms_issued":"1900"}}`
	wantStatements(t, NewSource(Record{"x/1", odd, record.MustParse(content)}, nil), "title=T", "creator=A", "subject=K", "date=1900", "identifier=x/1")
	wantStatements(t, NewSource(people["person/1"], nil), "title=Strindberg, August", "identifier=person/1")
}

func TestAHarvestedTreeGoesByItsElementsNames(t *testing.T) {
	mods := record.MustParse(`{"titleInfo":[{"title":["Faust"],"subTitle":["eine Tragödie"]}],"abstract":[{"@lang":"de","#text":"Ein Pakt"}],
		"originInfo":[{"publisher":["Cotta"],"dateIssued":[{"@encoding":"w3cdtf","#text":"1808"}]}],"relatedItem":[{"titleInfo":[{"title":["Werke"]}]}]}`)
	wantStatements(t, NewSource(Record{"", schema.Untyped("mods"), mods}, nil), "title=Faust : eine Tragödie", "description=Ein Pakt", "publisher=Cotta", "date=1808")
}

func TestAHarvestedRecordIsDublinCoreAlready(t *testing.T) {
	wantStatements(t, harvested(`{"creator":["B","A"],"title":["T : s"],"rights":[]}`), "title=T : s", "creator=B", "creator=A")
}

func TestTheXMLReadsBackAsTheValueOrWarns(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := "x" + rapid.StringOf(rapid.RuneFrom([]rune("a <>&\"']\t\r\n\x00\x0b\uFFFEå😀"))).Draw(t, "value")
		s := harvested(`{"title":[` + record.NewString(value).Compact() + `]}`)
		var read struct {
			Title string `xml:"http://purl.org/dc/elements/1.1/ title"`
		}
		err := xml.Unmarshal([]byte(s.XML()), &read)
		want := strings.NewReplacer("\x00", "\uFFFD", "\x0b", "\uFFFD", "\uFFFE", "\uFFFD").Replace(value)
		if err != nil || read.Title != want || (len(s.Warnings) > 0) != (want != value) {
			t.Fatalf("read %q, %v, with the warnings %q", read.Title, err, s.Warnings)
		}
	})
}
