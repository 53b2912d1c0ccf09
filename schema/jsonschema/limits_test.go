package jsonschema

import (
	"strings"
	"testing"

	"kartotek/internal/record"
)

func TestARecordOfASchemaPastALimitCanStillBeEdited(t *testing.T) {
	source := strings.Repeat(`{"allOf":[`, MaxReferenceDepth+1) + `{"required":["year"]}` + strings.Repeat("]}", MaxReferenceDepth+1)
	deep := Compile(record.MustParse(source), Options{}).Type("Deep")
	edited, err := deep.Assign(record.MustParse(`{"title":"a"}`), record.Path{"title"}, "b")
	if err != nil || edited.Compact() != `{"title":"b"}` || len(deep.Check(edited)) > 0 {
		t.Errorf("got %v, %v", edited, err)
	}
	if warnings := deep.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "not checked, because the schema has a chain") {
		t.Errorf("it warns of %q", warnings)
	}
}
