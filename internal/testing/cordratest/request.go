package cordratest

import (
	"cmp"
	"io"
	"net/http"
	"net/url"
	"strings"

	"kartotek/internal/record"
)

// send makes a request as the administrator.
func (s *Server) send(method, target, body string) (status int, reply string) {
	s.t.Helper()
	// Not the test's context, which has ended by the time of the clean-up.
	request, err := http.NewRequest(method, cmp.Or(s.SecureURL, s.URL)+target, strings.NewReader(body))
	if err != nil {
		s.t.Fatal(err)
	}
	request.SetBasicAuth(User, Password)
	if body != "" {
		request.Header.Set("Content-Type", "application/json; charset=utf-8")
	}
	response, err := s.client.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	read, err := io.ReadAll(response.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	return response.StatusCode, string(read)
}

func (s *Server) must(method, target, body string) string {
	s.t.Helper()
	status, reply := s.send(method, target, body)
	if status != http.StatusOK {
		s.t.Fatalf("%s %s gave %d %s", method, target, status, reply)
	}
	return reply
}

// unlessMissing is must, except that a missing object gives "".
func (s *Server) unlessMissing(method, id string) string {
	s.t.Helper()
	status, reply := s.send(method, objectPath(id), "")
	if status == http.StatusNotFound {
		return ""
	}
	if status != http.StatusOK {
		s.t.Fatalf("%s %s gave %d %s", method, objectPath(id), status, reply)
	}
	return reply
}

func (s *Server) parse(text string) *record.Node {
	s.t.Helper()
	node, err := record.Parse(text)
	if err != nil {
		s.t.Fatalf("%v in %.200q", err, text)
	}
	return node
}

func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func objectPath(id string) string { return "/objects/" + strings.ReplaceAll(escape(id), "%2F", "/") }
