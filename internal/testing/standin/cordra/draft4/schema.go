// Package draft4 validates as Cordra does: JSON Schema draft 4, the first error
// only, in the words and the order of its Java validator. It shares no code with
// schema/jsonschema, so that each can be checked against the other.
package draft4

import (
	"net/url"
	"slices"
	"strings"

	"github.com/dlclark/regexp2/v2"

	"kartotek/internal/record"
)

// The names of the object that holds Cordra's keywords.
const (
	NewSpelling = "cordra"
	OldSpelling = "net.cnri.repository"
)

// Schema is one type's schema. It is not safe for concurrent use.
type Schema struct {
	root      *record.Node
	spellings []string
	faults    map[*record.Node]error // of the subschemas checked so far
	patterns  map[string]*regexp2.Regexp
}

// New prepares a schema, whose faults show only when it is used. Cordra's
// keywords are sought under the given names, in that order.
func New(root *record.Node, spellings ...string) *Schema {
	return &Schema{root, spellings, map[*record.Node]error{}, map[string]*regexp2.Regexp{}}
}

// Root is the schema as it was given.
func (s *Schema) Root() *record.Node { return s.root }

// InvalidError is the first way in which a value breaks its schema.
type InvalidError struct {
	Path record.Path
	Text string
}

func (e *InvalidError) Error() string { return e.Path.Pointer() + ": " + e.Text }

// SchemaError says why a schema cannot be used.
type SchemaError struct{ Reason string }

func (e *SchemaError) Error() string {
	return "fatal: invalid JSON Schema, cannot continue: " + e.Reason
}

// Mark is a place in a valid value where a subschema with Cordra's keywords applies.
type Mark struct {
	Path record.Path
	// Value is nil for a required member that the server is to generate.
	Value    *record.Node
	keywords []*record.Node
}

// Keyword finds one of Cordra's keywords, or gives nil.
func (m Mark) Keyword(path ...string) *record.Node {
	for _, keywords := range m.keywords {
		if found := keywords.Member(path...); found != nil {
			return found
		}
	}
	return nil
}

// Validate returns the marks of a valid value, or else an *InvalidError or a *SchemaError.
func (s *Schema) Validate(value *record.Node) ([]Mark, error) {
	run := validation{Schema: s, open: map[visit]bool{}}
	if err := run.check(place{schema: s.root, value: value}); err != nil {
		return nil, err
	}
	return run.marks, nil
}

// resolve follows $ref, whose siblings do not count, to a sound subschema.
func (s *Schema) resolve(schema *record.Node) (*record.Node, error) {
	var seen []*record.Node
	for schema.Member("$ref").Kind() == record.String {
		ref := schema.Member("$ref").Text()
		if slices.Contains(seen, schema) {
			return nil, &SchemaError{"JSON Reference " + ref + " loops on itself"}
		}
		seen = append(seen, schema)
		if schema = s.target(ref); schema == nil {
			return nil, &SchemaError{"JSON Reference " + ref + " cannot be resolved"}
		}
	}
	return schema, s.checkSyntax(schema)
}

// target looks inside this schema only. Nothing is ever fetched.
func (s *Schema) target(ref string) *record.Node {
	document, fragment, _ := strings.Cut(ref, "#")
	pointer, err := url.PathUnescape(fragment)
	if err != nil || document != "" || pointer != "" && pointer[0] != '/' {
		return nil
	}
	return At(s.root, record.ParsePath(pointer))
}

// At follows a plain JSON Pointer, in which * is no wildcard.
func At(node *record.Node, path record.Path) *record.Node {
	for _, segment := range path {
		if index, isIndex := record.ParseIndex(segment); isIndex && node.Kind() == record.Array && index < node.Len() {
			node = node.Children()[index]
		} else {
			node = node.Member(segment)
		}
	}
	return node
}
