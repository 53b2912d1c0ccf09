package transport

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
)

func TestLogHoldsNoSecret(t *testing.T) {
	other := serve(t, answering(200, ""))
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Set-Cookie", "session=hemlig")
		switch {
		case strings.HasPrefix(r.URL.Path, "/away"):
			http.Redirect(w, r, other.URL+r.URL.Path+"?ticket=hemlig", http.StatusFound)
		case r.URL.Path == "/broken":
			hangUp(w, r)
		default:
			write(w, `{"token":"hemlig"}`)
		}
	})
	var lines []string
	c := connect(t, Options{URL: s.URL, Log: func(line string) { lines = append(lines, line) }})
	for _, logged := range []struct {
		request Request
		want    string
	}{
		{Request{Path: "objects", Query: url.Values{"query": {"a b"}}, Header: signed.Header}, "GET URL/objects?query=a+b: 200 OK ("},
		{Request{Path: "items", SecretHeader: http.Header{"X-Api-Key": {"hemlig"}}}, "GET URL/items: 200 OK"},
		{Request{Method: http.MethodPost, Path: "objects", Body: []byte("password=hemlig")}, "POST URL/objects: 200 OK"},
		{Request{Path: "login/hemlig", Query: url.Values{"p": {"hemlig"}}, Secret: true}, "GET URL/…: 200 OK"},
		{Request{Path: "away/hemlig", Secret: true}, "GET URL/…: failed ("},
		{Request{Path: "items", Query: url.Values{"api_key": {"hemlig"}, "resumptionToken": {"7"}}}, "?api_key=…&resumptionToken=7:"},
		{Request{URL: s.URL + "/file?signature=hemlig"}, "GET URL/file: 200 OK"},
		{Request{Path: "away", Header: signed.Header}, "where your credentials were not sent"},
		{Request{Path: "broken", Query: url.Values{"token": {"hemlig"}}}, "broke before"},
	} {
		lines = nil
		_, _ = c.Do(t.Context(), logged.request) // the log tells how it went
		if log := strings.ReplaceAll(strings.Join(lines, "\n"), s.URL, "URL"); !strings.Contains(log, logged.want) || strings.Contains(log, "hemlig") {
			t.Errorf("the log is %q, want %q and no secret", log, logged.want)
		}
	}
	other.expectRequests(t, 0)
}

func TestNoSecretLeavesByWayOfASecondRedirect(t *testing.T) {
	other := serve(t, answering(200, ""))
	for _, status := range []int{301, 302, 303, 307, 308} {
		c := connect(t, Options{URL: serve(t, func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, map[string]string{"/": "/hop", "/hop": other.URL}[r.URL.Path], status)
		}).URL})
		for _, request := range []Request{
			signed, {Secret: true, Query: url.Values{"p": {"hemlig"}}}, {SecretHeader: http.Header{"X-Api-Key": {"hemlig"}}},
			{Method: http.MethodPost, Effect: Harmless, Secret: true, Body: []byte("hemlig")},
		} {
			_, err := c.Do(t.Context(), request)
			expectSentence(t, err, nil, "redirects to")
		}
	}
	other.expectRequests(t, 0)
}
