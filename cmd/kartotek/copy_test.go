//go:build unix

package main

import (
	"fmt"
	"strings"
	"testing"

	"kartotek/internal/testing/oaitest"
)

func TestACopyGoesToAServerAndBack(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.run(exitDone, "-p", "sample", "set", "person/1", "name=Strindberg "+s.word)
		rules := fmt.Sprintf("[fields]\nname = %q\nborn = %q\noccupations = %q\n", s.name, s.dates, s.subjects)
		if s.cora != nil {
			rules += "[constants]\n'authority/*/@lang' = 'swe'\n"
		}
		screen := s.open("new", s.personType, "--from", "person/1", "--from-profile", "sample", "--mapping", s.file(rules))
		screen.Sees("values found no place", "1912-05-14").Press("ctrl+s").Sees("enter").Press("enter")
		ends(t, screen, exitDone)
		id := s.wantPeople(1)[0]
		s.wantStored(id, s.dates, "1849-01-22")
		s.wantStored(id, s.subjects, "Playwright", "Novelist", "Painter")

		screen = s.open().Sees("archive").Type(s.word).Sees("1 record").Press("ctrl+p").Type("copy into\r").Sees("open now").Type("sample\r")
		screen.Sees("A printed book").Type("person\r").Sees("Person · new", "› Strindberg "+s.word, "found no place")
		ends(t, screen.Press("ctrl+c", "ctrl+c"), exitDone)
		screen.Sees("kept as a draft", "drafts resume 2")

		screen = s.open("-p", "sample", "drafts", "resume", "2").Sees("› Strindberg "+s.word, "found no place")
		screen.Press("alt+u").Sees("Playwright").Press("esc")
	})
}

func TestACopyWaitsWhileTheUserSignsIn(t *testing.T) {
	t.Parallel()
	s := cordraSite(t)
	screen := s.with("KARTOTEK_SECRET=").open("new", s.personType, "--from", "person/1", "--from-profile", "sample")
	screen.Sees("Password").Type(s.secret+"\r").Sees("Strindberg, August", "found no place").Press("ctrl+s", "enter")
	ends(t, screen, exitDone)
	s.wantStored(s.wantPeople(1)[0], "name", "Strindberg, August")
}

func TestAProvidersRecordIsShownInEachFormatAndCopied(t *testing.T) {
	m, provider := newMachine(t), oaitest.Start(t, oaitest.Options{Generated: 2})
	m.run(exitDone, "profile", "add", "provider", provider.URL)
	id := provider.ID(1)
	title, _ := m.run(exitDone, "get", id, "--path", "title/0")
	for flags, want := range map[string]string{
		"--format dc": "  <dc:title>" + title + "</dc:title>\n", "--format xml": "</oai_dc:dc>",
		"--prefix marcxml": `"datafield"`, "--prefix marcxml --format xml": "<datafield", "--prefix marcxml --format dc": "<dc:identifier>" + id + "</dc:identifier>",
		"--format dc --prefix marcxml": "  <dc:title>" + title,
	} {
		if got, _ := m.run(exitDone, append([]string{"get", id}, strings.Fields(flags)...)...); !strings.Contains(got, want) {
			t.Errorf("%s gives no %q:\n%s", flags, want, got)
		}
	}
	screen := m.open("-p", "sample", "new", "Letter", "--from", id, "--from-profile", "provider").Sees("found no place").Press("ctrl+s", "enter")
	ends(t, screen, exitDone)
	if found, _ := m.run(exitDone, "-p", "sample", "search", title, "--type", "Letter", "--ids"); found == "" {
		t.Errorf("no letter is called %q", title)
	}
}
