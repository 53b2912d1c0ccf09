// Package config finds kartotek's folders, and reads and changes its profiles.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// The failures that callers act on. Test for them with errors.Is.
var (
	ErrNoProfile = errors.New("there is no profile")
	ErrExists    = errors.New("there is already a profile")
)

// Config is the profiles, which of them is the default, and the workbench's theme and keys.
// The zero value has only the sample. Changing a copy leaves the original as it was.
type Config struct {
	defaultName, theme string
	noMouse, noLinks   bool
	// bindings has the keys of each action that is rebound.
	bindings map[string][]string
	// stored is sorted by name. It has the sample only if that has been given settings.
	stored []Profile
	kinds  KindRules
	// services is sorted by name.
	services []Service
}

// Profiles is sorted by name and always includes the sample.
func (c Config) Profiles() []Profile {
	if c.index(Sample) < 0 {
		c.put(Profile{Name: Sample, Kind: Local})
	}
	return slices.Clone(c.stored)
}

// DefaultName names the profile to use when none is asked for.
func (c Config) DefaultName() string { return cmp.Or(c.defaultName, Sample) }

// Find returns a profile, or the default one for "".
func (c Config) Find(name string) (Profile, error) {
	var names []string
	for _, profile := range c.Profiles() {
		if profile.Name == cmp.Or(name, c.DefaultName()) {
			return profile, nil
		}
		names = append(names, profile.Name)
	}
	if name == "" {
		return Profile{}, hint.With(fmt.Errorf("%w %s, although it is the default", ErrNoProfile, quote(c.defaultName)),
			"choose another with %s (%s)", hint.Command("profile use"), text.List(names, 12))
	}
	return Profile{}, hint.With(fmt.Errorf("%w %s", ErrNoProfile, quote(name)),
		"use one that exists (%s), or add it with %s", text.List(names, 12), hint.Command("profile add"))
}

// Add adds a profile. The first one beside the sample becomes the default.
func (c *Config) Add(profile Profile) error {
	others := c.Profiles()
	if err := checkUnused(profile.Name, others); err != nil {
		return err
	}
	profile, err := profile.checked(c.kinds)
	if err != nil {
		return err
	}
	if len(others) == 1 {
		c.defaultName = profile.Name
	}
	c.put(profile)
	return nil
}

func checkUnused(name string, profiles []Profile) error {
	for _, other := range profiles {
		if sameFileName(other.Name, name) {
			return hint.With(fmt.Errorf("%w %s", ErrExists, quote(other.Name)),
				"choose another name, or change that one with %s", hint.Command("profile set"))
		}
	}
	return nil
}

// Replace changes the profile that has the same name.
func (c *Config) Replace(profile Profile) error {
	profile, err := profile.checked(c.kinds)
	if err != nil {
		return err
	}
	old, err := c.Find(profile.Name)
	if err == nil && old != profile {
		c.put(profile)
	}
	return err
}

// Use makes a profile the default.
func (c *Config) Use(name string) error {
	profile, err := c.Find(name)
	if err == nil {
		c.defaultName = profile.Name
	}
	return err
}

// Remove forgets a profile, but touches neither its catalogue nor its secret.
// The sample takes over as the default, so that no command reaches another server unasked.
func (c *Config) Remove(name string) error {
	if name == "" {
		return CheckName(name)
	}
	if name == Sample {
		return hint.With(errors.New("the profile sample is built in and cannot be removed"),
			"choose another default with %s", hint.Command("profile use"))
	}
	if _, err := c.Find(name); err != nil {
		return err
	}
	c.drop(name)
	if c.defaultName == name {
		c.defaultName = ""
	}
	return nil
}

func (c Config) index(name string) int {
	return slices.IndexFunc(c.stored, func(p Profile) bool { return p.Name == name })
}

func (c Config) equal(other Config) bool {
	return c.defaultName == other.defaultName && slices.Equal(c.stored, other.stored) && slices.Equal(c.services, other.services) &&
		c.theme == other.theme && maps.EqualFunc(c.bindings, other.bindings, slices.Equal)
}

func (c *Config) drop(name string) {
	c.stored = slices.DeleteFunc(slices.Clone(c.stored), func(p Profile) bool { return p.Name == name })
}

func (c *Config) put(profile Profile) {
	c.drop(profile.Name)
	at, _ := slices.BinarySearchFunc(c.stored, strings.ToLower(profile.Name), func(p Profile, name string) int {
		return strings.Compare(strings.ToLower(p.Name), name)
	})
	c.stored = slices.Insert(c.stored, at, profile)
}
