package jsonschema

import "kartotek/internal/record"

// Recompile compiles another version of the schema, with the same address and the same others to refer to.
func (s *Schema) Recompile(root *record.Node) *Schema { return Compile(root, s.options) }
