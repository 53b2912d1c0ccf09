package tui

import (
	"fmt"
	"reflect"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/testing/cordratest"
)

// startLetters is a stand-in of a release with two letters, of which the second answers the first.
func startLetters(t *testing.T, release string) *cordratest.Server {
	t.Helper()
	server := cordratest.StartStandIn(t, cordratest.Releases()[release])
	letter := server.AddType("Letter", `{"properties":{
		"title":{"type":"string","title":"Title","cordra":{"preview":{"showInPreview":true,"isPrimary":true}}},
		"place":{"type":"string","title":"Place"},"tone":{"type":"string"},
		"answers":{"type":"string","cordra":{"type":{"handleReference":{"types":["Letter"],"name":"{{../tone}}"}}}}}}`)
	server.Create(letter, "test/siri", `{"title":"To Siri","place":"Paris"}`)
	server.Create(letter, "test/august", `{"title":"To August","place":"Grez","tone":"sharp reply","answers":"test/siri"}`)
	return server
}

func TestTheWorkbenchStartsWhereTheServerSays(t *testing.T) {
	t.Parallel()
	server := startLetters(t, "2.0")
	startAt := func(fragment string) *driver {
		server.Configure("uiConfig", `{"initialFragment":"`+fragment+`"}`)
		return driveOn(t, cordraSession(t, "archive", server.URL, client.Login{}))
	}
	d := startAt("#objects/?query=+/place:paris%20+to&sortFields=/title").sees("+/place:paris +to", "To Siri").lacks("To August")
	d.press("ctrl+u", "f5").sees("To August")
	startAt("objects/test/siri").sees("Place Paris", "Linked to from 1 record").press("esc").sees("To August")
	startAt("create/Document").sees("To make a new Document, press ctrl+n").lacks("To Siri")
	startAt("objects/test/gone").sees("To Siri", "To August").lacks("!")
	startAt("urls/intro.html").sees("To Siri", "To August")
}

func TestOnlyWhatTheUserMayCreateIsOffered(t *testing.T) {
	t.Parallel()
	server := startLetters(t, "2.0")
	d := driveOn(t, cordraSession(t, "archive", server.URL, loginWith(server.AddUser("long enough"), "long enough")))
	d.press("'no such record", "ctrl+n").sees("New record of type", "Document").lacks("User").lacks("Schema")
}

func TestALinkIsShownWithItsLabel(t *testing.T) {
	t.Parallel()
	d := driveOn(t, cordraSession(t, "archive", startLetters(t, "2.0").URL, administrator))
	d.viewing("test/siri").press("f7").sees("← To August sharp reply")
}

func TestALaterServersHooksAndCutFacetsAreToldOf(t *testing.T) {
	t.Parallel()
	server := startLetters(t, "later")
	d := driveOn(t, cordraSession(t, "archive", server.URL, administrator))
	d.viewing("test/siri").command("change the record").press("'Document", "enter").sees("runs the delete hooks")

	shelved := server.AddType("Shelved", `{"properties":{"shelf":{"enum":["a","b","c","d","e","f","g","h","i","j","k"]}}}`)
	for i := range 22 {
		server.Create(shelved, "", fmt.Sprintf(`{"shelf":"%c"}`, 'a'+i/2))
	}
	d = driveOn(t, cordraSession(t, "archive", server.URL, administrator))
	d.deliver(tea.WindowSizeMsg{Width: 120, Height: 30})
	d.press("alt+t", "'Shelved", "enter").press("alt+v").sees("may have more values than the 10 commonest")
}

func TestALaterServersListsForFilesAndMethodsAreEdited(t *testing.T) {
	t.Parallel()
	server := cordratest.StartStandIn(t, cordratest.Releases()["later"])
	id := server.Create(server.AddCounterType("Counter"), "", `{"n":1}`)
	s := cordraSession(t, "archive", server.URL, administrator)
	d := driveOn(t, s).viewing(id).command("access").sees("File readers: the type's default", "Callers of add: the type's default")
	d.press("down", "down", "D", "down", "enter", "'authen", "enter").inEveryWindow()
	d.press("ctrl+s").sees("Callers of add - the type's default + authenticated").press("enter").sees("Saved the access lists")
	want := client.Access{}.With(client.PayloadReaderList, []string{}).With(client.MethodList("add"), []string{"authenticated"})
	if got, err := s.Repository.(client.AccessKeeper).Access(t.Context(), id); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the lists are %+v, %v", got, err)
	}
}
