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

// Meaning is what some keys do on every screen. Its lists are parted by spaces.
type Meaning struct {
	Name, Keys string
	// Plain are keys that work only where nothing is typed.
	Plain   string
	Actions string
}

// Bind gives the actions their usual keys.
func Bind(table []Section, meanings []Meaning) {
	for _, meaning := range meanings {
		for _, name := range strings.Fields(meaning.Actions) {
			ac := FindAction(table, name)
			ac.Keys = append(ac.Keys, strings.Fields(meaning.Keys)...)
			ac.PlainKeys = append(ac.PlainKeys, strings.Fields(meaning.Plain)...)
			ac.usualKeys = ac.Keys
		}
	}
}

// nameOf is a key's name as the table has it.
func nameOf(key tea.KeyMsg) string {
	if key.Type == tea.KeySpace && !key.Alt {
		return "space"
	}
	return key.String()
}

// Shown is a key's name as people know it.
func Shown(key string) string {
	if len(key) > 1 && key[0] == 'f' {
		return strings.ToUpper(key)
	}
	return key
}

// hasKey reports whether a key is the action's on a screen.
func (ac *Action) hasKey(key string, on Screen) bool {
	if slices.Contains(ac.Keys, key) {
		return true
	}
	passer, passes := on.(letterPasser)
	return slices.Contains(ac.PlainKeys, key) && (!Is[textScreen](on) && !passes || passes && passer.Keeps(key))
}

// ActionOn finds the action that a key does on a screen. A user's own binding wins.
func ActionOn(table []Section, on Screen, key string) (found *Action) {
	for _, s := range table {
		for _, ac := range s.Actions {
			if ac.hasKey(key, on) && (found == nil || ac.isRebound && !found.isRebound) && s.applies(on) {
				found = ac
			}
		}
	}
	return found
}

// ActionNamed finds the action that a key does here, by the key's name.
func (a *App) ActionNamed(key string) *Action { return ActionOn(a.wiring.Actions, a.Top(), key) }

func (a *App) actionFor(pressed tea.KeyMsg) *Action { return a.ActionNamed(nameOf(pressed)) }

// KeysOf names the keys that lead to an action of this screen, the handiest first.
func (a *App) KeysOf(action *Action) (keys []string) {
	for _, key := range action.allKeys() {
		if a.ActionNamed(key) == action {
			keys = append(keys, Shown(key))
		}
	}
	return keys
}

// allKeys has a plain key before one with ctrl or alt, but after one such as esc.
func (ac *Action) allKeys() []string {
	at := slices.IndexFunc(ac.Keys, func(key string) bool { return strings.Contains(key, "+") || Shown(key) != key })
	if at < 0 {
		at = len(ac.Keys)
	}
	return slices.Concat(ac.Keys[:at], ac.PlainKeys, ac.Keys[at:])
}

func FindAction(table []Section, name string) *Action {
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
		ac := FindAction(table, name)
		if ac == nil {
			return fmt.Errorf("there is no action %q; the nearest is %s", name, text.Nearest(name, ActionNames(table)))
		}
		var names []string
		for _, written := range bindings[name] {
			key, known := keyname.Parse(written)
			if !known {
				return fmt.Errorf("%q, for %s, is not a key that a terminal sends; write it like ctrl+s, alt+s, f5 or shift+tab", written, name)
			}
			names = append(names, nameOf(key))
		}
		ac.Keys, ac.PlainKeys, ac.isRebound = names, nil, true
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

// CheckClashes refuses a user's key that is given to two actions, is needed for typing, or leaves no way to move or go back.
func CheckClashes(table []Section, screens []Screen) error {
	for _, on := range screens {
		for _, ac := range ActionsOn(table, on) {
			if err := ac.checkKeys(table, on); err != nil {
				return err
			}
		}
	}
	return nil
}

func (ac *Action) checkKeys(table []Section, on Screen) error {
	for _, name := range ac.Keys {
		key, _ := keyname.Parse(name)
		isVital := ac.isRebound || ac.IsMovement && len(ac.Keys) == 1 || name == "esc" || name == "enter"
		if other := ActionOn(table, on, name); other != ac && other.isRebound && isVital {
			return fmt.Errorf("%s is the key of both %s and %s; give one of them another, or [] for none", name, other.Name, ac.Name)
		}
		if ac.isRebound && Is[textScreen](on) && forms.Typed(key) != "" {
			return fmt.Errorf("%q, for %s, is needed for typing; choose a key with ctrl or alt, or an F-key", forms.Typed(key), ac.Name)
		}
	}
	return nil
}

var KeyMention = text.Pattern(`\{([a-z]+\.[a-z_]+)\}`)

func (a *App) Keyed(message string) string {
	return KeyMention().ReplaceAllStringFunc(message, func(mention string) string {
		ac := FindAction(a.wiring.Actions, strings.Trim(mention, "{}"))
		if ac == nil {
			return mention
		}
		keys := a.KeysOf(ac)
		if !slices.Contains(a.Available(), ac) && len(ac.Keys)+len(ac.PlainKeys) > 0 {
			keys = slices.Concat(ac.Keys, ac.PlainKeys)
		}
		if len(keys) == 0 {
			return "“" + strings.TrimSuffix(ac.Title, "…") + "” among the commands"
		}
		return Shown(keys[0])
	})
}

// meansAlt tells a key with alt from an esc that a letter has followed closely.
func (a *App) meansAlt(key tea.KeyMsg) bool {
	// The screen that a waiting key is meant for is not known yet. Above a form, a slip must not type in the record.
	if !a.HoldsKeys() && len(Open[editingScreen](a)) == 0 {
		return a.actionFor(key) != nil
	}
	return slices.ContainsFunc(a.wiring.Actions, func(s Section) bool {
		return slices.ContainsFunc(s.Actions, func(ac *Action) bool { return slices.Contains(ac.Keys, key.String()) })
	})
}
