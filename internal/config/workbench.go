package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// binding is the keys that the user has given an action.
type binding struct {
	action string
	keys   []string
}

func (b binding) equal(other binding) bool {
	return b.action == other.action && slices.Equal(b.keys, other.keys)
}

// Theme is "dark", "light" or "mono", or "" for the terminal's own colours.
func (c Config) Theme() string { return c.theme }

// Keys gives the keys of each action that is rebound; an empty list unbinds it.
// Whether such actions and keys exist is for the caller to check.
func (c Config) Keys() map[string][]string {
	keys := make(map[string][]string, len(c.bindings))
	for _, b := range c.bindings {
		keys[b.action] = append([]string{}, b.keys...)
	}
	return keys
}

func (d *decoder) applyTheme(s statement) error {
	if err := checkForm(s, 1, quoted); err != nil {
		return err
	}
	d.config.theme = strings.ToLower(strings.TrimSpace(s.value))
	if !slices.Contains([]string{"", "dark", "light", "mono"}, d.config.theme) {
		return fmt.Errorf("there is no theme %s; use dark, light or mono, or leave it out for the terminal's own colours", quote(s.value))
	}
	return nil
}

func (d *decoder) applyToKeys(s statement) error {
	const example = `"edit.save" = ["ctrl+s", "f12"]`
	action := strings.Join(s.path[1:], ".")
	switch {
	case slices.Contains([]string{"version", "default", "theme"}, action):
		return fmt.Errorf("%s is not an action; move it to the top of the file", action)
	// scan opens no inline table at the deepest path.
	case s.kind == unstable.Table && len(s.path) <= deepestPath, s.kind == unstable.InlineTable && len(s.path) < deepestPath:
		return nil
	case action == "" || len(s.path) > deepestPath+1:
		return errors.New("this does not name an action; below the heading [keys], write lines like " + example)
	case slices.ContainsFunc(d.config.bindings, func(b binding) bool { return b.action == action }):
		return errors.New(givenTwice)
	}
	items := []statement{s}
	if s.kind == unstable.Array {
		items = s.items
	}
	bound := binding{action: action}
	for _, item := range items {
		switch {
		case item.kind != unstable.String:
			return fmt.Errorf("%s needs a key or a list of keys, each in quotes; write it like %s", quote(action), example)
		case item.value == "":
			return fmt.Errorf("%s has an empty key; name the key, or write [] to leave the action without one", quote(action))
		}
		bound.keys = append(bound.keys, item.value)
	}
	d.config.bindings = append(d.config.bindings, bound)
	return nil
}
