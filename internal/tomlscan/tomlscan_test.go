package tomlscan

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pelletier/go-toml/v2"
)

const awkward = `# it's [a comment
a = "\"#[" # b = 1
[ t."x.y" ]
'=' = """
[no]\""""
b.c = [ 1.10, # ]
  ['\'], 1879-01-01 07:32:00 ]
[[u]]
d = { e = '''''f''''' }`

func TestStatementsAreFoundWhateverTheirStringsAndCommentsHold(t *testing.T) {
	want := []string{
		`2 [a] ["\"#["]`, `3 [t x.y] []`, "4 [t x.y =] [\"\"\"\n[no]\\\"\"\"\"]",
		`6 [t x.y b c] [1.10 '\' 1879-01-01 07:32:00]`, `8 [u] []`, `9 [u d] [{ e '''''f''''']`,
	}
	statements, slip := Scan(awkward + "\ng = [\n1 2]")
	var got []string
	for _, s := range statements {
		got = append(got, fmt.Sprint(s.Line, s.Path(), s.Literals))
	}
	if !slices.Equal(got, want) || slip == nil || slip.Line != 11 {
		t.Errorf("got %q, and %+v", got, slip)
	}
}

func FuzzScan(f *testing.F) {
	f.Add(awkward)
	f.Fuzz(func(t *testing.T, source string) {
		statements, err := Scan(source)
		if err != nil && toml.Unmarshal([]byte(source), new(map[string]any)) == nil {
			t.Errorf("valid TOML was cut in the wrong place: %v", err)
		}
		for _, s := range statements {
			if len(s.Path()) == 0 {
				t.Errorf("%+v has no key", s)
			}
		}
	})
}
