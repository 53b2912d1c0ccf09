package tui

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/app/store"
	"kartotek/internal/testing/cordratest"
	"kartotek/tui/internal/account"
	"kartotek/tui/internal/shell"
)

func TestNoOtherWorkCancelsASave(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	answered, hasArrived := make(chan struct{}), false
	x.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if r.Method == http.MethodPut {
			x.messages <- shell.Event(func() { x.running, hasArrived = x.running+1, true })
			<-answered
		}
		forward.ServeHTTP(w, r.WithContext(context.WithoutCancel(r.Context())))
	})
	x.press("ctrl+e", "'!", "ctrl+s").hurry("enter").until(func() bool { return hasArrived })
	x.deliver(shell.Event(func() { account.Discover(x) })) // as anything may that ends in the background
	close(answered)
	x.settle().lacks("Save 1 change").sees("To Siri!")
	if changes, err := x.Session().Store.History(t.Context(), x.Session().Scope(), "", -1); err != nil || len(changes) != 1 {
		t.Errorf("the history has %d changes, %v", len(changes), err)
	}
}

func TestADeleteOfWhichNoCopyCanBeKeptIsAskedAboutAgain(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal")
	id, blocked := d.find("germinal").ID, filepath.Join(t.TempDir(), "file")
	noError(t, os.WriteFile(blocked, nil, 0o600))
	d.Session().Store = store.In(filepath.Join(blocked, "state"))
	d.command("delete").press("y").sees("Delete "+id+" for good?", "No copy of")
	_, err := d.catalogue.Get(t.Context(), id)
	noError(t, err)
	d.press("y").lacks("brings it back")
	if _, err := d.catalogue.Get(t.Context(), id); err == nil {
		t.Error("it is still there")
	}
}

func TestASaveThatWouldEraseHiddenValuesIsAskedAbout(t *testing.T) {
	t.Parallel()
	server := cordratest.Start(t)
	veiled := server.AddVeiledType("Veiled", `{"properties":{"name":{"type":"string"},"parts":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"}}}}}}`)
	id := server.Create(veiled, server.ID("1"), `{"name":"A","parts":[{"name":"Box","hidden":"1"},{"name":"Bag","hidden":"2"}]}`)
	d := driveOn(t, cordraSession(t, "archive", server.URL, administrator)).viewing(id).press("ctrl+e", "tab", "alt+down")
	d.press("ctrl+s", "enter").sees("may erase hidden values?", "all of parts").press("esc")
	if stored := server.Unveiled(id); !strings.Contains(stored, "hidden") {
		t.Fatalf("the server has %s", stored)
	}
	d.press("enter", "y").sees("Saved " + id)
}
