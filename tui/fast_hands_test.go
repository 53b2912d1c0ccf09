package tui

import (
	"encoding/base64"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/tui/internal/shell"
)

func TestAGroupIsCopiedBetweenRecordsAndToTheTerminalsClipboard(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	var terminal strings.Builder
	d.SetTerminal(&terminal)
	d.press("'germinal", "enter", "ctrl+g", "'publisher", "enter", "alt+c").sees("Copied Publication › Publisher")
	if want := "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte("Charpentier")) + "\a"; !strings.HasPrefix(terminal.String(), want) {
		t.Errorf("sent %q", terminal.String())
	}
	d.press("alt+c").sees("Copied Publication").press("esc", "esc", "'hemsoborna", "ctrl+e", "ctrl+v").sees("does not fit here")
	d.press("ctrl+g", "'publisher", "enter", "ctrl+v").sees("Publisher Charpentier", "Place Paris").press("ctrl+s").sees("Save 2 changes")
}

func TestTheLinkPickerInspectsRemembersAndCreates(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "tab", "tab", "'DUMAS, alex").sees("1802", "1824")
	d.press("down", "ctrl+o").sees("Person · person/").press("esc").sees("DUMAS, alex").press("enter")
	chosen := d.Top().(shell.FormScreen).TheForm().Content().At(record.ParsePath("creators/0/person")).Text()

	d.press("ctrl+n", "enter", "down").sees("› Dumas, Alexandre")
	if got := d.Top().(shell.FormScreen).TheForm().Candidate(); got != chosen {
		t.Errorf("first is %s, not the recent %s", got, chosen)
	}
	d.press("'Strindbreg, Frida").sees("Nothing matches", "ctrl+n create").press("ctrl+n").sees("Is it one of these?", "Link to Strindberg, August")
	d.answer("Create").sees("Person · new", "Name * › Strindbreg, Frida").press("tab", "'1872", "ctrl+s", "enter")
	d.sees("Book · book/", "2 Person * Strindbreg, Frida →", "Role ›")
}

func TestEscAsksBeforeItThrowsATemplateAway(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+p", "'template", "enter", "esc").lacks("Template for")
	d.press("ctrl+p", "'template", "enter", "'!", "esc").sees("Discard this template?")
	d.press("esc").sees("Template for", "Germinal!").press("esc", "y").lacks("Template for")
}

func TestATemplateIsMadeAndCountsOn(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.setElsewhere("germinal", "subtitle", record.NewString("Vol. 099"))
	d.press("'germinal", "ctrl+p", "'template", "enter", "ctrl+u", "tab", "ctrl+t").sees("Subtitle will count Vol. 100, Vol. 101").lacks("required")
	d.press("ctrl+s", "'Zola", "enter").sees("Kept the template Zola")
	d.press("ctrl+n", "enter").sees("new from Zola", "Vol. 100").press("'Nana", "ctrl+s", "ctrl+n").sees("Saved book/", "Vol. 101")
	d.press("'La Terre", "ctrl+s", "enter").sees("La Terre", "Zola, Émile")
	d.press("ctrl+n", "enter").sees("Vol. 102").press("esc", "ctrl+n", "ctrl+x", "y").sees("Removed").press("ctrl+n").lacks("★")
}

func TestSpecialCharactersAndWhatTheReviewReveals(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "alt+k", "'o double acute", "enter", "alt+k", "'thorn", "enter").sees("Germinalőþ")
	d.press("alt+k").sees("› þ").press("'no-break space", "enter", "' ", "ctrl+s").sees("+ Germinalőþ<U+00A0>␣")
}

func TestSeveralRecordsAreOpenAtOnce(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e", "'!", "ctrl+r", "enter").sees("all types", "sample · 1 open")
	d.press("esc", "'hemsoborna", "ctrl+e", "'?", "ctrl+r").sees("› Germinal! open").press("enter").sees("Title * › Germinal!")
	d.press("ctrl+c").sees("to book/3 and book/11").press("esc", "ctrl+s", "enter").press("ctrl+e").sees("Hemsöborna?")
}

func TestSearchesAreSavedAndRemembered(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("tab", "'strindberg", "ctrl+s", "'His books", "enter", "esc", "esc", "'darwin", "enter", "esc", "esc")
	d.press("ctrl+g").sees("★ His books", "darwin").press("enter").sees("kartotek · Book", "Search › strindberg", "3 records")
}

func TestKeysCanBeRebound(t *testing.T) {
	t.Parallel()
	d := newDriver(t, Start{Keys: map[string][]string{"record.edit": {"alt+e", "F12"}, "edit.undo": {}}}).settle()
	d.press("'germinal").sees("alt+e edit").press("alt+e", "'!", "ctrl+z").sees("Germinal!").lacks("undo")
	d.press("ctrl+x").sees("“Undo” among the commands brings it back")

	for want, bindings := range map[string]map[string][]string{
		"the nearest is edit.save":        {"edit.sav": {"f12"}},
		"is not a key":                    {"edit.save": {"ctrl+enter"}},
		"both edit.save and edit.undo":    {"edit.save": {"f12"}, "edit.undo": {"f12"}},
		"is needed for typing":            {"edit.save": {"s"}},
		"both edit.save and app.commands": {"edit.save": {"ctrl+p"}},
	} {
		if _, err := rebound(bindings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", bindings, err, want)
		}
	}
}

func TestEveryActionHasANameOfItsOwn(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	for _, name := range shell.ActionNames(actionTable()) {
		if seen[name] || !shell.KeyMention().MatchString("{"+name+"}") {
			t.Errorf("%q", name)
		}
		seen[name] = true
	}
}
