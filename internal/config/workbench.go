package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const bindingExample = `"edit.save" = ["ctrl+s", "f12"]`

var errNoAction = errors.New("this does not name an action; below the heading [keys], write lines like " + bindingExample)

// Theme is "dark", "light" or "mono", or "" for the terminal's own colours.
func (c Config) Theme() string { return c.theme }

// NoMouse is set by mouse = false.
func (c Config) NoMouse() bool { return c.noMouse }

// NoLinks is set by hyperlinks = false.
func (c Config) NoLinks() bool { return c.noLinks }

// Keys gives the keys of each action that is rebound; an empty list unbinds it.
// Whether such actions and keys exist is for the caller to check.
func (c Config) Keys() map[string][]string {
	keys := make(map[string][]string, len(c.bindings))
	for action, bound := range c.bindings {
		keys[action] = slices.Clone(bound)
	}
	return keys
}

func (c *Config) setTheme(name string) error {
	c.theme = strings.ToLower(strings.TrimSpace(name))
	if !slices.Contains([]string{"", "dark", "light", "mono"}, c.theme) {
		return fmt.Errorf("there is no theme %s; use dark, light or mono, or leave it out for the terminal's own colours", quote(name))
	}
	return nil
}

// addBindings goes down one level, since TOML makes a table of an unquoted edit.save.
func (d *decoder) addBindings(path []string, table map[string]any) error {
	for _, name := range slices.Sorted(maps.Keys(table)) {
		key := slices.Concat(path, []string{name})
		if inner, isTable := table[name].(map[string]any); isTable && len(path) == 1 {
			if err := d.addBindings(key, inner); err != nil {
				return err
			}
		} else if err := d.config.bind(strings.Join(key[1:], "."), table[name]); err != nil {
			return d.atKey(err, key...)
		}
	}
	return nil
}

func (c *Config) bind(action string, value any) error {
	switch {
	case action == "":
		return errNoAction
	case slices.Contains(topSettings, action):
		return fmt.Errorf("%s is not an action; move it to the top of the file", action)
	case c.bindings[action] != nil:
		return errGivenTwice
	}
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	c.bindings[action] = []string{}
	for _, item := range items {
		key, isText := item.(string)
		switch {
		case !isText:
			return fmt.Errorf("%s needs a key or a list of keys, each in quotes; write it like %s", quote(action), bindingExample)
		case key == "":
			return fmt.Errorf("%s has an empty key; name the key, or write [] to leave the action without one", quote(action))
		}
		c.bindings[action] = append(c.bindings[action], key)
	}
	return nil
}
