package cordra

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"

	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/schema"
)

// exchange is one recorded request to a real server, and its reply.
type exchange struct {
	Step     string
	Request  struct{ Method, Target, Body string }
	Response struct {
		Status int
		Body   string
	}
}

func recorded(t *testing.T, name string) []exchange {
	t.Helper()
	file, err := os.Open(need.Shared(t, "data/cordra/"+name+".jsonl"))
	must(t, err)
	defer file.Close()
	var all []exchange
	for decoder := json.NewDecoder(file); decoder.More(); {
		var next exchange
		must(t, decoder.Decode(&next))
		all = append(all, next)
	}
	return all
}

func TestRealVersionsAreToldApart(t *testing.T) {
	for version, want := range map[string]release{"1.0.7": release1, "2.0.0": release2} {
		exchanges := recorded(t, version+"/01-version")
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			at := slices.IndexFunc(exchanges, func(e exchange) bool { return strings.HasPrefix(e.Request.Target, r.URL.Path) })
			if at < 0 {
				t.Errorf("%s was asked for %s", version, r.URL)
				return
			}
			w.WriteHeader(exchanges[at].Response.Status)
			_, _ = io.WriteString(w, exchanges[at].Response.Body)
		}))
		t.Cleanup(server.Close)
		if got, err := open(t, server.URL, guest).findRelease(t.Context()); got != want || err != nil {
			t.Errorf("%s was taken for %s, %v", version, got, err)
		}
	}
}

func TestRealRefusalsArePlacedAndReworded(t *testing.T) {
	refusals := 0
	for _, e := range recorded(t, "2.0.0/07-validation") {
		if e.Response.Status != http.StatusBadRequest {
			continue
		}
		refusals++
		message := messageOf(&transport.Reply{Status: e.Response.Status, Body: []byte(e.Response.Body)})
		for _, problem := range newRefusalReader(schema.Untyped("Any"), record.MustParse(e.Request.Body)).problems(message) {
			if len(problem.Path) == 0 || strings.Contains(message, strings.TrimPrefix(problem.Message, refused)) {
				t.Errorf("%s: %q became %+v", e.Step, message, problem)
			}
		}
	}
	if refusals == 0 {
		t.Error("the recording holds no refusal")
	}
}
