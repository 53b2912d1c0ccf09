// Package generate makes awkward values for property tests.
package generate

import (
	"errors"
	"flag"
	"os"
	"runtime/debug"
	"strings"
	"testing"

	"kartotek/internal/testing/need"

	"pgregory.net/rapid"
)

// Main runs a package's tests with a fixed seed, and at the small size with few cases
// for each property. -rapid.seed and -rapid.checks override that.
func Main(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1879"), flag.Set("rapid.checks", need.Size("20", "100"))); err != nil {
		panic(err)
	}
	debug.SetGCPercent(400) // property tests make much garbage, and keep little
	os.Exit(m.Run())
}

var (
	space   = rapid.SampledFrom([]string{"", "", " ", "\n  ", "\r\n\t"})
	names   = rapid.SampledFrom([]string{`"a"`, `"b"`, `"title"`, `"0"`, `"a/b"`, `"@id"`, `"\u00f6"`, `""`, `"~"`})
	scalars = rapid.SampledFrom([]string{
		`null`, `true`, `false`, `0`, `-0`, `1.10`, `1e3`, `9007199254740993`,
		`""`, `"007"`, `" a "`, `"a\tb"`, `"a\r\nb"`, "\"o\u0308\"", `"\u00f6"`, `"\ud83d\ude00"`, `"<&>"`, `"\u001b[2J"`,
	})
)

// JSON makes documents with uneven white space, duplicate members and values
// that careless code would respell.
func JSON() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string { return space.Draw(t, "") + value(t, 3) + space.Draw(t, "") })
}

func value(t *rapid.T, depth int) string {
	shape := rapid.IntRange(0, 3).Draw(t, "shape")
	if depth == 0 || shape == 3 {
		return scalars.Draw(t, "scalar")
	}
	children := make([]string, rapid.IntRange(0, 4).Draw(t, "children"))
	for i := range children {
		children[i] = space.Draw(t, "") + value(t, depth-1) + space.Draw(t, "")
		if shape < 2 {
			children[i] = space.Draw(t, "") + names.Draw(t, "name") + ":" + children[i]
		}
	}
	if shape < 2 {
		return "{" + strings.Join(children, ",") + "}"
	}
	return "[" + strings.Join(children, ",") + "]"
}
