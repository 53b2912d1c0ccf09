package coratest

import (
	"encoding/json"
	"io"
	"net/http"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

const tokenHeader = "authToken"

// request names media types without their vendor prefix.
type request struct {
	method, path        string
	contentType, accept string
	body                string
}

func (s *Server) mediaType(name string) string {
	if s.old {
		return "application/vnd.uub." + strings.Replace(name, "recordgroup", "record", 1)
	}
	return "application/vnd.cora." + name
}

func (s *Server) sendWithToken(token string, r request) (status int, reply string) {
	s.t.Helper()
	// Not the test's context, which has ended by the time of the clean-up.
	out, err := http.NewRequest(r.method, s.URL+r.path, strings.NewReader(r.body))
	if err != nil {
		s.t.Fatal(err)
	}
	for header, name := range map[string]string{"Content-Type": r.contentType, "Accept": r.accept} {
		if name != "" {
			out.Header.Set(header, s.mediaType(name))
		}
	}
	if token != "" {
		out.Header.Set(tokenHeader, token)
	}
	response, err := s.client.Do(out)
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

// send keeps a token for each user, since a real login is slow, and replaces it once it is refused.
func (s *Server) send(u User, r request) (status int, reply string) {
	s.t.Helper()
	s.mutex.Lock()
	token := s.tokens[u]
	s.mutex.Unlock()
	if u == (User{}) || token != "" {
		if status, reply = s.sendWithToken(token, r); status != http.StatusUnauthorized || token == "" {
			return status, reply
		}
	}
	token = decode[authentication](s, s.Authentication(u)).Authentication.Data.Text("token")
	s.mutex.Lock()
	s.tokens[u] = token
	s.mutex.Unlock()
	return s.sendWithToken(token, r)
}

func (s *Server) must(u User, r request, want int) string {
	s.t.Helper()
	status, reply := s.send(u, r)
	if status != want {
		s.t.Fatalf("%s %s as %q gave %d %s", r.method, r.path, u.Login, status, reply)
	}
	return reply
}

type authentication struct{ Authentication struct{ Data *data.Node } }

func decode[T any](s *Server, text string) (value T) {
	s.t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		s.t.Fatalf("%v in %.200q", err, text)
	}
	return value
}

// Authentication is the JSON reply of a fresh login, which is also what the browser login shows.
func (s *Server) Authentication(u User) string {
	s.t.Helper()
	path := "/login/rest/apptoken"
	if u.Password {
		path = "/login/rest/password"
	}
	return s.must(User{}, request{http.MethodPost, path, "login", "authentication+json", u.Login + "\n" + u.Secret}, http.StatusCreated)
}
