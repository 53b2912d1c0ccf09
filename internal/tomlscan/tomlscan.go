// Package tomlscan finds where the statements of a TOML file stand, and words its mistakes. go-toml's stable API,
// which reads each of them, tells neither their order nor their place, and both are needed to name a line or to edit one.
package tomlscan

import (
	"errors"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/text"
)

// Statement is a table's heading, or a key with its value.
type Statement struct {
	// Table is the heading in force. Key is nil in the heading itself.
	Table, Key []string
	// Literals are the value's strings, numbers and the like as they are written, and a { for each inline table.
	Literals []string
	Line     int
	// Start, ValueStart and End are byte offsets, and leave out a comment that follows.
	Start, ValueStart, End int
}

// Path is the whole key, such as profiles, archive, url.
func (s Statement) Path() []string { return slices.Concat(s.Table, s.Key) }

// ErrorLine is the line, from 1, at which go-toml failed.
func ErrorLine(err error) int {
	line := 1
	if located, isLocated := errors.AsType[*toml.DecodeError](err); isLocated {
		line, _ = located.Position()
	}
	return line
}

// Scan lists the statements up to the first that is not TOML, and says what is wrong with that one.
func Scan(source string) (statements []Statement, slip *SyntaxError) {
	var table []string
	for start, line := 0, 1; start < len(source); {
		s, keyEnd, next := cut(source, start)
		if err := parse(source[start:next]); err != nil {
			return statements, diagnose(source[start:next], line, err)
		}
		if keyEnd > 0 {
			s.Key = pathOf(source[s.Start:keyEnd] + "= 0")
		} else if s.End > 0 {
			table = pathOf(source[s.Start:s.End])
		}
		if s.End > 0 {
			s.Table, s.Line = table, line
			statements = append(statements, s)
		}
		line += strings.Count(source[start:next], "\n")
		start = next
	}
	return statements, nil
}

// token is a string of one of TOML's four kinds, a comment, a bare word or date, a line end or one mark.
var token = text.Pattern(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[\w.:+-]+(?: \d[\w.:+-]*)?|\n|\S`)

// cut reads up to the first line end outside strings and brackets. A line without a statement gives an End of 0.
func cut(source string, at int) (s Statement, keyEnd, next int) {
	for depth := 0; ; {
		span := token().FindStringIndex(source[at:])
		if span == nil {
			return s, keyEnd, len(source)
		}
		start := at + span[0]
		at += span[1]
		first := source[start]
		switch {
		case first == '\n' && depth <= 0:
			return s, keyEnd, at
		case first == '\n', first == '#':
			continue
		case first == '[', first == '{':
			depth++
		case first == ']', first == '}':
			depth--
		}
		switch {
		case s.End == 0:
			s.Start = start
		case first == '=' && keyEnd == 0:
			keyEnd = start
			s.ValueStart = len(source) - len(strings.TrimLeft(source[at:], " \t"))
		case keyEnd > 0 && !strings.ContainsRune("[]},=", rune(first)):
			s.Literals = append(s.Literals, source[start:at])
		}
		s.End = at
	}
}

// pathOf has go-toml take apart the one key of a valid statement.
func pathOf(statement string) (path []string) {
	var table map[string]any
	_ = toml.Unmarshal([]byte(statement), &table)
	for len(table) > 0 {
		for name, value := range table {
			path = append(path, name)
			table, _ = value.(map[string]any)
		}
	}
	return path
}
