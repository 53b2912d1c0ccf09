//go:build unix

package main

import (
	"strings"
	"testing"

	"kartotek/internal/testing/coratest"
)

func TestUndoKeepsLaterEditsAndCanBeUndone(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		id := s.create("Selma")
		s.run(exitDone, "set", id, s.dates+"=1859", "--add", s.subjects+"=Sagas")
		s.replaceOnServer(id, "Selma "+s.word, "Lagerlöf")
		s.run(exitDone, "undo")
		s.wantStored(id, s.dates, "1858")
		s.wantStored(id, s.subjects, "Novels")
		s.wantStored(id, s.name, "Lagerlöf")
		s.fails(exitDone, "undone already", "undo", "2")

		s.run(exitDone, "undo")
		s.wantStored(id, s.dates, "1859")
		s.wantStored(id, s.subjects, "Novels", "Sagas")
		s.wantStored(id, s.name, "Lagerlöf")

		s.replaceOnServer(id, "1859", "Theirs")
		s.fails(exitConflict, "clash at "+s.dates, "undo")
		s.wantStored(id, s.dates, "Theirs")
		s.wantListed("history", "action", "update", "update", "update", "create")
	})
}

func TestUndoOfACreateDeletesUnlessTheRecordWasEdited(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		edited := s.create("Selma")
		s.replaceOnServer(edited, "1858", "1859")
		s.fails(exitConflict, s.dates, "undo")
		s.create("Sophie")
		s.run(exitDone, "undo")
		s.wantStored(s.wantPeople(1)[0], s.dates, "1859")
	})
}

func TestUndoOfADeleteKeepsTheIDOrIsRefusedBeforehand(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.create("Selma")
		_, said := s.run(exitDone, "delete", id, "--dry-run")
		if strings.Contains(said, "cannot be undone") != (s.cora != nil) {
			t.Errorf("delete says %q", said)
		}
		s.run(exitDone, "delete", id, "--yes")
		s.wantPeople(0)
		if s.cora != nil {
			s.fails(exitNotAllowed, "history show 2 --before", "undo")
			before, _ := s.run(exitDone, "history", "show", "2", "--before")
			id, _ = s.run(exitDone, "create", s.personType, s.file(before))
		} else {
			s.run(exitDone, "undo")
		}
		s.wantStored(id, s.subjects, "Novels")
		s.run(exitDone, "undo")
		s.wantPeople(0)
	})
}

func TestADryUndoWritesNothing(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.create("Selma")
		s.run(exitDone, "undo", "--dry-run")
		s.run(exitDone, "set", id, s.dates+"=1859")
		if printed, _ := s.run(exitDone, "undo", "--dry-run"); printed != s.dates+": 1859 → 1858" {
			t.Errorf("it prints %q", printed)
		}
		s.wantStored(id, s.dates, "1859")
		s.run(exitDone, "delete", id, "--yes")
		if s.cordra != nil {
			s.run(exitDone, "undo", "--dry-run")
		}
		s.wantPeople(0)
		s.wantListed("history", "action", "delete", "update", "create")
		s.wantListed("outbox", "state")
	})
}

func TestABareUndoTakesOnlyThisUsersChange(t *testing.T) {
	onBothServers(t, func(_ *testing.T, s *site) {
		user, secret, auth := coratest.Bo.Login, coratest.Bo.Secret, []string{"auth=password"}
		if s.cordra != nil {
			user, auth = s.cordra.AddUser(secret), nil
		}
		id := s.create("Selma")
		s.run(exitDone, "set", id, s.dates+"=1859")
		s.run(exitDone, append([]string{"profile", "set", "archive", "user=" + user}, auth...)...)
		other := s.with("KARTOTEK_SECRET=" + secret)
		other.fails(exitNotFound, "nothing to undo", "undo")
		theirs, _ := other.run(exitDone, s.creating("Sophie")...)

		s.run(exitDone, "profile", "set", "archive", "user="+s.user, "auth=")
		s.run(exitDone, "undo")
		s.wantStored(id, s.dates, "1858")
		s.wantStored(theirs, s.dates, "1858")
	})
}

func TestOnCoraUndoReversesStatusAndType(t *testing.T) {
	t.Parallel()
	s := coraSite(t)
	id, _ := s.run(exitDone, "create", "recordStillImage", s.file(`<record><title><mainTitle>`+s.word+`</mainTitle></title>
		<physicalLocation><heldBy><location><linkedRecordType>alvin-location</linkedRecordType><linkedRecordId>1</linkedRecordId></location></heldBy></physicalLocation>
		<dimensions repeatId="0"><height>12</height></dimensions></record>`))
	step := func(visibility string, trashed bool, command ...string) {
		t.Helper()
		s.run(exitDone, command...)
		s.wantStored(id, "recordInfo/visibility", visibility)
		if got := s.stored(id, "recordInfo/inTrashBin"); (strings.Join(got, "") == "true") != trashed {
			t.Errorf("after %q, inTrashBin is %q", command, got)
		}
	}
	step("published", false, "cora", "publish", id)
	step("unpublished", false, "undo")
	step("published", false, "undo")
	step("unpublished", true, "delete", id, "--yes")
	step("published", false, "undo")
	step("unpublished", true, "undo")
	step("unpublished", false, "restore", id)
	step("unpublished", true, "undo")
	step("unpublished", false, "undo")

	s.run(exitDone, "cora", "retype", id, "recordArchive", "--yes")
	s.wantStored(id, "dimensions/height")
	s.run(exitDone, "undo")
	s.wantStored(id, "recordInfo/validationType", "validationType/recordStillImage")
	s.wantStored(id, "dimensions/height", "12")

	step("unpublished", true, "undo", "1")
	step("unpublished", false, "undo")
}
