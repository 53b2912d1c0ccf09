//go:build unix

package main

import (
	"strings"
	"testing"
)

func TestDraftsAndEntriesAreShownOpenedAndDiscardedFromTheShell(t *testing.T) {
	m := newMachine(t)
	wantShown := func(list, title string) string {
		t.Helper()
		numbers := m.listed(list, "number")
		if len(numbers) != 1 {
			t.Fatalf("%s lists %q", list, numbers)
		}
		changes, _ := m.run(exitDone, list, "show", numbers[0])
		content, _ := m.run(exitDone, list, "show", numbers[0], "--content")
		if changes != "title: Röda rummet → "+title || !strings.Contains(content, `"title": "`+title+`"`) {
			t.Errorf("%s shows %q and %s", list, changes, content)
		}
		return numbers[0]
	}
	ends(t, m.open("edit", "book/12").Sees("Subtitle").Type("1").Sees("draft kept").Press("ctrl+c", "ctrl+c"), exitDone)
	ends(t, m.open("drafts", "resume", wantShown("drafts", "Röda rummet1")).Sees("your draft").Type("2").Press("ctrl+s", "alt+o"), exitDone)
	ends(t, m.open("outbox", "edit", wantShown("outbox", "Röda rummet12")).Sees("your draft").Press("ctrl+c", "ctrl+c"), exitDone)
	m.wantListed("outbox", "number")
	draft := wantShown("drafts", "Röda rummet12")
	m.run(exitUsage, "drafts", "discard", draft)
	m.run(exitDone, "drafts", "discard", draft, "--yes")

	ends(t, m.open("edit", "book/12").Sees("Subtitle").Type("3").Press("ctrl+s", "alt+o"), exitDone)
	m.run(exitDone, "outbox", "discard", wantShown("outbox", "Röda rummet3"), "--yes")
	m.wantListed("outbox", "number")
	m.wantListed("drafts", "number")
	m.wantValue("book/12", "title", "Röda rummet")
}
