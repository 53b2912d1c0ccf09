// Package jsonschema compiles JSON Schemas, with Cordra's keywords and form
// hints, to the field model. Forms come from our own ordered reading of a
// schema; the library only validates.
package jsonschema

import (
	"cmp"
	"errors"
	"net/url"
	"sync"

	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Options say where a schema comes from and who will judge its records.
type Options struct {
	// URI is the base for relative references. The default is on no real host.
	URI string
	// Load fetches a referenced schema. Without it nothing is ever fetched or read.
	Load Loader
	// Draft applies to a schema with no $schema. The default is guessed from its keywords.
	Draft Draft
	// ForceDraft applies Draft whatever $schema says, as Cordra 2.0.0 does.
	ForceDraft bool
	// CordraFormats enforces only the formats that Cordra does; the others give warnings.
	CordraFormats bool
	// HandlePrefix is the prefix that prependHandleMintingConfigPrefix stands for, without its slash.
	HandlePrefix string
}

// Loader returns the schema at an absolute URI that has no fragment.
type Loader func(uri *url.URL) (*record.Node, error)

// Schema is a JSON Schema, with those that it refers to.
type Schema struct {
	options        Options
	root, formRoot *record.Node
	documents      *documents
	memberLists    cache[string, []*schema.Field]
	branchParts    cache[*record.Node, parts]
	// tests are the compiled subschemas of if. Its lock also guards compiler, once validator has run.
	tests     cache[*record.Node, *library.Schema]
	compiler  *library.Compiler
	judge     judge
	validator func() (*library.Schema, error)
}

// Compile never fails, because a record must stay editable whatever its schema
// is like. Err and Warnings tell what is wrong.
func Compile(root *record.Node, options Options) *Schema {
	options.URI = cmp.Or(options.URI, "kartotek://schemas/type")
	s := &Schema{options: options, root: root, formRoot: root}
	s.documents = collect(root, options)
	s.validator = sync.OnceValues(s.compileValidator)
	if err := s.documents.excess(); err != nil {
		// Its records are then edited as those of a schema that allows anything.
		s.formRoot, s.validator = anything, func() (*library.Schema, error) { return nil, err }
	}
	return s
}

// Type is the schema as a type of record.
func (s *Schema) Type(name string) *schema.Type {
	root := s.field(fieldSpec{nodes: []*record.Node{s.formRoot}, label: name})
	return &schema.Type{Name: name, Label: name, Help: root.Help, Root: root, Rules: s}
}

// Err says why the schema cannot be used to check records, or is nil.
func (s *Schema) Err() error {
	_, err := s.validator()
	return err
}

// Warnings implements schema.Rules.
func (s *Schema) Warnings() []string {
	warnings := s.documents.warnings
	if err := s.Err(); err != nil {
		return append([]string{"records are not checked, because " + err.Error()}, warnings...)
	}
	return warnings
}

// Referenced gives the other schemas that were loaded, by the URIs that they were asked for by.
func (s *Schema) Referenced() map[string]*record.Node { return s.documents.loaded }

// ErrNotAvailable is a Loader's answer for a schema that it does not have.
var ErrNotAvailable = errors.New("it is not available here")
