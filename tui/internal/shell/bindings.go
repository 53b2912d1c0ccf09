package shell

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/keyname"
	"kartotek/internal/text"
)

func findAction(table []Section, name string) *Action {
	for _, s := range table {
		if at := slices.IndexFunc(s.Actions, func(ac *Action) bool { return ac.Name == name }); at >= 0 {
			return s.Actions[at]
		}
	}
	return nil
}

// Rebind puts a user's own keys in place of the usual ones.
func Rebind(table []Section, bindings map[string][]string) error {
	for _, name := range slices.Sorted(maps.Keys(bindings)) {
		ac := findAction(table, name)
		if ac == nil {
			return fmt.Errorf("there is no action %q; the nearest is %s", name, text.Nearest(name, ActionNames(table)))
		}
		var names []string
		for _, written := range bindings[name] {
			key, known := keyname.Parse(written)
			if !known {
				return fmt.Errorf("%q, for %s, is not a key that a terminal sends; write it like ctrl+s, alt+s, f5 or shift+tab", written, name)
			}
			names = append(names, key.String())
		}
		ac.Binding.SetKeys(names...)
		ac.isRebound = true
	}
	return nil
}

func ActionNames(table []Section) []string {
	var names []string
	for _, s := range table {
		for _, ac := range s.Actions {
			names = append(names, ac.Name)
		}
	}
	return names
}

// CheckClashes refuses a user's key that would be hidden by another action, hide one, or be needed for typing.
func CheckClashes(table []Section, typedIn, others []Screen) error {
	for i, on := range slices.Concat(typedIn, others) {
		owners := map[string]*Action{}
		for _, ac := range ActionsOn(table, on) {
			for _, name := range ac.Binding.Keys() {
				key, _ := keyname.Parse(name)
				if other := owners[name]; other != nil && (other.isRebound || ac.isRebound) {
					return fmt.Errorf("%s is the key of both %s and %s; give one of them another, or [] for none", name, other.Name, ac.Name)
				}
				if ac.isRebound && i < len(typedIn) && forms.Typed(key) != "" {
					return fmt.Errorf("%q, for %s, is needed for typing; choose a key with ctrl or alt, or an F-key", name, ac.Name)
				}
				owners[name] = ac
			}
		}
	}
	return nil
}

var KeyMention = text.Pattern(`\{([a-z]+\.[a-z_]+)\}`)

func (a *App) Keyed(message string) string {
	return KeyMention().ReplaceAllStringFunc(message, func(mention string) string {
		ac := findAction(a.wiring.Actions, strings.Trim(mention, "{}"))
		switch {
		case ac == nil:
			return mention
		case len(ac.keyNames()) == 0:
			return "“" + strings.TrimSuffix(ac.Label, "…") + "” among the commands"
		}
		return ac.keyNames()[0]
	})
}

func (a *App) isBoundAnywhere(key tea.KeyMsg) bool {
	return slices.ContainsFunc(a.wiring.Actions, func(s Section) bool {
		return slices.ContainsFunc(s.Actions, func(ac *Action) bool { return slices.Contains(ac.Binding.Keys(), key.String()) })
	})
}
