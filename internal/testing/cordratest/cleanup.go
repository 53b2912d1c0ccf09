package cordratest

import (
	"net/http"
)

func (s *Server) own(id string) string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.owned[id] = true
	return id
}

// removeAll asks the server what there is, so as to find what the program under test made as well.
func (s *Server) removeAll() {
	s.t.Helper()
	for _, schema := range s.parse(s.must(http.MethodGet, "/schemas", "")).Members() {
		if s.ownsType(schema.Name()) {
			for _, id := range s.IDs(schema.Name()) {
				s.Delete(id)
				delete(s.owned, id)
			}
			s.must(http.MethodDelete, "/schemas/"+escape(schema.Name()), "")
		}
	}
	for id := range s.owned {
		s.unlessMissing(http.MethodDelete, id)
	}
}
