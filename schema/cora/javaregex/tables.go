package javaregex

import (
	_ "embed"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/runenames"
)

// tableSource holds the parts of Unicode that Java can name and Go cannot. To renew it, with Java 25:
//
//	java --add-opens java.base/java.lang=ALL-UNNAMED testdata/Tables.java tables.txt
//
//go:embed tables.txt
var tableSource string

type tableKey struct{ kind, name string }

type tableEntry struct {
	mainName string
	set      runeSet
}

var tables = sync.OnceValue(func() map[tableKey]tableEntry {
	entries := map[tableKey]tableEntry{}
	for line := range strings.Lines(tableSource) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		columns := strings.Split(line, ";")
		names := strings.Split(columns[1], ",")
		entry := tableEntry{mainName: names[0]}
		for spelt := range strings.FieldsSeq(columns[2]) {
			first, last, _ := strings.Cut(spelt, "-")
			entry.set = append(entry.set, span{codePoint(first), codePoint(last)})
		}
		for _, name := range names {
			entries[tableKey{columns[0], name}] = entry
		}
	}
	return entries
})

// codePoint reads a hexadecimal number, or gives end.
func codePoint(hex string) rune {
	value, err := strconv.ParseUint(hex, 16, 21)
	if err != nil {
		return end
	}
	return rune(value)
}

func block(name string) (runeSet, bool) {
	entry, known := tables()[tableKey{"block", strings.ToUpper(name)}]
	return entry.set, known
}

func script(name string) (runeSet, bool) {
	entry, known := tables()[tableKey{"script", strings.ToUpper(name)}]
	if entry.mainName == "UNKNOWN" {
		return fromTables(slices.Collect(maps.Values(unicode.Scripts))...).complement(), true
	}
	for goName, table := range unicode.Scripts {
		if strings.EqualFold(goName, entry.mainName) {
			return fromTables(table), true
		}
	}
	return nil, known
}

var runesByName = sync.OnceValue(func() map[string]rune {
	runes := map[string]rune{}
	for _, assigned := range fromTables(unicode.Cn, unicode.Co, unicode.Cs).complement() {
		for r := assigned.first; r <= assigned.last; r++ {
			if name := runenames.Name(r); hasOwnName(name) {
				runes[name] = r
			}
		}
	}
	return runes
})

// hasOwnName tells a name from a label such as <control>.
func hasOwnName(name string) bool { return name != "" && name[0] != '<' }

// characterNamed finds the character for \N{name}.
func characterNamed(name string) (rune, bool) {
	name = strings.ToUpper(strings.TrimSpace(name))
	if control, known := tables()[tableKey{"control", name}]; known {
		return control.set[0].first, true
	}
	if r, known := runesByName()[name]; known {
		return r, true
	}
	// A character with no name of its own goes by its block and its number.
	at := strings.LastIndexByte(name, ' ')
	r := codePoint(name[at+1:])
	within, _ := block(strings.ReplaceAll(name[:max(at, 0)], " ", "_"))
	return r, within.has(r) && strings.HasPrefix(runenames.Name(r), "<")
}
