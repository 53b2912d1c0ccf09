package style

import (
	"slices"
	"strings"
	"testing"
)

func TestALinkLeadsOnlyWhereItsTextSays(t *testing.T) {
	SetLinks(true)
	defer SetLinks(false)
	spell := strings.NewReplacer("\x1b]8;;\a", ")", "\x1b]8;;", "(", "\a", " ").Replace
	for value, want := range map[string]string{
		"https://example.org/röd":             "(https://example.org/r%C3%B6d https://example.org/röd)",
		"See http://example.org/a.":           "See (http://example.org/a http://example.org/a).",
		"doi:10.1000/182":                     "(https://doi.org/10.1000/182 doi:10.1000/182)",
		"hdl:1234/5":                          "(https://hdl.handle.net/1234/5 hdl:1234/5)",
		"20.500.123/abc":                      "(https://hdl.handle.net/20.500.123/abc 20.500.123/abc)",
		"1888/1890":                           "1888/1890",
		"https://bank.example@evil.example/":  "https://bank.example@evil.example/",
		"https://exаmple.org/":                "https://exаmple.org/",
		"file:///etc/passwd javascript:a(1)/": "file:///etc/passwd javascript:a(1)/",
		"https://example.org/?q=å":            "https://example.org/?q=å",
	} {
		if got := spell(Linked([]string{value}, value)[0]); got != want {
			t.Errorf("%s is drawn as %s, want %s", value, got, want)
		}
	}
	if lines := []string{"See https://example.org/a", "bc"}; !slices.Equal(Linked(slices.Clone(lines), "See https://example.org/abc"), lines) {
		t.Error("half an address is a link")
	}
}

func TestMarksSurviveLayoutAndAreTakenOut(t *testing.T) {
	lines := Beside([]string{ListRow.At(7) + Pad("源 title", 4)}, 6, []string{PaneRow.At(2) + "ab" + Caret.Here() + "c"}, 1)
	marks := TakeMarks(lines)
	if want := []Mark{{ListRow, 7, 0, 0}, {PaneRow, 2, 0, 7}, {Caret, 0, 0, 9}}; !slices.Equal(marks, want) || strings.Contains(lines[0], markStart) {
		t.Errorf("%q has %v, want %v", lines, marks, want)
	}
}
