package cordra_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra"
)

// visitor sends requests to a stand-in as one user.
type visitor struct {
	t              testing.TB
	url            string
	client         *http.Client
	user, password string
	token          string
}

type answer struct {
	t      testing.TB
	status int
	header http.Header
	body   string
}

func start(t testing.TB, options cordra.Options) visitor {
	server := httptest.NewServer(cordra.New(options))
	t.Cleanup(server.Close)
	return visitor{t: t, url: server.URL, client: server.Client(), user: cordra.Admin, password: cordra.AdminPassword}
}

func (v visitor) as(user, password string) visitor {
	v.user, v.password = user, password
	return v
}

func (v visitor) anonymous() visitor { return v.as("", "") }

func (v visitor) withToken() visitor {
	v.t.Helper()
	token := v.askForToken().json().Member("access_token").Text()
	v = v.anonymous()
	v.token = token
	return v
}

func (v visitor) askForToken() answer {
	v.t.Helper()
	return v.anonymous().post("/auth/token", `{"grant_type":"password","username":"`+v.user+`","password":"`+v.password+`"}`)
}

func (v visitor) send(method, target, body string) answer {
	v.t.Helper()
	request, err := http.NewRequest(method, v.url+target, strings.NewReader(body))
	if err != nil {
		v.t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/json; charset=utf-8")
	if v.user != "" {
		request.SetBasicAuth(v.user, v.password)
	} else if v.token != "" {
		request.Header.Set("Authorization", "Bearer "+v.token)
	}
	response, err := v.client.Do(request)
	if err != nil {
		v.t.Fatal(err)
	}
	defer response.Body.Close()
	read, err := io.ReadAll(response.Body)
	if err != nil {
		v.t.Fatal(err)
	}
	return answer{v.t, response.StatusCode, response.Header, string(read)}
}

func (v visitor) get(target string) answer        { return v.send(http.MethodGet, target, "") }
func (v visitor) put(target, body string) answer  { return v.send(http.MethodPut, target, body) }
func (v visitor) post(target, body string) answer { return v.send(http.MethodPost, target, body) }

func (v visitor) define(typeName, schema string) {
	v.t.Helper()
	v.put("/schemas/"+typeName, schema).has(http.StatusOK)
}

func (v visitor) create(typeName, suffix, content string) answer {
	return v.post("/objects/?type="+typeName+"&suffix="+suffix, content)
}

func (v visitor) finds(query, more, ids string) {
	v.t.Helper()
	if got := v.get("/objects/?ids&query=" + url.QueryEscape(query) + more).json().Member("results").Compact(); got != ids {
		v.t.Errorf("%s%s found %s, want %s", query, more, got, ids)
	}
}

func (a answer) has(status int) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("got %d %s, want %d", a.status, a.body, status)
	}
	return a
}

func (a answer) is(status int, body string) answer {
	a.t.Helper()
	if a.status != status || a.body != body {
		a.t.Errorf("got %d %s, want %d %s", a.status, a.body, status, body)
	}
	return a
}

func (a answer) refuses(message string) {
	a.t.Helper()
	a.is(http.StatusBadRequest, `{"message":"`+message+`"}`)
}

func (a answer) json() *record.Node {
	a.t.Helper()
	node, err := record.Parse(a.has(http.StatusOK).body)
	if err != nil {
		a.t.Fatal(err)
	}
	return node
}
