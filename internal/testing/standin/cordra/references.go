package cordra

import (
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
)

type reference struct {
	id, pointer string
	keyword     *record.Node
}

func (s *Server) references(marks []draft4.Mark) []reference {
	var found []reference
	for _, mark := range marks {
		if keyword := mark.Keyword("type", "handleReference"); keyword != nil {
			found = append(found, reference{s.prepended(keyword) + mark.Value.Text(), mark.Path.Pointer(), keyword})
		}
	}
	return found
}

func (s *Server) checkReferences(marks []draft4.Mark) error {
	noun, capitalised := "cordra", "Cordra"
	if s.options.Legacy {
		noun, capitalised = "digital", "Digital"
	}
	for _, r := range s.references(marks) {
		target, allowed := s.objects[r.id], draft4.Texts(r.keyword.Member("types"))
		switch {
		case s.options.Legacy && (r.id == "" || r.keyword.Member("types") == nil || r.keyword.Member("remoteRepository") != nil):
		case target == nil:
			return badRequest("Unexpected missing %s object %s at %s", noun, r.id, r.pointer)
		case slices.Contains(draft4.Texts(r.keyword.Member("excludeTypes")), target.typeName):
			return badRequest("%s object %s referenced at %s has type %s which is not permitted.", capitalised, r.id, r.pointer, target.typeName)
		case len(allowed) > 0 && !slices.Contains(allowed, target.typeName):
			return badRequest("%s object %s referenced at %s has type %s, expected [%s]",
				capitalised, r.id, r.pointer, target.typeName, strings.Join(allowed, ", "))
		}
	}
	return nil
}
