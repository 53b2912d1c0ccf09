package crosswalk

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/internal/tomlscan"
)

const (
	mappingVersion  = "1"
	maxMappingBytes = 64 << 10
)

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	// codeFence comes along when an example is copied from Markdown.
	codeFence = text.Pattern("(?m)^```(toml)?[ \t]*$")
)

// Mapping is the user's own word on where values go.
type Mapping struct {
	name, source                string
	fields, elements, constants []rule
}

// rule is one line of a mapping. to is empty for a value that is to be left out.
type rule struct {
	line int
	// from is a path, an element or a constant's text.
	from string
	to   record.Path
}

// MappingError is a mistake in a mapping file.
type MappingError struct {
	File  string
	Line  int
	Cause string
}

func (e *MappingError) Error() string { return fmt.Sprintf("%s, line %d: %s", e.File, e.Line, e.Cause) }

func (m *Mapping) errorAt(line int, format string, args ...any) error {
	return &MappingError{m.name, line, fmt.Sprintf(format, args...)}
}

// ParseMapping reads a mapping file. Its paths are checked when it is used.
func ParseMapping(source, name string) (*Mapping, error) {
	if len(source) > maxMappingBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %d kB for a mapping", name, maxMappingBytes>>10)
	}
	m, seen := &Mapping{name: name, source: source}, map[[2]string]bool{}
	source = codeFence().ReplaceAllString(lineEnds.Replace(strings.TrimPrefix(source, "\uFEFF")), "")
	// Rules apply in the file's order, and a number keeps its spelling. A decoded map would lose both.
	statements, slip := tomlscan.Scan(source)
	for _, s := range statements {
		table, key := strings.Join(s.Table, "."), strings.Join(s.Key, ".")
		if s.Key == nil {
			if !slices.Contains([]string{"fields", "dc", "constants"}, table) {
				return nil, m.errorAt(s.Line, "a mapping has only the tables [fields], [dc] and [constants]")
			}
			continue
		}
		if seen[[2]string{table, key}] {
			return nil, m.errorAt(s.Line, "%s is given a second time; to fill several fields, list them as [\"one\", \"other\"]", key)
		}
		seen[[2]string{table, key}] = true
		for _, literal := range s.Literals {
			if err := m.add(table, key, literal, s.Line); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case slip != nil:
		return nil, hint.With(m.errorAt(slip.Line, "%v", slip), "%s", slip.Hint())
	case len(m.fields)+len(m.elements)+len(m.constants) == 0:
		return nil, fmt.Errorf("%s has no rules; write some under [fields], [dc] or [constants], or leave the mapping out", name)
	}
	return m, nil
}

func (m *Mapping) add(table, key, literal string, line int) error {
	given, isText := unquote(literal)
	switch {
	case table == "" && key != "version":
		return m.errorAt(line, "%s stands outside a table; put it under [fields], [dc] or [constants]", key)
	case table == "" && given != mappingVersion:
		return m.errorAt(line, "this kartotek reads only mappings of version %s; write that, or install a newer kartotek", mappingVersion)
	case table == "":
	case key == "":
		return m.errorAt(line, "the path is empty")
	case table == "constants" && (literal == "{" || given == ""):
		return m.errorAt(line, "a constant is a text, a number, true or false")
	case table == "constants":
		m.constants = append(m.constants, rule{line, given, record.ParsePath(key)})
	case !isText:
		return m.errorAt(line, "give the target's path in quotes, or \"\" to leave %s out", key)
	case table == "fields":
		m.fields = append(m.fields, rule{line, key, record.ParsePath(given)})
	case !slices.Contains(elements, Element(bare(key))):
		known := make([]string, len(elements))
		for i, element := range elements {
			known[i] = string(element)
		}
		return m.errorAt(line, "%s is not an element of Dublin Core; did you mean %s?", key, text.Nearest(key, known))
	default:
		m.elements = append(m.elements, rule{line, bare(key), record.ParsePath(given)})
	}
	return nil
}

// unquote reads a TOML string, and leaves any other literal as it is written.
func unquote(literal string) (value string, isText bool) {
	var decoded struct{ Text string }
	if toml.Unmarshal([]byte("text = "+literal), &decoded) != nil {
		return literal, false
	}
	return decoded.Text, true
}

// MarshalText lets a run tell whether its mapping is still the same.
func (m *Mapping) MarshalText() ([]byte, error) { return []byte(m.source), nil }

// Name is that of the file, or "" for no mapping.
func (m *Mapping) Name() string {
	if m == nil {
		return ""
	}
	return m.name
}

// ReadMapping is ParseMapping for an open file.
func ReadMapping(input io.Reader, name string) (*Mapping, error) {
	source, err := fsutil.ReadText(input, name)
	if err != nil {
		return nil, err
	}
	return ParseMapping(source, name)
}
