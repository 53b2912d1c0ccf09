package jsonschema

import (
	"slices"

	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/record"
	"kartotek/schema"
)

// condition is an if, or a dependency on a member: schemas that apply only to some values.
type condition struct {
	keyword         *record.Node
	holds           func(value *record.Node) bool
	then, otherwise *record.Node
}

func (s *Schema) openConditions(p parts, decided []*record.Node) []condition {
	var conditions []condition
	for _, part := range p {
		if test := part.Member("if"); test != nil && s.documents.scopes[part].draft >= Draft7 {
			holds := func(value *record.Node) bool { return s.passes(test, value) }
			conditions = append(conditions, condition{test, holds, part.Member("then"), part.Member("else")})
		}
		for _, keyword := range []string{"dependencies", "dependentSchemas", "dependentRequired"} {
			for _, dependency := range part.Member(keyword).Members() {
				then := dependency
				if dependency.Kind() == record.Array {
					then = record.NewObject(dependency.Named("required"))
				}
				holds := func(value *record.Node) bool { return !value.Member(dependency.Name()).IsBlank() }
				conditions = append(conditions, condition{dependency, holds, then, nil})
			}
		}
	}
	return slices.DeleteFunc(conditions, func(c condition) bool { return slices.Contains(decided, c.keyword) })
}

func (s *Schema) byConditions(spec fieldSpec, conditions []condition) func(*record.Node) *schema.Field {
	var built cache[string, *schema.Field]
	return func(value *record.Node) *schema.Field {
		outcomes := make([]byte, len(conditions))
		for i, c := range conditions {
			if c.holds(value) {
				outcomes[i] = 1
			}
		}
		return refined(value, built.get(string(outcomes), func() *schema.Field {
			met := spec
			met.nodes, met.decided = slices.Clone(spec.nodes), slices.Clone(spec.decided)
			for i, c := range conditions {
				met.decided = append(met.decided, c.keyword)
				if applies := [2]*record.Node{c.otherwise, c.then}[outcomes[i]]; applies != nil {
					met.nodes = append(met.nodes, applies)
				}
			}
			return s.field(met)
		}))
	}
}

// passes has the library judge a value by one subschema. An absent group counts as an empty one.
func (s *Schema) passes(test, value *record.Node) bool {
	if test.Kind() == record.Bool {
		return test.IsTrue()
	}
	if s.Err() != nil {
		return false
	}
	compiled := s.tests.get(test, func() *library.Schema {
		compiled, _ := s.compiler.Compile(s.documents.locate(test)) // nil fails every value
		return compiled
	})
	if value.IsBlank() {
		value = record.NewObject()
	}
	if compiled == nil {
		return false
	}
	_, err := s.judge.validate(compiled, record.Prune(value))
	return err == nil
}
