package tui

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kartotek/forms"
	"kartotek/internal/testing/keys"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/shell"
)

var update = flag.Bool("update", false, "write docs/keys.md again")

func TestTheManualListsTheKeysOfTheTable(t *testing.T) {
	t.Parallel()
	const path = "../docs/keys.md"
	if *update {
		if err := os.WriteFile(path, []byte(keysPage()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if written, _ := os.ReadFile(path); string(written) != keysPage() {
		t.Errorf("%s is out of date; run `go test ./tui -update`", path)
	}
}

// These are the keys that get through tmux, screen and SSH, without the F-keys. ctrl+a and ctrl+b are theirs, and ctrl+h, i, j and m are other keys.
var portable = regexp.MustCompile(`^([!-~]|space|ctrl\+[cdefgklnopqrstuvwxyz]|alt\+([-a-z=,.]|up|down)|enter|esc|backspace|tab|shift\+tab|up|down|left|right|home|end|pgup|pgdown)$`)

// rareJobs may have an F-key alone. The palette has them too.
var rareJobs = []string{"record.restore", "app.sign_in"}

func allKeys(action *shell.Action) []string { return slices.Concat(action.Keys, action.PlainKeys) }

func TestEveryActionHasAKeyThatGetsThrough(t *testing.T) {
	t.Parallel()
	for _, s := range actionTable() {
		for _, action := range s.Actions {
			isInPalette := (len(allKeys(action)) == 0 || slices.Contains(rareJobs, action.Name)) && !action.IsMovement
			if !isInPalette && !slices.ContainsFunc(allKeys(action), portable.MatchString) {
				t.Errorf("%s has only %q", action.Name, allKeys(action))
			}
			if len([]rune(action.Title)) > 24 && !action.IsMovement {
				t.Errorf("%s is called %q, which is no short name", action.Name, action.Title)
			}
		}
	}
}

func TestAKeyMeansOneThing(t *testing.T) {
	t.Parallel()
	meanings := map[string]shell.Meaning{}
	for _, meaning := range keyMeanings {
		for _, key := range strings.Fields(meaning.Keys + " " + meaning.Plain) {
			if other, isTaken := meanings[key]; isTaken {
				t.Errorf("%s means both %q and %q", key, other.Name, meaning.Name)
			}
			meanings[key] = meaning
		}
	}
	for _, s := range actionTable() {
		for _, action := range s.Actions {
			for _, key := range allKeys(action) {
				if !slices.Contains(strings.Fields(meanings[key].Actions), action.Name) {
					t.Errorf("%s has %s, which means %q", action.Name, key, meanings[key].Name)
				}
			}
		}
	}
}

func TestNoActionHidesAnotherOrTakesAKeyFromTyping(t *testing.T) {
	t.Parallel()
	table := actionTable()
	for _, screen := range keyedScreens() {
		_, isTypedIn := screen.(interface{ TakesText() (bool, bool) })
		for _, action := range shell.ActionsOn(table, screen) {
			for _, name := range allKeys(action) {
				key, taker := keys.Named(name), shell.ActionOn(table, screen, name)
				editsTheRecord := name == "ctrl+e" && shell.Is[*browse.Browser](screen)
				if isTypedIn && taker != nil && (forms.IsEditingKey(key) || forms.Typed(key) != "") && !editsTheRecord {
					t.Errorf("%T: %s takes %s from typing", screen, taker.Name, name)
				}
				// What is built on a page or a prompt may have its own enter and arrows.
				if taker != nil && taker != action && !shell.PicksPath(screen) && !strings.HasPrefix(action.Name, "page.") {
					t.Errorf("%T: %s hides %s on %s", screen, taker.Name, action.Name, name)
				}
			}
		}
	}
}

func shownKeys(names []string) string {
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = "`" + shell.Shown(name) + "`"
	}
	return strings.Join(shown, ", ")
}

// keysPage is the manual's page of keys.
func keysPage() string {
	var page strings.Builder
	page.WriteString(`# Keys

<!-- Made from the table of actions by ` + "`go test ./tui -update`" + `. -->

` + "`ctrl+p` lists the commands of the screen that you are on, and `alt+h` or `?` explains it.\n" +
		"A key means one thing wherever it works. Those under \"Plain\" work where nothing is typed, as on a record's page.\n" +
		"On a Mac, set the terminal to send Option as Meta.\n\n" +
		"| Means | Key | Plain |\n|---|---|---|\n")
	for _, meaning := range keyMeanings {
		fmt.Fprintf(&page, "| %s | %s | %s |\n", meaning.Name, shownKeys(strings.Fields(meaning.Keys)), shownKeys(strings.Fields(meaning.Plain)))
	}
	page.WriteString("\n## Typing\n\nIn the list of records, `ctrl+e` edits the record, so use `end` there.\n\n| Key | Does |\n|---|---|\n")
	for _, key := range forms.EditingKeys {
		fmt.Fprintf(&page, "| %s | %s |\n", shownKeys(key.Keys), key.Label)
	}
	page.WriteString("\n## The actions\n\nTo give an action other keys, put its name under `[keys]` in [the configuration](configuration.md). One without a key is among the commands.\n")
	for _, s := range actionTable() {
		fmt.Fprintf(&page, "\n### %s\n\n| Key | Does | Name |\n|---|---|---|\n", s.Title)
		for _, action := range s.Actions {
			fmt.Fprintf(&page, "| %s | %s | `%s` |\n", shownKeys(allKeys(action)), action.Label, action.Name)
		}
	}
	return page.String()
}
