package tui

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"kartotek/forms"
	"kartotek/internal/testing/keys"
	"kartotek/internal/text"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/edit"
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

// These are the keys that get through tmux and SSH. ctrl+b is tmux's, and ctrl+h, i, j and m are other keys.
var portable = regexp.MustCompile(`^([a-zA-Z ]|ctrl\+[acdefgklnopqrstuvwxyz]|alt\+[a-z]|f[1-9]|f10|enter|esc|backspace|tab|shift\+tab|up|down|left|right|home|end|pgup|pgdown)$`)

func TestEveryActionHasAKeyThatGetsThrough(t *testing.T) {
	t.Parallel()
	for _, s := range actionTable() {
		for _, action := range s.Actions {
			reachable := len(action.Binding.Keys()) == 0 && !action.IsMovement
			for _, name := range action.Binding.Keys() {
				reachable = reachable || portable.MatchString(name)
			}
			if !reachable {
				t.Errorf("%s: %q", s.Title, action.Label)
			}
		}
	}
}

func TestNoActionTakesAKeyFromTyping(t *testing.T) {
	t.Parallel()
	for _, typedIn := range []shell.Screen{&edit.Editor{}, &browse.Browser{}, &shell.Menu{}, &shell.Prompt{}} {
		taken := map[string]bool{}
		for _, action := range shell.ActionsOn(actionTable(), typedIn) {
			for _, name := range action.Binding.Keys() {
				key := keys.Named(name)
				editsTheRecord := name == "ctrl+e" && shell.Is[*browse.Browser](typedIn)
				if taken[name] || (forms.IsEditingKey(key) || forms.Typed(key) != "") && !editsTheRecord {
					t.Errorf("%T: %s is taken, but %q wants it", typedIn, name, action.Label)
				}
				taken[name] = true
			}
		}
	}
}

// keysPage is the manual's page of keys.
func keysPage() string {
	var page strings.Builder
	page.WriteString("# Keys\n\n<!-- Made from the table of actions by `go test ./tui -update`. -->\n\n" +
		"`F1` shows the keys of the screen that you are on, and `ctrl+p` lists its commands by name.\n" +
		"While you browse, `ctrl+e` edits the record, so use `end` to reach the end of the search.\n\n" +
		"To give an action other keys, put its name under `[keys]` in [the configuration](configuration.md).\n")
	for _, group := range shell.KeyGroups(actionTable(), true) {
		fmt.Fprintf(&page, "\n## %s\n\n| Key | Does | Name |\n|---|---|---|\n", group.Title)
		for _, entry := range group.Entries {
			keys := "from `ctrl+p`"
			if len(entry.Keys) > 0 {
				keys = "`" + strings.Join(entry.Keys, "`, `") + "`"
			}
			fmt.Fprintf(&page, "| %s | %s | %s |\n", keys, entry.Label, text.If(entry.Name != "", "`"+entry.Name+"`"))
		}
	}
	return page.String()
}
