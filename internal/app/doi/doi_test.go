package doi

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/biblio"
	bt "kartotek/internal/testing/bibliotest"
	"kartotek/internal/testing/errtext"
)

func TestParse(t *testing.T) {
	for typed, want := range map[string]string{
		" 10.5555/a(1);b ": "10.5555/a(1);b", "DOI: 10.5555/A%20": "10.5555/A%20", "https://doi.org/10.5555/a%3Cb%3E?via=x": "10.5555/a<b>",
		"http://dx.doi.org/10.5555.1/a/b": "10.5555.1/a/b", "doi:https://doi.org/10.5555/a": "10.5555/a", "https://doi.org/10.5555%2Fa": "10.5555/a",
		"10.5555/": "", "10.5/a": "", "10.5555/a b": "", "https://example.org/10.5555/a": "", "9780306406157": "",
	} {
		if got, ok := Parse(typed); got != want || ok != (want != "") {
			t.Errorf("Parse(%q) = %q, %v", typed, got, ok)
		}
	}
}

// resolver sends every request on to an agency at another address.
func resolver(t *testing.T, agency http.HandlerFunc) *transport.Client {
	behind := httptest.NewServer(agency)
	t.Cleanup(behind.Close)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, behind.URL+r.RequestURI, http.StatusFound)
	}))
	t.Cleanup(front.Close)
	connection, err := transport.New(transport.Options{URL: front.URL, UserAgent: "kartotek/test"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(connection.Close)
	return connection
}

func TestFetchFollowsTheRedirectWithAcceptAndNoCredentials(t *testing.T) {
	const doi = "10.5555/(a)<1>;2#?%/b"
	d, err := Fetch(t.Context(), resolver(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/"+doi || r.Header.Get("Accept") != mediaType || r.UserAgent() != "kartotek/test" || r.Header.Get("Authorization")+r.Header.Get("Cookie") != "" {
			t.Errorf("got %s with %v", r.RequestURI, r.Header)
		}
		fmt.Fprint(w, `{"type":"dataset","title":"Tides"}`)
	}), doi)
	if err != nil {
		t.Fatal(err)
	}
	bt.Same(t, d, biblio.Description{Kind: biblio.Dataset, Title: "Tides", Identifiers: []biblio.Identifier{{Scheme: biblio.DOI, Value: doi}}})
}

func TestCrossrefsRecordedReply(t *testing.T) {
	recorded := bt.Shared(t, "doi/crossref-csl.json")
	d, err := Fetch(t.Context(), resolver(t, func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, recorded) }), "10.1126/science.169.3946.635")
	if err != nil {
		t.Fatal(err)
	}
	bt.Has(t, d, `"title":"The Structure of Ordinary Water"`, `"family":"Frank"`, `"identifiers":[{"scheme":"doi","value":"10.1126/science.169.3946.635"}]`)
}

func TestEachRefusalHasItsWayOut(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, want string
		kind       error
	}{
		{404, "<html>", "does not know the DOI 10.5555/a; check it", client.ErrNotFound},
		{429, "", "too many requests; try again in 1m30s", client.ErrUnreachable},
		{200, "<!DOCTYPE html><title>A paper</title>", "leads to a web page and not to a description; download", nil},
		{403, "<html>", "leads to a web page", nil},
		{406, "", "gives no description of it (status 406)", nil},
		{204, "", "gives no description of it (status 204)", nil},
		{200, `{"error":"no"}`, "is not CSL-JSON; download", nil},
	} {
		_, err := Fetch(t.Context(), resolver(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", "90")
			w.WriteHeader(c.status)
			fmt.Fprint(w, c.body)
		}), "10.5555/a")
		if err == nil || !strings.Contains(errtext.Of(err), c.want) || c.kind != nil && !errors.Is(err, c.kind) {
			t.Errorf("%d: got %v, want %q", c.status, err, c.want)
		}
	}
}
