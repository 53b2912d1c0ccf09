package cora

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/cordratest"
	standin "kartotek/internal/testing/standin/cora"
)

func TestBaseURL(t *testing.T) {
	for typed, want := range map[string]string{
		"https://h/rest":                        "https://h",
		"https://h/diva/rest/":                  "https://h/diva",
		"h:8080/rest/record/":                   "h:8080",
		"https://h/rest/record/alvin-record/1":  "https://h",
		"https://h/rest/record/rest/record?a=b": "https://h",
		"https://h/restoration":                 "https://h/restoration",
		"https://h/rest/cora":                   "https://h/rest/cora",
		"https://rest":                          "https://rest",
	} {
		if got := BaseURL(typed); got != want {
			t.Errorf("%q gave %q, want %q", typed, got, want)
		}
	}
}

func TestResolveID(t *testing.T) {
	c := New(reach(t, "https://cora.invalid/diva"), client.Login{}, Options{})
	for reference, want := range map[string]string{
		"https://cora.invalid/diva/rest/record/binary/binary%3A1":           "binary/binary:1",
		"https://CORA.invalid:443/diva/rest/record/a/1/":                    "a/1",
		"URN:NBN:se:alvin:portal:record-12":                                 "alvin-record/12",
		"https://urn.invalid/resolve?urn=urn:nbn:se:alvin:portal:record-12": "alvin-record/12",
		"https://other.invalid/diva/rest/record/a/1":                        "",
		"https://cora.invalid/diva/rest/record/a/":                          "",
		"a/1": "",
	} {
		if got := c.ResolveID(reference); got != want && (want != "" || got != reference) {
			t.Errorf("%q gave %q, want %q", reference, got, want)
		}
	}
}

func serveAll(t *testing.T, status int) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, webPage)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestDetect(t *testing.T) {
	t.Parallel()
	server := coratest.Start(t)
	undescribed, closed := server.Proxy(), server.Proxy()
	for proxy, isClosed := range map[*coratest.Proxy]bool{undescribed: false, closed: true} {
		proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
			if strings.HasSuffix(r.URL.Path, "/rest/") {
				http.NotFound(w, r)
				return
			}
			if isClosed {
				r.Header.Set("authToken", "unknown")
			}
			forward.ServeHTTP(w, r)
		})
	}
	for name, c := range map[string]struct {
		url  string
		want bool
	}{
		"a Cora":                       {server.URL, true},
		"one without deployment info":  {undescribed.URL, true},
		"one that shows guests nought": {closed.URL, true},
		"an old one":                   {coratest.StartStandIn(t, standin.Options{Old: true}).URL, true},
		"a Cordra":                     {cordratest.Start(t).URL, false},
		"a web site":                   {serveAll(t, http.StatusOK), false},
		"a web site with a password":   {serveAll(t, http.StatusUnauthorized), false},
	} {
		if got, err := Detect(t.Context(), reach(t, c.url)); got != c.want || err != nil {
			t.Errorf("%s gave %v, %v", name, got, err)
		}
	}
	_, err := Detect(t.Context(), reach(t, serveAll(t, http.StatusInternalServerError)))
	expectError(t, err, nil, "500")
	_, err = connect(t, serveAll(t, http.StatusOK), anna, Options{}).Whoami(t.Context())
	expectError(t, err, errNotCora, "there is no Cora at")
}

func TestOldServerUnderAPath(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t), Old: true, Gzip: true, BasePath: "diva"})
	c := connect(t, server.URL, anna, Options{})
	made := create(t, c, "place", placeName+"Gamla stan")
	for _, options := range []client.WriteOptions{dryRun, forReal} {
		heard := warnings(c)
		if _, err := c.Update(t.Context(), made, edited(t, made, placeName+"Nya stan"), options); err != nil || len(*heard) > 0 {
			t.Errorf("got %v, %q", err, *heard)
		}
	}
	expectIDs(t, find(t, c, client.Query{Text: "nya stan"}), made)
	must(t, c.Reindex(t.Context(), made.ID))
	must(t, c.SignOut(t.Context()))
}

func TestUpgradedServerIsDiscoveredAgain(t *testing.T) {
	var current atomic.Pointer[standin.Server]
	current.Store(coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t), Old: true}).StandIn)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { current.Load().ServeHTTP(w, r) }))
	defer front.Close()
	options := Options{CacheFile: cacheFile(t)}
	types(t, connect(t, front.URL, anna, options))

	current.Store(coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)}).StandIn)
	get(t, connect(t, front.URL, anna, options), unpublished)
	facts, err := connect(t, front.URL, anna, options).Describe(t.Context())
	if want := (client.Facts{Product: "Cora 0.0.0 (Test server)", QuerySyntax: "Lucene", Unsorted: true}); err != nil || facts != want {
		t.Errorf("got %+v, %v", facts, err)
	}
}
