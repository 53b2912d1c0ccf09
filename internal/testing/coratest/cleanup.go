package coratest

import (
	"encoding/json"
	"net/http"
	"net/url"
	"slices"

	"kartotek/internal/testing/standin/cora/data"
)

// In each of these searches the root is named as the search, and the free-text term as the search and "Term".
var searches = []string{"alvinRecordSearch", "personSearch", "organisationSearch", "placeSearch", "workSearch"}

var cataloguers = []User{Anna, Bo}

func (s *Server) own(id string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !slices.Contains(s.created, id) {
		s.created = append(s.created, id)
	}
}

// removeAll removes what came from Create, was created through a Proxy, or holds
// the Word. A record that others link to must wait until they have gone.
func (s *Server) removeAll() {
	s.t.Helper()
	for _, search := range searches {
		for _, u := range cataloguers {
			s.ownHits(u, search)
		}
	}
	s.mutex.Lock()
	left := slices.Clone(s.created)
	s.mutex.Unlock()
	slices.Reverse(left)
	left = s.removeInTurns(left)
	for _, id := range left {
		s.unlink(id, left)
	}
	if left = s.removeInTurns(left); len(left) > 0 {
		s.t.Logf("left on %s: %q", s.URL, left)
	}
}

func (s *Server) removeInTurns(ids []string) (left []string) {
	s.t.Helper()
	for before := 0; len(ids) != before; {
		before = len(ids)
		ids = slices.DeleteFunc(ids, s.remove)
	}
	return ids
}

// unlink takes out of a record the parts that link to some others, since records that link to each other cannot be deleted.
func (s *Server) unlink(id string, others []string) {
	s.t.Helper()
	for _, u := range cataloguers {
		status, reply := s.send(u, reading(id))
		if status != http.StatusOK {
			continue
		}
		record := decode[envelope](s, reply).Record.Data
		record.Children = slices.DeleteFunc(record.Children, func(part *data.Node) bool { return linksTo(part, others) })
		if status, _ = s.send(u, saving(id, s.encode(record))); status == http.StatusOK {
			return
		}
	}
}

func linksTo(n *data.Node, ids []string) bool {
	return slices.Contains(ids, n.Text("linkedRecordType")+"/"+n.Text("linkedRecordId")) ||
		slices.ContainsFunc(n.Children, func(child *data.Node) bool { return linksTo(child, ids) })
}

func (s *Server) ownHits(u User, search string) {
	s.t.Helper()
	asked := data.NewGroup(search,
		data.NewGroup("include", data.NewGroup("includePart", data.NewAtomic(search+"Term", s.word))), data.NewAtomic("rows", "1000"))
	path := recordsPath + "searchResult/" + search + "?searchData=" + url.QueryEscape(s.encode(asked))
	type list struct{ DataList struct{ Data []envelope } }
	reply := s.must(u, request{method: http.MethodGet, path: path, accept: "recordList+json"}, http.StatusOK)
	for _, hit := range decode[list](s, reply).DataList.Data {
		s.own(hit.id())
	}
}

func (s *Server) remove(id string) (gone bool) {
	s.t.Helper()
	return slices.ContainsFunc(cataloguers, func(u User) bool {
		status, _ := s.send(u, request{method: http.MethodDelete, path: recordPath(id)})
		return status == http.StatusOK || status == http.StatusNotFound || s.trash(u, id)
	})
}

func (s *Server) trash(u User, id string) (gone bool) {
	s.t.Helper()
	status, reply := s.send(u, reading(id))
	if status != http.StatusOK {
		return false
	}
	record := decode[envelope](s, reply).Record.Data
	flag := record.Child("recordInfo", "inTrashBin")
	if flag == nil || flag.Value == "true" {
		return flag != nil
	}
	flag.Value = "true"
	status, _ = s.send(u, saving(id, s.encode(record)))
	return status == http.StatusOK
}

func (s *Server) encode(n *data.Node) string {
	s.t.Helper()
	text, err := json.Marshal(n)
	if err != nil {
		s.t.Fatal(err)
	}
	return string(text)
}
