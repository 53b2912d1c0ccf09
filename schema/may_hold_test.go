package schema_test

import (
	"testing"

	"kartotek/internal/record"
	"kartotek/schema/jsonschema"
)

func TestMayHoldMissesNothingThatAWalkFinds(t *testing.T) {
	recordType := jsonschema.Compile(record.MustParse(`{"properties":{"a":{"type":"string"},
		"b":{"type":"array","items":{"properties":{"pin":{"type":"string","format":"password"}}}},
		"c":{"oneOf":[{"type":"integer"},{"type":"string","format":"password"}]}},
		"additionalProperties":{"type":"string","format":"password"}}`), jsonschema.Options{}).Type("T")
	for content, want := range map[string]bool{
		`{"a":"x","b":[{}],"c":1}`:       false,
		`{"a":"x","b":[{},{"pin":"1"}]}`: true,
		`{"b":[{"pin":"1"}],"a":"x"}`:    true,
		`{"c":"x"}`:                      true,
		`{"other":"x"}`:                  true,
	} {
		node, isFound := record.MustParse(content), false
		for slot := range recordType.Bind(node).Walk() {
			isFound = isFound || slot.Node != nil && slot.Field.IsConfidential()
		}
		if got := recordType.MayHoldSecret(node); got != want || isFound != want {
			t.Errorf("%s: MayHoldSecret is %t and a walk finds %t, want %t", content, got, isFound, want)
		}
	}
}
