package jsonschema

import (
	"strings"
	"testing"

	"kartotek/internal/record"
)

func TestALongTextIsMeasuredInCharacters(t *testing.T) {
	note := Compile(record.MustParse(`{"properties":{"text":{"minLength":3,"maxLength":20000}}}`), Options{}).Type("Note")
	for _, letter := range []string{"a", "ö", "𝄞"} {
		for count, want := range map[int]string{2: "it has 2", 3: "", 20_000: "", 20_001: "it has 20001"} {
			problems := note.Check(record.NewObject(record.NewString(strings.Repeat(letter, count)).Named("text")))
			if len(problems) != min(len(want), 1) || want != "" && !strings.Contains(problems[0].Message, want) {
				t.Errorf("%d times %s gives %v", count, letter, problems)
			}
		}
	}
}
