package schema_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func typeOf(source string) *schema.Type {
	return jsonschema.Compile(record.MustParse(source), jsonschema.Options{}).Type("T")
}

var withVariants = typeOf(`{"properties":{
	"maker":{"oneOf":[{"type":"string"},
		{"title":"Person","required":["kind"],"properties":{"kind":{"const":"person"},"name":{"type":"string"},"born":{"type":"integer"}}},
		{"title":"Body","required":["kind"],"properties":{"kind":{"const":"body"},"name":{"type":"string"},"seat":{"properties":{"town":{"type":"string"}}}}}]},
	"words":{"type":["string","array"],"items":{"type":"string"}},
	"form":{"oneOf":[{"properties":{"is":{"const":"book"},"extent":{"type":"integer"}}},{"properties":{"is":{"const":"map"},"extent":{"type":"string"}}}]},
	"tags":{"type":["string","array"],"items":{"properties":{"term":{"type":"string"}}}}},
	"dependencies":{"maker":{"properties":{"checked":{"type":"boolean"}}}}}`)

func TestAPathLeadsIntoAnyVariant(t *testing.T) {
	for _, test := range []struct{ before, path, typed, want string }{
		{`{}`, "maker/seat/town", "Lund", `{"maker":{"kind":"body","seat":{"town":"Lund"}}}`},
		{`{}`, "maker/born", "1849", `{"maker":{"kind":"person","born":1849}}`},
		{`{}`, "maker", `Eva`, `{"maker":"Eva"}`},
		{`{}`, "checked", "yes", `{"checked":true}`},
		{`{}`, "tags/0/term", "a", `{"tags":[{"term":"a"}]}`},
		{`{"maker":{"kind":"person","name":"A"}}`, "maker/kind", "body", `{"maker":{"kind":"body","name":"A"}}`},
		{`{"maker":{"kind":"person"}}`, "maker/kind", "ship", "has a fixed value"},
		{`{"maker":"Eva"}`, "maker/name", "A", "maker holds a value of another kind"},
		{`{"maker":"Eva"}`, "maker", `{"kind":"body"}`, `{"maker":{"kind":"body"}}`},
		{`{"maker":{"kind":"body"}}`, "maker", "Eva", "is a group"},
		{`{"form":{"is":"book","extent":200}}`, "form/is", "map", `{"form":{"is":"map","extent":"200"}}`},
		{`{"form":{"is":"map","extent":"200"}}`, "form/is", "book", `{"form":{"is":"book","extent":200}}`},
		{`{"form":{"is":"map","extent":"007"}}`, "form/is", "book", `{"form":{"is":"book","extent":"007"}}`},
		{`{"words":"Sea"}`, "words/*", "Hav", `{"words":"Hav"}`},
		{`{"words":"Sea"}`, "words", `["A","B",]`, "looks like JSON"},
		{`{"words":"Sea"}`, "words", `[Untitled]`, `{"words":"[Untitled]"}`},
		{`{}`, "maker/seet", "x", "did you mean maker/seat?"},
	} {
		before := record.MustParse(test.before)
		edited, err := withVariants.Assign(before, record.ParsePath(test.path), test.typed)
		got := fmt.Sprint(err)
		if err == nil {
			got = withVariants.Prepare(edited, before).Compact()
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%s=%s in %s gives %s, want %s", test.path, test.typed, test.before, got, test.want)
		}
	}
}

func TestAPathForManyRecordsSkipsAVariantThatIsRuledOut(t *testing.T) {
	for content, want := range map[string]int{`{}`: 1, `{"maker":{"name":"A"}}`: 1, `{"maker":{"kind":"person"}}`: 0, `{"maker":"A"}`: 0} {
		if got := withVariants.Bind(record.MustParse(content)).Matching(record.ParsePath("maker/seat/town")); len(got) != want {
			t.Errorf("%s has %d places, want %d", content, len(got), want)
		}
	}
	for path, isDefined := range map[string]bool{"maker/seat/town": true, "tags/term": true, "tags/*/term": true, "checked": true, "maker/town": false} {
		if err := withVariants.Defines(record.ParsePath(path)); (err == nil) != isDefined {
			t.Errorf("%s gives %v", path, err)
		}
	}
}

func TestTheOutlineHasTheFieldsOfEveryVariant(t *testing.T) {
	var got []string
	for _, entry := range withVariants.Outline() {
		got = append(got, fmt.Sprint(entry.Path, entry.Branches, len(entry.Field.Choices)))
	}
	want := []string{
		"maker [] 0", "maker/kind [] 2", "maker/name [] 0", "maker/born [Person] 0", "maker/seat [Body] 0", "maker/seat/town [] 0",
		"words [] 0", "words/* [] 0", "form [] 0", "form/is [] 2", "form/extent [] 0",
		"tags [] 0", "tags/* [] 0", "tags/*/term [] 0", "checked [] 0",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestTitlesAndSummariesWithoutHintsSkipCodes(t *testing.T) {
	recordType := typeOf(`{"properties":{"$schema":{"type":"string"},"@type":{"type":"string"},"state":{"enum":["in_progress","Done"]},
		"title":{"type":"array","items":{"properties":{"type":{"enum":["bf:Title","bf:AbbreviatedTitle"]},"mainTitle":{"type":"string"}}}},
		"titles":{"type":"array","items":{"properties":{"lang":{"type":"string"},"titleType":{"enum":["AlternativeTitle","Subtitle"]},"title":{"type":"string"}}}},
		"name":{"properties":{"nameType":{"const":"Personal"},"family":{"type":"string"},"given":{"type":"string"}}},
		"by":{"properties":{"type":{"type":"string"},"name":{"type":"string"}}}}}`)
	for content, want := range map[string]string{
		`{"$schema":"https://example.org/s","@type":"Book","state":"in_progress","title":[{"type":"bf:Title","mainTitle":"Apples"}]}`: "Apples",
		`{"title":[{"type":"bf:AbbreviatedTitle","mainTitle":"Zool. J."},{"type":"bf:Title","mainTitle":"Zoological journal"}]}`:      "Zoological journal",
		`{"titles":[{"titleType":"AlternativeTitle","title":"B"},{"lang":"en","title":"Apples"}],"state":"Done"}`:                     "Apples / Done",
		`{"name":{"nameType":"Personal","family":"Berg","given":"Anna"},"by":{"type":"bf:Person","name":"Eva"}}`:                      "Berg · Anna / Eva",
	} {
		shown := []string{recordType.Title(record.MustParse(content))}
		for _, slot := range recordType.Previews(record.MustParse(content)) {
			shown = append(shown, slot.Brief(nil))
		}
		if got := strings.Join(shown, " / "); got != want {
			t.Errorf("%s shows as %q, want %q", content, got, want)
		}
	}
}

func TestALoneValueIsAListOfOneWhereAListIsAllowed(t *testing.T) {
	lone := record.MustParse(`{"words":"Sea"}`)
	if found := withVariants.Bind(lone).Matching(record.ParsePath("words/*")); len(found) != 1 || found[0].EditText() != "Sea" {
		t.Errorf("words/* matches %v", found)
	}
	if added, err := withVariants.Append(lone, record.ParsePath("words"), "Hav"); err != nil || added.Compact() != `{"words":["Sea","Hav"]}` {
		t.Errorf("adding gives %v, %v", added, err)
	}
}
