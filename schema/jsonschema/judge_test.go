package jsonschema

import (
	"strings"
	"sync"
	"testing"

	"kartotek/internal/record"
)

// At this depth a check that doubles with each level would take hours.
const hierarchyDepth = 32

func hierarchy(leaf string) *record.Node {
	return record.MustParse(strings.Repeat(`{"level":"series","parts":[`, hierarchyDepth) + leaf + strings.Repeat("]}", hierarchyDepth))
}

func level(name, reference string) string {
	return `{"properties":{"level":{"const":"` + name + `"},"year":{"type":"integer"},"parts":{"type":"array","items":` + reference + `}}}`
}

func TestAlternativesThatAllGoDownCheckADeepRecord(t *testing.T) {
	const self = `{"$ref":"#"}`
	series, file := level("series", self), level("file", self)
	for name, source := range map[string]string{
		"oneOf":       `{"oneOf":[` + file + `,` + series + `,` + level("item", self) + `]}`,
		"anyOf":       `{"anyOf":[` + file + `,` + series + `]}`,
		"allOf":       `{"allOf":[` + series + `,` + series + `]}`,
		"if":          `{"$schema":"http://json-schema.org/draft-07/schema#","if":` + file + `,"else":` + series + `}`,
		"patterns":    `{"properties":{"year":{"type":"integer"}},"patternProperties":{"^p":{"items":` + self + `},"s$":{"items":` + self + `}}}`,
		"unevaluated": `{"$schema":"https://json-schema.org/draft/2020-12/schema","oneOf":[` + file + `,` + series + `],"unevaluatedProperties":{"type":"integer"}}`,
	} {
		t.Run(name, func(t *testing.T) {
			unit := Compile(record.MustParse(source), Options{}).Type("Unit")
			var checks sync.WaitGroup
			checks.Go(func() {
				if problems := unit.Check(hierarchy(`{"level":"series","year":1897}`)); len(problems) > 0 {
					t.Errorf("a valid record has %v", problems)
				}
			})
			problems := unit.Check(hierarchy(`{"level":"series","year":1897.5}`))
			checks.Wait()
			want := strings.Repeat("/parts/0", hierarchyDepth) + "/year"
			for _, problem := range problems {
				if problem.Path.Pointer() == want {
					return
				}
			}
			t.Errorf("the wrong year is not among %v", problems)
		})
	}
}

func TestDynamicReferencesThatMultiplyAreGivenUp(t *testing.T) {
	const self = `{"$dynamicRef":"#unit"}`
	source := `{"$schema":"https://json-schema.org/draft/2020-12/schema","$dynamicAnchor":"unit","anyOf":[` + level("file", self) + `,` + level("series", self) + `]}`
	unit := Compile(record.MustParse(source), Options{}).Type("Unit")
	if problems := unit.Check(hierarchy(`{"level":"file"}`)); len(problems) != 1 || !strings.Contains(problems[0].Message, "more than the limit of 250ms") {
		t.Errorf("got %v", problems)
	}
	if problems := unit.Check(record.MustParse(`{"level":"series","parts":[{"level":"file","year":1.5}]}`)); len(problems) != 1 || problems[0].Path.Pointer() != "/parts/0/year" {
		t.Errorf("the next check gave %v", problems)
	}
}
