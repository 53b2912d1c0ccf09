package coratest

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

const recordsPath = "/rest/record/"

type envelope struct{ Record struct{ Data *data.Node } }

func (e envelope) id() string {
	info := e.Record.Data.Child("recordInfo")
	return info.Target("type").ID + "/" + info.Text("id")
}

func recordPath(id string) string {
	recordType, own, _ := strings.Cut(id, "/")
	return recordsPath + url.PathEscape(recordType) + "/" + url.PathEscape(own)
}

func reading(id string) request {
	return request{method: http.MethodGet, path: recordPath(id), accept: "record+json"}
}

func saving(id, dataJSON string) request {
	return request{http.MethodPost, recordPath(id), "recordgroup+json", "record+json", dataJSON}
}

// Create posts a root group, and returns the new record's recordType/id.
func (s *Server) Create(u User, recordType, dataJSON string) string {
	s.t.Helper()
	id := decode[envelope](s, s.must(u, saving(recordType, dataJSON), http.StatusCreated)).id()
	s.own(id)
	return id
}

// Data is record.data of recordType/id as the server sends it to u, action links
// included, or "" if there is no such record.
func (s *Server) Data(u User, id string) string {
	s.t.Helper()
	status, reply := s.send(u, reading(id))
	if status == http.StatusNotFound {
		return ""
	}
	if status != http.StatusOK {
		s.t.Fatalf("reading %s as %q gave %d %s", id, u.Login, status, reply)
	}
	type raw struct {
		Record struct{ Data json.RawMessage }
	}
	return string(decode[raw](s, reply).Record.Data)
}

// Update posts a root group as it is. Start from Data, which holds the lock.
func (s *Server) Update(u User, id, dataJSON string) {
	s.t.Helper()
	s.must(u, saving(id, dataJSON), http.StatusOK)
}
