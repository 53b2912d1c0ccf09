package jsonschema

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/record"
	"kartotek/schema"
)

func (s *Schema) compileValidator() (compiled *library.Schema, err error) {
	if s.root.Kind() != record.Object && s.root.Kind() != record.Bool {
		return nil, errors.New("the schema is not a JSON object")
	}
	defer func() {
		if cause := recover(); cause != nil {
			compiled, err = nil, fmt.Errorf("the schema cannot be read (%v)", cause)
		}
	}()
	compiler := library.NewCompiler()
	s.compiler = compiler
	compiler.Draft = drafts[s.documents.scopes[s.root].draft]
	s.teachFormats(compiler)
	compiler.RegisterExtension(patternKeyword, nil, ownPatterns{&s.judge})
	compiler.RegisterExtension("dynamicFollows", nil, dynamicFollows{&s.judge})
	// The library's own loader would read any file that a server's schema names.
	compiler.LoadURL = func(uri string) (io.ReadCloser, error) {
		root := s.documents.byURI[uri]
		if root == nil {
			return nil, fmt.Errorf("%s is not available here", uri)
		}
		return io.NopCloser(strings.NewReader(s.documents.repaired(root).Compact())), nil
	}
	if err := compiler.AddResource(s.options.URI, strings.NewReader(s.documents.repaired(s.root).Compact())); err != nil {
		return nil, s.explainFault(err)
	}
	if compiled, err = compiler.Compile(s.options.URI); err != nil {
		return nil, s.explainFault(err)
	}
	subschemas := subschemasOf(compiled)
	for _, subschema := range subschemas {
		spareCounting(subschema)
	}
	s.judge.remember(subschemas)
	return compiled, nil
}

// explainFault says what is wrong with a schema that does not compile.
func (s *Schema) explainFault(err error) error {
	var fault *library.ValidationError
	if !errors.As(err, &fault) {
		if cause := errors.Unwrap(err); cause != nil {
			err = cause
		}
		// The library has no type for most of these errors, so its prefix is cut from the text.
		return fmt.Errorf("the schema cannot be read: %s", strings.TrimPrefix(err.Error(), "jsonschema: "))
	}
	return cmp.Or(s.documents.firstFault(), fmt.Errorf("the schema is not valid at %s: %s", fault.InstanceLocation, fault.Message))
}

// Validate implements schema.Rules.
func (s *Schema) Validate(root *schema.Slot) []schema.Problem {
	validator, err := s.validator()
	if err != nil {
		return nil
	}
	report := reporter{schema: s, root: root, explained: map[*library.ValidationError]bool{}}
	var failure *library.ValidationError
	undecided, err := s.judge.validate(narrowed(validator, root.Node), root.Node)
	if errors.As(err, &failure) {
		report.explain(failure)
	} else if err != nil {
		// The library gives the reason only as text, after its own name.
		report.unchecked(nil, "could not be checked: "+strings.TrimPrefix(err.Error(), "jsonschema: "))
	}
	if len(undecided) > 0 {
		report.explainUndecided(root.Node, nil, undecided)
	}
	return append(report.problems, s.formatWarnings(root, report.problems)...)
}

// narrowed spares the library its pass over thousands of properties where a record has few of them, as one that is cut down to a typed value has.
func narrowed(validator *library.Schema, content *record.Node) *library.Schema {
	const sparse = 100
	if len(validator.Properties) < sparse*(content.Len()+1) {
		return validator
	}
	copied := *validator
	copied.Properties = map[string]*library.Schema{}
	for _, member := range content.Members() {
		if property := validator.Properties[member.Name()]; property != nil {
			copied.Properties[member.Name()] = property
		}
	}
	return &copied
}

// plain converts a tree to what the library takes.
func plain(node *record.Node) any {
	switch node.Kind() {
	case record.Object:
		members := make(map[string]any, node.Len())
		for _, member := range node.Children() {
			members[member.Name()] = plain(member)
		}
		return members
	case record.Array:
		items := make([]any, node.Len())
		for i, item := range node.Children() {
			items[i] = plain(item)
		}
		return items
	case record.Bool:
		return node.IsTrue()
	case record.Number:
		return json.Number(boundExponent(node.Text()))
	case record.String, record.Unfinished:
		return node.Text()
	}
	return nil
}

// maxExponent is beyond any bound in a real schema. The library works a number
// out digit by digit, and panics on 1e9999999.
const maxExponent = 2000

func boundExponent(number string) string {
	at := strings.IndexAny(number, "eE")
	if at < 0 {
		return number
	}
	exponent, _ := strconv.Atoi(number[at+1:]) // out of range gives the nearest int
	return number[:at+1] + strconv.Itoa(min(max(exponent, -maxExponent), maxExponent))
}

// formatWarnings points out values that miss a format which nothing enforces.
func (s *Schema) formatWarnings(root *schema.Slot, known []schema.Problem) []schema.Problem {
	if !(&schema.Type{Root: root.Field}).MayHold(root.Node, func(f *schema.Field, node *record.Node) bool { return node != nil && f.Format != "" }) {
		return nil
	}
	var warnings []schema.Problem
	isKnown := make(map[string]bool, len(known))
	for _, problem := range known {
		isKnown[problem.Path.Pointer()] = true
	}
	for slot := range root.Walk() {
		isValid := s.formatCheck(slot.Field.Format)
		// Cordra takes a relative address, but it is seldom what is meant.
		if slot.Field.Format == "uri" && s.options.CordraFormats {
			isValid = standardFormats["iri"]
		}
		if isValid == nil || slot.Node.Kind() != record.String || slot.Node.Text() == "" || isValid(slot.Node.Text()) {
			continue
		}
		if path := slot.Path(); !isKnown[path.Pointer()] {
			warnings = append(warnings, schema.Problem{
				Path: path, Message: "should be " + formatName(slot.Field.Format), Severity: schema.Warning,
			})
		}
	}
	return warnings
}
