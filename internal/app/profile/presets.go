package profile

import (
	"strings"

	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/text"
)

// Preset is a well-known server. Its settings are copied into a profile, where they can be changed.
type Preset struct {
	// Title is for people: "Library of Congress".
	Title string
	// Profile has the preset's name.
	Profile config.Profile
}

// Presets lists those of every kind. Nothing is asked of one until the user has chosen it.
func Presets() (presets []Preset) {
	for _, kind := range kinds() {
		for _, preset := range kind.presets {
			preset.Profile.Kind = kind.Name
			presets = append(presets, preset)
		}
	}
	return presets
}

// PresetNames lists the presets as they are typed.
func PresetNames() (names []string) {
	for _, preset := range Presets() {
		names = append(names, preset.Profile.Name)
	}
	return names
}

// FromPreset gives a profile that Workspace.Add stores without a request.
func FromPreset(name string) (config.Profile, error) {
	for _, preset := range Presets() {
		if strings.EqualFold(preset.Profile.Name, strings.TrimSpace(name)) {
			return preset.Profile, nil
		}
	}
	return config.Profile{}, session.Usagef("there is no preset %q; use %s", text.Shorten(name, 50), text.Either(PresetNames()))
}

// WithPreset fills in what a profile leaves out.
func WithPreset(p config.Profile, name string) (config.Profile, error) {
	preset, err := FromPreset(name)
	switch {
	case err != nil:
		return p, err
	case p.Kind != "" && p.Kind != preset.Kind:
		return p, session.Usagef("the preset %s is of the kind %s; leave the kind out", preset.Name, preset.Kind)
	}
	p.Kind = preset.Kind
	return p.FilledFrom(preset), nil
}

// AddPreset gives the profile that has a preset's name and kind, and stores one if there is none.
// It makes no request, and leaves the default profile as it is.
func (w *Workspace) AddPreset(name string) (config.Profile, error) {
	p, err := FromPreset(name)
	if err != nil {
		return p, err
	}
	err = w.ChangeConfig(false, func(c *config.Config) error {
		if stored, err := c.Find(p.Name); err == nil && stored.Kind == p.Kind {
			p = stored
			return nil
		}
		before := c.DefaultName()
		if err := c.Add(p); err != nil {
			return err
		}
		return c.Use(before)
	})
	return p, err
}

// libraries name every index, so that none of them has to be asked to explain itself.
var libraries = []Preset{
	{"Libris, the Swedish union catalogue", config.Profile{
		Name: "libris", URL: "https://libris.kb.se/sru/libris", RecordSchema: "marcxml",
		Indexes: "words= isbn=bath.isbn title=dc.title name=dc.creator id=rec.recordIdentifier",
	}},
	{"Library of Congress", config.Profile{
		Name: "loc", URL: "https://lx2.loc.gov/sru/lcdb", RecordSchema: "marcxml",
		Indexes: "words= isbn=bath.isbn title=dc.title name=dc.creator id=rec.id",
	}},
	{"Deutsche Nationalbibliothek", config.Profile{
		Name: "dnb", URL: "https://services.dnb.de/sru/dnb", RecordSchema: "MARC21-xml",
		Indexes: "words=woe isbn=num title=tit name=per id=idn",
	}},
	{"K10plus, a German union catalogue", config.Profile{
		Name: "k10plus", URL: "https://sru.k10plus.de/opac-de-627", RecordSchema: "marcxml",
		Indexes: "words=pica.all isbn=pica.isb title=pica.tit name=pica.per id=pica.ppn",
	}},
}
