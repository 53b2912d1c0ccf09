package tui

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

func findAction(table []section, name string) *action {
	for _, s := range table {
		if at := slices.IndexFunc(s.actions, func(ac *action) bool { return ac.name == name }); at >= 0 {
			return s.actions[at]
		}
	}
	return nil
}

// rebind puts a user's own keys in place of the usual ones.
func rebind(table []section, bindings map[string][]string) error {
	for _, name := range slices.Sorted(maps.Keys(bindings)) {
		ac := findAction(table, name)
		if ac == nil {
			return fmt.Errorf("there is no action %q; the nearest is %s", name, text.Nearest(name, actionNames(table)))
		}
		var names []string
		for _, written := range bindings[name] {
			key, known := keyname.Parse(written)
			if !known {
				return fmt.Errorf("%q, for %s, is not a key that a terminal sends; write it like ctrl+s, alt+s, f5 or shift+tab", written, name)
			}
			names = append(names, key.String())
		}
		ac.binding.SetKeys(names...)
		ac.isRebound = true
	}
	return nil
}

func actionNames(table []section) []string {
	var names []string
	for _, s := range table {
		for _, ac := range s.actions {
			names = append(names, ac.name)
		}
	}
	return names
}

// checkClashes refuses a user's key that would be hidden by another action, hide one, or be needed for typing.
func checkClashes(table []section, typedIn, others []screen) error {
	for i, on := range slices.Concat(typedIn, others) {
		owners := map[string]*action{}
		for _, ac := range actionsOn(table, on) {
			for _, name := range ac.binding.Keys() {
				key, _ := keyname.Parse(name)
				if other := owners[name]; other != nil && (other.isRebound || ac.isRebound) {
					return fmt.Errorf("%s is the key of both %s and %s; give one of them another, or [] for none", name, other.name, ac.name)
				}
				if ac.isRebound && i < len(typedIn) && forms.Typed(key) != "" {
					return fmt.Errorf("%q, for %s, is needed for typing; choose a key with ctrl or alt, or an F-key", name, ac.name)
				}
				owners[name] = ac
			}
		}
	}
	return nil
}

var keyMention = text.Pattern(`\{([a-z]+\.[a-z_]+)\}`)

func (a *app) keyed(message string) string {
	return keyMention().ReplaceAllStringFunc(message, func(mention string) string {
		ac := findAction(a.wiring.actions, strings.Trim(mention, "{}"))
		switch {
		case ac == nil:
			return mention
		case len(ac.keyNames()) == 0:
			return "“" + strings.TrimSuffix(ac.label, "…") + "” among the commands"
		}
		return ac.keyNames()[0]
	})
}

func (a *app) isBoundAnywhere(key tea.KeyMsg) bool {
	return slices.ContainsFunc(a.wiring.actions, func(s section) bool {
		return slices.ContainsFunc(s.actions, func(ac *action) bool { return slices.Contains(ac.binding.Keys(), key.String()) })
	})
}
