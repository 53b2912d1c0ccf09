package recipe

import (
	"strings"
	"testing"

	"kartotek/internal/testing/errtext"
)

func TestAMistakeInAFileIsNamedWithItsLineAndWayOut(t *testing.T) {
	t.Parallel()
	trim := aStep(`do = "trim"`, `path = "*"`)
	for _, c := range []struct{ source, want string }{
		{"format = '1'\n" + trim, "line 1: format must be a whole number; write format = 1, without quotes"},
		{"format = 1.0\n" + trim, "line 1: format must be a whole number"},
		{"\nformat = 2\nnew = true", "line 2: the recipe is in format 2, and this kartotek reads up to format 1; upgrade kartotek"},
		{"where = 1900\n" + trim, "line 1: where must be a text or a list of texts; put each in quotes"},
		{"\nwhere = 'title~=('\n" + trim, "line 2: "},
		{"step = 'trim'", "line 1: this is not a step; start each one with a line [[step]]"},
		{"do = 'trim'", "line 1: do has no place there; it belongs to a step"},
		{"[[steps]]\ndo = 'trim'", "line 1: steps has no place there; did you mean step?"},
		{"[step]\ndo = 'trim'\npath = '*'\n[step]\ndo = 'trim'", "line 4: this is given a second time"},
		{trim + "where = 'year'", "line 4: where has no place there; move it above the first [[step]]"},
		{trim + "paht = '*'", "line 4: paht has no place there; did you mean path?"},
		{trim + "description = 'x'", "line 4: description has no place there; a recipe has format"},
		{trim + "do = 'trim'", "line 4: this is given a second time"},
		{trim + "regex = 'true'", "line 4: regex must be true or false"},
		{trim + "value = ['a', 'b']", "line 4: value must be one text"},
		{trim + "to = 12", "line 4: to must be one text"},
		{trim + aStep(`path = ["a", "b"]`), "line 5: path must be one text"},
		{trim + trim + "variants = ['a', 1]", "line 7: variants must be a text or a list"},
		{trim + "if = true\n" + trim, "line 4: if must be a text or a list"},
		{trim + "\n" + aStep(`do = "set"`, `path = "year"`), "line 5: step 2: set needs a value"},
		{trim + "value =\u00a01", "line 4: this is not valid TOML, since it has a no-break space"},
	} {
		_, err := Read(strings.NewReader(c.source), "r.toml")
		if err == nil || !strings.HasPrefix(errtext.Of(err), "r.toml, "+c.want) {
			t.Errorf("%q gives %q, want %q", c.source, errtext.Of(err), c.want)
		}
	}
}
