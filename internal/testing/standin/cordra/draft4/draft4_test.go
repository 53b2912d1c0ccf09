package draft4

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
)

func validate(schema, value string) ([]Mark, error) {
	return New(record.MustParse(schema), NewSpelling, OldSpelling).Validate(record.MustParse(value))
}

// usesOtherDocuments finds references by URL or by id, which the stand-in does not follow.
func usesOtherDocuments(schema *record.Node) bool {
	if ref := schema.Member("$ref"); ref.Kind() == record.String && ref.Text() != "#" && !strings.HasPrefix(ref.Text(), "#/") {
		return true
	}
	return !all(schema.Children(), func(child *record.Node) bool { return !usesOtherDocuments(child) })
}

func TestOfficialSuite(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(need.Shared(t, "data/jsonschema/suite/tests/draft4"), "*.json"))
	if err != nil {
		t.Fatal(err)
	}
	// Cordra's validator is wrong here, and so the stand-in is too.
	const quirk = "additionalItems as schema without items"
	ran := 0
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, group := range record.MustParse(string(source)).Children() {
			about := group.Member("description").Text()
			if usesOtherDocuments(group.Member("schema")) || about == quirk {
				continue
			}
			for _, c := range group.Member("tests").Children() {
				ran++
				if _, err := New(group.Member("schema")).Validate(c.Member("data")); (err == nil) != c.Member("valid").IsTrue() {
					t.Errorf("%s: %s: %v", about, c.Member("description").Text(), err)
				}
			}
		}
	}
	if ran < 500 {
		t.Errorf("only %d cases ran", ran)
	}
}

var firstErrors = []struct{ schema, value, want string }{
	{`{"type":"number"}`, `""`, `: instance type (string) does not match any allowed primitive type (allowed: ["integer","number"])`},
	{`{"type":"string","enum":["a"]}`, `1.50`, `: instance value (1.5) not found in enum (possible values: ["a"])`},
	{`{"required":["z","b"],"properties":{"a":{"type":"null"}}}`, `{"a":1}`, `: object has missing required properties (["b","z"])`},
	{`{"additionalProperties":{"maximum":1}}`, `{"z":2,"a/b":3}`, `/a~1b: numeric instance is greater than the required maximum (maximum: 1, found: 3)`},
	{`{"anyOf":[{"type":"null"},{"minimum":2}]}`, `1`, `: instance failed to match at least one required schema among 2`},
	{`{"additionalItems":{"maxLength":1}}`, `["😀","ab"]`, `/1: string "ab" is too long (length: 2, maximum allowed: 1)`},
	{`{"format":"uri"}`, `"http://"`, `: string "http://" is not a valid URI`},
	{`{"format":"ipv4"}`, `"::1"`, `: string "::1" is not a valid IPv4 address`},
}

func TestFirstError(t *testing.T) {
	for _, c := range firstErrors {
		if _, err := validate(c.schema, c.value); err == nil || err.Error() != c.want {
			t.Errorf("%s against %s gave %v, want %s", c.value, c.schema, err, c.want)
		}
	}
}

var unusable = []string{
	`{"required":[]}`, `{"required":true}`, `{"enum":[1,1]}`, `{"items":[]}`, `{"exclusiveMinimum":3}`, `{"items":true}`, `{"pattern":"("}`, `{"cordra":1}`,
	`{"definitions":{"unused":{"type":"any"}}}`, `{"$ref":"#"}`, `{"$ref":"#/missing"}`, `{"$ref":"Person"}`, `{"allOf":[{"$ref":"#"}]}`,
}

func TestUnusableSchemas(t *testing.T) {
	for _, schema := range unusable {
		_, err := validate(schema, `{}`)
		if _, isFatal := errors.AsType[*SchemaError](err); !isFatal {
			t.Errorf("%s gave %v", schema, err)
		}
	}
}

func TestMarks(t *testing.T) {
	marks, err := validate(`{"properties":{
		"absent":{"cordra":{"k":"absent"}},
		"both":{"net.cnri.repository":{"k":"old"},"cordra":{"k":"new"}},
		"branch":{"allOf":[{"cordra":{"k":"branch"}}]},
		"list":{"items":{"$ref":"#/definitions/d"}}},
		"definitions":{"d":{"cordra":{},"net.cnri.repository":{"k":"old"}}}}`, `{"both":1,"branch":1,"list":[1]}`)
	var found []string
	for _, mark := range marks {
		found = append(found, mark.Path.Pointer()+"="+mark.Keyword("k").Text())
	}
	if got := strings.Join(found, " "); err != nil || got != "/both=new /list/0=old" {
		t.Errorf("got %s, %v", got, err)
	}
}

func FuzzValidate(f *testing.F) {
	for _, c := range firstErrors {
		f.Add(c.schema, c.value)
	}
	for _, schema := range unusable {
		f.Add(schema, `{"a":[1]}`)
	}
	f.Fuzz(func(t *testing.T, schemaText, valueText string) {
		schema, schemaErr := record.Parse(schemaText)
		value, valueErr := record.Parse(valueText)
		if schemaErr != nil || valueErr != nil {
			return
		}
		_, err := New(schema, NewSpelling).Validate(value)
		if invalid, isInvalid := errors.AsType[*InvalidError](err); isInvalid && At(value, invalid.Path) == nil {
			t.Errorf("the error %v names a place that %s lacks", err, valueText)
		}
	})
}
