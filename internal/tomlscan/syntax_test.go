package tomlscan

import (
	"strings"
	"testing"

	"kartotek/internal/testing/errtext"
)

func TestASlipIsExplainedWithoutQuotingIt(t *testing.T) {
	t.Parallel()
	for want, lines := range map[string][]string{
		"not UTF-8":                     {"a = 'hush\xf6'", "# \xe5"},
		"carriage return alone":         {"a = 1\rb = 2"},
		"control character":             {"a = 'hush\x1b'", "\x00"},
		"between single quotes":         {`a = "\d+hush"`, `a = "C:\Users\hush"`, `a = "hush\"`, `a = "say "hush" now"`, `a = 'O'hush'`},
		"no-break space":                {"a =\u00a01", "\u00a0a = 'hush'", "a = 1\u00a0"},
		"invisible character U+200B":    {"a\u200b = 1"},
		"invisible character U+3000":    {"a =\u30001"},
		"invisible character U+FEFF":    {"\ufeffa = 1"},
		"fence":                         {"```toml"},
		"JSON":                          {"{\n\"a\": 1\n}", "<a/>", "---"},
		"comment starts with #":         {"// hush", "; hush", "a = 1 // hush", "/* hush */"},
		"curly":                         {"a = “hush”", "a = \"hush”", "a = [‘hush’]", "“a” = 1"},
		"brackets do not match":         {"[hush", "[[hush]", "[[hush]\nb = [“c”]\n[[d]]", "[hush]]"},
		"follows the heading":           {"[[hush]] a = 1"},
		"no plain name":                 {"[hush hush]", "[hush.å]", "[]"},
		"colon":                         {"a: hush", "a: 'hush=1'"},
		"has no =":                      {"hush", "a 'hush'"},
		"key is missing":                {"= 'hush'"},
		"key has more":                  {"a/hush = 1", "a hush = 1", "år = 1"},
		"value is missing":              {"a =", "a = # hush"},
		"more than one sign":            {"a == 'hush'", "a => 1"},
		"quote is not closed":           {`a = "hush`, `a = 'hush"`, `a = """hush`, `a = ["b", "hush]`},
		"true or false":                 {"a = True", "a = yes"},
		"start with 0":                  {"a = 007", "a = [1, 007]"},
		"list is not closed":            {"a = ['hush'", "a = ['hush',\n'b'", "a = [1\n[b]"},
		"comma is missing":              {"a = ['b' 'hush']", "a = ['b'; 'hush']"},
		"several values":                {"a = 'b', 'hush'"},
		"ends in a comma":               {"a = 'hush',", "a = 1;"},
		"two keys":                      {"a = 'hush' b = 1", "a = 1, b = 2"},
		"not in quotes":                 {"a = hush", "a = hush hush", "a = O'hush", "a = hush<1900", "a = [hush, b]", "a = 1,5", "a = *", "a = 1897-03", "a = http://hush"},
		"second time":                   {"first = 'hush'"},
		"write it like key = \"text\",": {"a = {b}"},
	} {
		for _, line := range lines {
			for _, end := range []string{"\n", "\r\n"} {
				slip := Check(strings.ReplaceAll("first = '“ # \u00a0'\n\n"+line+"\nlast = 1\n", "\n", end))
				if slip == nil {
					t.Fatalf("%q passes", line)
				}
				if said := errtext.Of(slip); slip.Line != 3 || !strings.Contains(said, want) || strings.Contains(said, "hush") {
					t.Errorf("%q gives line %d: %s; want %q", line, slip.Line, said, want)
				}
			}
		}
	}
}
