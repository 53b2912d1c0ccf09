package cordra

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
	"kartotek/internal/testing/standin/cordra/number"
)

const (
	schemaTypeName = "Schema"
	success        = `{"msg": "success"}`
)

type objectType struct {
	id     string // of its Schema object; "" if it is built in
	schema *draft4.Schema
	script string
}

func (s *Server) defineType(id string, definition *record.Node) {
	root := respell(definition.Member("schema"), number.Decimal)
	spellings := []string{draft4.NewSpelling, draft4.OldSpelling}
	if s.options.Legacy {
		spellings = legacySpellings(root)
	}
	s.types[definition.Member("name").Text()] = objectType{id, draft4.New(root, spellings...), definition.Member("javascript").Text()}
}

func (s *Server) checkTypeName(o *object) error {
	name := o.content.Member("name").Text()
	if other, isTaken := s.types[name]; o.typeName == schemaTypeName && isTaken && other.id != o.id {
		return badRequest("Schema name %s is not unique.", name)
	}
	return nil
}

func (s *Server) allSchemas() *record.Node {
	var schemas []*record.Node
	for _, name := range slices.Sorted(maps.Keys(s.types)) {
		schemas = append(schemas, s.types[name].schema.Root().Named(name))
	}
	return record.NewObject(schemas...)
}

func (s *Server) serveSchemas(c *call) reply {
	name := strings.TrimSuffix(c.rest, "/")
	kind, isKnown := s.types[name]
	switch method := c.request.Method; {
	case method == http.MethodGet && name == "":
		return ok(s.allSchemas().Compact())
	case method == http.MethodGet && isKnown:
		return ok(kind.schema.Root().Compact())
	case method == http.MethodGet:
		return reply{http.StatusNotFound, jsonType, "null"}
	case !c.caller.isAdmin():
		return c.denied()
	case method == http.MethodPut && name != "":
		return s.putSchema(c, name, kind)
	case method == http.MethodDelete && kind.id == "":
		return message(http.StatusBadRequest, "Schema "+name+" does not exist.")
	case method == http.MethodDelete:
		s.remove(kind.id)
		return ok(success)
	}
	return errorPage(http.StatusMethodNotAllowed)
}

// putSchema keeps a type's script, and drops the rest of its Schema object.
func (s *Server) putSchema(c *call, name string, old objectType) reply {
	schema, err := parseContent(c.text())
	if err != nil {
		return failure(err)
	}
	// 1.0.7 looks the type up in its index. If that lags, it sets out to make a second one of the name.
	isMissed := s.unindexedTypes[name]
	clear(s.unindexedTypes)
	if schema.Kind() != record.Object || isMissed {
		return message(http.StatusBadRequest, "InvalidException")
	}
	content := typeDefinition(name, schema, old.script)
	if _, err := s.save(change{old: s.objects[old.id], id: old.id, typeName: schemaTypeName, content: content, by: c.caller}); err != nil {
		return failure(err)
	}
	s.unindexedTypes[name] = s.options.Legacy && old.id == ""
	return ok(success)
}

func typeDefinition(name string, schema *record.Node, script string) *record.Node {
	definition := record.NewObject(text("identifier", ""), text("name", name), schema.Named("schema"))
	if script != "" {
		definition = definition.WithMember("javascript", record.NewString(script))
	}
	return definition
}
