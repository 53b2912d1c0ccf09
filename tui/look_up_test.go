package tui

import (
	"errors"
	"net/http"
	"sync/atomic"
	"testing"

	"kartotek/client/transport"
	"kartotek/internal/config"
	"kartotek/internal/testing/standin/reconciliation"
)

// loopbackOnly keeps tests, and above all random keys, from the presets' hosts.
type loopbackOnly struct{}

func (loopbackOnly) RoundTrip(request *http.Request) (*http.Response, error) {
	if request.URL.Hostname() != "127.0.0.1" {
		return nil, errors.New("tests reach only loopback")
	}
	return http.DefaultTransport.RoundTrip(request)
}

var noOutside = transport.Options{Network: loopbackOnly{}}

var namesakes = []reconciliation.Entity{
	{ID: "Q1", Name: "August Strindberg", Description: "bookbinder (1901–1970) \x1b[2J"},
	{ID: "Q7724", Name: "August Strindberg", Description: "writer (1849–1912)", Properties: map[string]string{"P214": "54154627"}},
	{ID: "Q3", Name: "Søren Kierkegaard", Description: "philosopher"},
	{ID: "Q4", Name: "Moa Martinson", Description: "writer (1890–1964)"},
}

func (d *driver) withService(t *testing.T, name string, intercept func(http.ResponseWriter, *http.Request) bool) *reconciliation.Server {
	server := reconciliation.Start(t, reconciliation.Options{Entities: namesakes, IdentifierSpace: reconciliation.WikidataSpace, Intercept: intercept})
	if d.Session().Dirs.Config == "" {
		d.Session().Dirs.Config = t.TempDir()
	}
	noError(t, config.Update(d.Session().Dirs, func(c *config.Config) error { return c.SetService(config.Service{Name: name, URL: server.URL}) }))
	return server
}

func TestANameIsLookedUpAndItsIdentifierIsOneEdit(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	server, id := d.withService(t, "own", nil), d.find("Strindberg painter").ID
	d.viewing(id).press("e").sees("alt+q look up").press("alt+q").sees("Look names up in", "Libris")
	if len(server.Requests()) > 0 {
		t.Error("a service was asked before it was chosen")
	}
	d.press("enter").sees("Look up in own", "bookbinder (1901–1970)", "writer (1849–1912)")
	d.press("enter").sees("Wikidata is now Q1").press("ctrl+z").lacks("Q1").press("alt+z")
	d.Wait()
	d.press("alt+q", "down", "enter").sees("Wikidata is Q1 already").answer("Replace").press("ctrl+s", "enter")
	d.wantAt(id, "wikidata", "Q7724")
}

func TestASlowOrDeadServiceDoesNotHoldTheForm(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	var isAsked atomic.Bool
	d.withService(t, "slow", func(_ http.ResponseWriter, r *http.Request) bool {
		isAsked.Store(true)
		d.messages <- nil // wakes the driver
		<-r.Context().Done()
		return true
	})
	d.withService(t, "dead", func(w http.ResponseWriter, r *http.Request) bool { http.NotFound(w, r); return true })
	d.viewing(d.find("Strindberg painter").ID).press("e", "alt+q", "enter").sees("service dead failed", "404", "services add dead URL")
	d.press("alt+m", "'slow").hurry("enter").sees("Asking slow")
	d.running++
	d.until(isAsked.Load)
	d.hurry("enter", "'X").sees("Strindberg, AugustX").hurry("esc", "'Y").sees("Strindberg, AugustY").lacks("Asking")
	d.settle()
}

func TestTheLinkPickerCreatesAPersonFromAHit(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.withService(t, "own", nil)
	d.viewing("book/1").press("e", "ctrl+g", "'creators person", "enter", "'Martinson, Moa", "alt+q", "enter").sees("writer (1890–1964)")
	d.press("enter").answer("Create a new Person").press("ctrl+s", "enter").sees("Martinson, Moa")
	created := d.find("Martinson").ID
	for path, want := range map[string]string{"name": "Martinson, Moa", "born": "1890", "died": "1964", "wikidata": "Q4"} {
		d.wantAt(created, path, want)
	}
}

func TestOnlyAcceptedCandidatesAreSaved(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.withService(t, "own", nil)
	strindberg, kierkegaard := d.find("Strindberg painter").ID, d.find("Kierkegaard philosopher").ID
	d.press("alt+t", "'Person", "enter", "alt+m", "'reconcile", "enter", "enter", "enter").sees("Candidates from own", "0 accepted", "2 names with candidates")
	d.press("ctrl+s").sees("Accept a candidate first").inEveryWindow()
	d.press("down").sees("› August Strindberg writer")
	d.press("enter").sees("1 accepted").press("esc").sees("Leave 1 accepted candidate unsaved?").press("esc")
	d.press("ctrl+s").sees("1 would change").press("ctrl+s", "esc").sees("0 accepted", "Kierkegaard").lacks("Strindberg")
	d.wantAt(strindberg, "wikidata", "Q7724")
	d.wantAt(kierkegaard, "wikidata", "")
}
