package table

import (
	"fmt"
	"testing"
)

func TestABlockKeepsItsRowsAndItsQuotes(t *testing.T) {
	for pasted, want := range map[string]string{
		"a\tb\r\nc\t\r\n":               `[["a" "b"] ["c" ""]]`,
		"a\r\rb\r\r":                    `[["a"] ["b"]]`,
		"a\tb\r\rc\td":                  `[["a" "b"] ["c" "d"]]`,
		"a\r\rb":                        `[["a"] [""] ["b"]]`,
		"\"Röda\" rummet\n\"quoted\"\n": `[["\"Röda\" rummet"] ["\"quoted\""]]`,
		"\n\"two\nlines\"\tx\n\nb\n\n":  `[[""] ["two\nlines" "x"] [""] ["b"] [""]]`,
		"\"open\nb":                     `[["\"open"] ["b"]]`,
	} {
		if got := fmt.Sprintf("%q", ReadBlock(pasted)); got != want {
			t.Errorf("%q is read as %s", pasted, got)
		}
	}
}
