//go:build unix

package main

import (
	"net/http"
	"testing"

	"kartotek/internal/testing/cordratest"
)

func TestOnCordraASignInThatCannotBeRenewedIsAskedForOverTheFormAndTheSaveGoesOn(t *testing.T) {
	m := newMachine(t)
	s := newShelf(t, `{"id":"","title":"Old"}`)
	m = m.signedInTo(s.proxy.URL)
	screen := m.open("edit", s.book).Sees("Old").Type("er").Sees("draft kept")
	s.proxy.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = w.Write([]byte(`{"message":"Authentication failed"}`))
	})
	screen.Press("ctrl+s", "enter").Sees("Sign in to", "Older")
	s.proxy.Intercept(nil)
	ends(t, screen.Type(cordratest.Password+"\r"), exitDone)
	m.wantValue(s.book, "title", "Older")
	m.wantListed("drafts", "id")
	m.wantListed("history", "id", s.book)
}

func TestOnCordraATargetWhoseReplyIsLostIsLinkedAndCreatedOnce(t *testing.T) {
	m := newMachine(t)
	s := newShelf(t, `{"id":"","title":"Old"}`)
	m = m.signedInTo(s.proxy.URL)
	screen := m.open("edit", s.book).Sees("Old").Press("ctrl+g").Type("author\r").Type("Öberg").Sees("Nothing matches")
	screen.Press("ctrl+n").Sees("Create a new").Press("enter").Sees("new · edited")
	s.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if !isRecordWrite(r.Method, r.URL.RequestURI()) {
			forward.ServeHTTP(w, r)
			return
		}
		s.proxy.Intercept(hangUp)
		heldReply(r, forward)
		hangUp(w, r, forward)
	})
	screen.Press("ctrl+s", "enter").Sees("Outcome unknown", "Öberg →")
	ends(t, screen.Press("ctrl+s", "alt+o"), exitDone)
	s.proxy.Intercept(nil)
	m.run(exitDone, "push")
	if people := s.IDs(s.TypeName("Person")); len(people) != 1 {
		t.Errorf("there are %d people", len(people))
	} else {
		m.wantValue(s.book, "author", people[0])
	}
}
