package cordratest

import (
	"net/http"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra"
)

// AddType defines the type TypeName(base), or replaces its schema, and returns that
// name. The types that its links name go through TypeName too, except the stock User and Group.
// For 1.0.7, the keyword "cordra" is given its old name.
func (s *Server) AddType(base, schemaJSON string) string {
	s.t.Helper()
	if s.isLegacy {
		schemaJSON = strings.ReplaceAll(schemaJSON, `"cordra"`, `"net.cnri.repository"`)
		s.IDs(s.TypeName(base)) // a search waits for the index, in which the type is looked up
	}
	s.must(http.MethodPut, "/schemas/"+escape(s.TypeName(base)), s.withOwnTypes(s.parse(schemaJSON)).Compact())
	return s.TypeName(base)
}

// AddRoundingType is AddType for a new type with a hook that changes nothing, but
// that takes the content through JavaScript and so rounds its numbers.
func (s *Server) AddRoundingType(base, schemaJSON string) string {
	s.t.Helper()
	return s.addScriptedType(base, schemaJSON, "exports.beforeSchemaValidation = function (object) { return object; };")
}

// AddCounterType adds a type with the methods of cordra.Counter.
func (s *Server) AddCounterType(base string) string {
	s.t.Helper()
	return s.addScriptedType(base, `{"type":"object","properties":{"n":{"type":"integer"}}}`, cordra.CounterSource)
}

// AddVeiledType is AddType for a new type with the hook of cordra.Veil.
func (s *Server) AddVeiledType(base, schemaJSON string) string {
	s.t.Helper()
	return s.addScriptedType(base, schemaJSON, cordra.VeilSource)
}

func (s *Server) addScriptedType(base, schemaJSON, script string) string {
	s.t.Helper()
	s.Needs(Scripts)
	s.Create("Schema", "", record.NewObject(
		text("identifier", ""),
		text("name", s.TypeName(base)),
		s.withOwnTypes(s.parse(schemaJSON)).Named("schema"),
		text("javascript", script),
	).Compact())
	return s.TypeName(base)
}

func (s *Server) withOwnTypes(node *record.Node) *record.Node {
	return node.MapChildren(func(_ int, child *record.Node) *record.Node {
		if node.Name() == "handleReference" && (child.Name() == "types" || child.Name() == "excludeTypes") {
			return s.renamed(child)
		}
		return s.withOwnTypes(child)
	})
}

// renamed takes one type's name or an array of them.
func (s *Server) renamed(types *record.Node) *record.Node {
	if name := types.Text(); types.Kind() == record.String && name != "User" && name != "Group" && !s.ownsType(name) {
		return record.NewString(s.TypeName(name))
	}
	return types.MapChildren(func(_ int, name *record.Node) *record.Node { return s.renamed(name) })
}

func (s *Server) ownsType(name string) bool { return strings.HasSuffix(name, s.unique) }
