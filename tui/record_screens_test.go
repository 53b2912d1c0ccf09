package tui

import (
	"reflect"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/client/oai"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/oaitest"
	cordrastandin "kartotek/internal/testing/standin/cordra"
	"kartotek/tui/internal/widget"
)

func (x *archive) wantAccess(t *testing.T, want client.Access) {
	t.Helper()
	if got, err := x.colleague.Access(t.Context(), x.letter); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("the lists are %#v, want %#v: %v", got, want, err)
	}
}

func TestAccessListsTellTheDefaultFromNobodyAndCanBeBroughtBack(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	name := x.server.AddUser("long enough")
	found, err := x.colleague.Principals(t.Context(), name)
	noError(t, err)
	x.command("access").sees("Readers: the type's default", "Writers: the type's default").lacks("ctrl+s")
	x.press("D").sees("Readers: an empty list: only the administrator")
	x.hurry("down", "enter", "'"+name, "enter").settle().sees("› " + name).press("enter").sees("anyone, signed in or not").inEveryWindow().press("esc")
	x.press("esc").sees("unsaved changes").press("enter", "ctrl+s").sees("Writers - the type's default + " + name).inEveryWindow()
	x.wantAccess(t, client.Access{})
	x.sees("› Save").press("enter").sees("Saved the access lists")
	x.wantAccess(t, client.Access{Readers: []string{}, Writers: []string{found[0].ID}})
	x.press("ctrl+x").sees("Writers: an empty list")
	x.press("ctrl+z", "ctrl+z", "ctrl+z", "ctrl+s", "y")
	x.wantAccess(t, client.Access{})
}

func TestAColleaguesChangeOfAccessIsNotOverwritten(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.command("access").press("enter", "'authen", "enter")
	theirs := client.Access{Readers: []string{"self"}, Writers: []string{"creator"}}
	_, err := x.colleague.SetAccess(t.Context(), x.letter, theirs)
	noError(t, err)
	x.press("ctrl+s", "y").sees("Nothing was saved")
	x.wantAccess(t, theirs)
	x.press("ctrl+s").sees("- self + self, authenticated").press("y")
	x.wantAccess(t, client.Access{Readers: []string{"self", "authenticated"}, Writers: []string{"creator"}})
}

func TestVersionsAreMadeComparedAndRestored(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.server.Needs(cordratest.ChosenVersions)
	x.command("versions").sees("No version has been made").press("ctrl+n", "enter", "enter").sees("Made the version", "0 changes")
	x.server.Put(x.letter, `{"id":"","title":"To Siri","place":"Grez","changed":""}`)
	x.press("ctrl+n", "'"+x.server.ID("v2"), "ctrl+s").sees("Version 2 " + x.server.ID("v2"))
	x.server.Put(x.letter, `{"id":"","title":"To Harriet","place":"Grez","changed":""}`)
	x.press("esc").command("versions").sees("From version 2 to now", "- To Siri + To Harriet").lacks("Grez")
	x.press("ctrl+t", "down").sees("From version 1 to version 2", "- Paris + Grez").lacks("+ To Harriet").inEveryWindow()
	x.press("ctrl+e").sees("The form holds version 1", "Title › To Siri").press("ctrl+s").sees("Save 2 changes").press("enter").sees("Saved", "Versions · ")
	if stored := record.MustParse(x.server.Content(x.letter)); stored.Member("title").Text() != "To Siri" || stored.Member("place").Text() != "Paris" {
		t.Errorf("restored as %s", stored.Compact())
	}
}

func TestTheTreeOfLinksIsReadBranchByBranch(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	letters := x.server.TypeName("Letter")
	reply := x.server.Create(letters, "", `{"title":"The reply","answers":"`+x.letter+`"}`)
	last := x.server.Create(letters, "", `{"title":"The last \u001b[2Jword","answers":"`+reply+`"}`)
	x.server.Put(x.letter, `{"title":"To Siri","answers":"`+last+`"}`)
	t.Cleanup(func() { x.server.Put(x.letter, `{}`) })
	x.press("f7").sees("▾ To Siri", "› ▸ → The last ␛[2Jword Answers", "▸ ← The reply answers")
	x.press("right", "right", "right").sees("▾ → The reply", "↺ → To Siri").inEveryWindow()
	x.press("down", "right").sees("further up in the same branch").press("left", "left").lacks("↺")
	x.press("enter").sees("· " + reply)
}

func TestTheLocalCatalogueHasTheSameTree(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "f7").sees("▾ Germinal", "› ▸ → Zola")
	d.press("right").sees("▾ → Zola", "← ")
	if strings.Count(d.screen(), "Germinal") != 1 {
		t.Errorf("the way back is listed as a link:\n%s", d.screen())
	}
}

func TestALinkIntoAnotherRepositoryIsFollowedIfAProfileHasItsAddress(t *testing.T) {
	t.Parallel()
	here, there := cordratest.StartStandIn(t, cordrastandin.Options{Legacy: true}), cordratest.StartStandIn(t, cordrastandin.Options{})
	target := there.Create(there.AddType("Letter", letterSchema), there.ID("far"), `{"title":"Far away"}`)
	pointers := here.AddType("Pointer", `{"type":"object","properties":{"to":{"type":"string","cordra":{"type":{"handleReference":{"remoteRepository":"`+there.URL+`/"}}}}}}`)
	id := here.Create(pointers, "", `{"to":"`+target+`"}`)

	d := driveOn(t, cordraSession(t, "here", here.URL, administrator)).viewing(id)
	d.sees("enter follow").press("enter").sees("leads to "+target, "no profile has that address").press("f7").sees("→ " + target + " at " + there.URL)
	d = driveOn(t, cordraSession(t, "here", here.URL, administrator), cordraSession(t, "there", there.URL, administrator)).viewing(id)
	d.press("enter").sees("Far away", "there · admin").press("esc").sees("1 record")
}

func TestANewRecordGetsTheChosenHandleOrSuffix(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	create := func(chosen string) *driver {
		return x.press("ctrl+n", "'"+x.server.TypeName("Letter"), "enter", "'New").command("handle").press("'"+chosen, "enter", "ctrl+s").sees(" as ").press("enter")
	}
	create(x.server.ID("whole")).sees("Saved " + x.server.ID("whole"))
	_, suffix, _ := strings.Cut(x.server.ID("end"), "/")
	create(suffix).sees("Saved " + x.server.ID("end"))
	create(x.letter).sees("! ", "New", "edited")
	if !strings.Contains(x.server.Content(x.letter), "To Siri") {
		t.Error("a record was replaced by a new one with its id")
	}
}

func TestADraftKeepsTheChosenHandleOrSuffix(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	_, suffix, _ := strings.Cut(x.server.ID("end"), "/")
	for chosen, want := range map[string]string{x.server.ID("whole"): x.server.ID("whole"), suffix: x.server.ID("end")} {
		x.press("ctrl+n", "'"+x.server.TypeName("Letter"), "enter", "'New").command("handle").press("'"+chosen, "enter")
		x.press("esc").answer("Close it, and keep").command("drafts").sees("a new ")
		x.press("enter", "ctrl+s", "enter").sees("Saved " + want)
	}
}

func TestOnlyTheTypeIsChangedAndThatIsUndone(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.server.Needs(cordratest.Retyping)
	notes := x.server.AddType("Note", `{"type":"object"}`)
	x.command("definitions again").command("change type").press("'"+notes, "enter", "ctrl+s").sees("as " + notes).press("enter").sees("Saved")
	if ids := x.server.IDs(notes); len(ids) != 1 {
		t.Fatalf("the notes are %v", ids)
	}
	if x.press("ctrl+z", "y").sees("Undid"); len(x.server.IDs(notes)) != 0 {
		t.Error("it is still a note")
	}
}

func TestAMethodIsCalledWithAnArgument(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.command("call a method").sees("has no methods")
	id := x.server.Create(x.server.AddCounterType("Counter"), "", `{"n":40}`)
	x.command("definitions again").viewing(id).command("call a method").press("'add", "enter", `'{"by":2`, "enter").sees("not JSON")
	x.press("'}", "enter").sees(`"n": 42`, "it changed the record").press("esc").sees("42")
	x.press("ctrl+z", "y").sees("Undid", "N › 40")
	x.command("call a method").press("'refuse", "enter", "enter").sees("Stängt")
}

func TestAHarvestedRecordShowsItsXMLAndItsOtherFormats(t *testing.T) {
	t.Parallel()
	server := oaitest.Start(t, oaitest.Options{Generated: 2, Repository: "ALVIN.org"})
	harvested := sessionOn(t, config.Profile{Name: "harvest", Kind: "oai", URL: server.URL}, oai.New(reachServer(t, server.URL), oai.Options{}))
	d := driveOn(t, harvested).press("enter", "f3").sees("· XML", "<dc:title").press("esc")
	d.command("another format").sees("oai_dc shown now").press("down", "enter")
	other := d.shownRecord().Type
	if d.press("f5"); other == "oai_dc" || d.shownRecord().Type != other {
		t.Errorf("it is shown as %s, and then as %s", other, d.shownRecord().Type)
	}
	d.press("f3").sees("· XML").lacks("<dc:title").press("esc", "esc")
	d.command("about this").sees("Protocol version 2.0", "Format oai_dc").inEveryWindow().press("esc")
	d.press("ctrl+e").sees("edited in Cora, as alvin-record/", "no profile can write to a Cora")
	driveOn(t, harvested).press("alt+q").sees("Changed from")
}

func TestXMLIsIndentedAndNothingElse(t *testing.T) {
	t.Parallel()
	for source, want := range map[string]string{
		`<a x='1'><b>t &amp; <i>u</i> v</b> <c/><d> </d><![CDATA[<]]></a>`: "<a x='1'>\n  <b>t &amp; <i>u</i> v</b>\n  <c/>\n  <d> </d><![CDATA[<]]></a>",
		"<a>\n\t\t<b></b>\n</a>": "<a>\n  <b></b>\n</a>",
		"<a><b":                  "<a><b",
	} {
		if got := widget.IndentedXML(source); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestAScreenOutlastsItsCapability(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.press("f6").pasteText(fileWith(t, t.TempDir(), "a.txt", "a")).press("enter", "esc")
	online := x.Session().Repository
	for _, screen := range []string{"versions", "files"} {
		x.Session().Repository = online
		x.command(screen)
		x.Session().Repository = struct{ client.Repository }{online}
		x.press("enter", "f5", "ctrl+s", "ctrl+n").sees("his repository").lacks("ctrl+s").press("esc")
	}
}

func TestARecordOnCordraIsIndexedAgain(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.server.Needs(cordratest.Reindexing)
	x.command("index the record again").sees("Indexed " + x.letter + " again")
}
