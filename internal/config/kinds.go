package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/text"
)

// Kind is a kind of repository.
type Kind string

// Local is a catalogue on this machine. Every other kind is a server.
const Local Kind = "local"

// KindRule is what the configuration has to know of a kind.
type KindRule struct {
	Name    Kind
	Product string
	// Settings are the keys that no other kind takes.
	Settings []string
	// TakesQuery is set if the server's address may have one.
	TakesQuery bool
}

// KindRules are all the kinds. Without any, every kind is taken, which does for reading names and addresses.
type KindRules []KindRule

// Names lists the kinds as they are written.
func (rules KindRules) Names() (names []string) {
	for _, rule := range rules {
		names = append(names, string(rule.Name))
	}
	return names
}

// Parse reads a kind's name, in any case.
func (rules KindRules) Parse(name string) (Kind, error) {
	kind := strings.ToLower(strings.TrimSpace(name))
	if len(rules) == 0 && kind != "" || slices.Contains(rules.Names(), kind) {
		return Kind(kind), nil
	}
	return "", fmt.Errorf("%s is not a kind of repository; use %s", quote(name), text.Either(rules.Names()))
}

func (rules KindRules) checkSettings(p Profile) error {
	for _, rule := range rules {
		if rule.Name == p.Kind && !rule.TakesQuery && strings.Contains(p.URL, "?") {
			return errors.New("url must be the server's own address; leave out everything from the ?")
		}
		for _, key := range keys {
			if rule.Name != p.Kind && slices.Contains(rule.Settings, key.name) && key.get(p) != "" {
				return fmt.Errorf("%s is a setting for %s, and %s is a %s profile; leave it out", key.name, rule.Product, p.Name, p.Kind)
			}
		}
	}
	return nil
}
