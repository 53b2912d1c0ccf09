package config

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/tomlscan"
)

// file is config.toml. A profile's settings are a map, because the table in keys.go describes them.
type file struct {
	Version    int64                     `toml:"version"`
	Default    string                    `toml:"default"`
	Theme      string                    `toml:"theme"`
	Mouse      *bool                     `toml:"mouse"`
	Hyperlinks *bool                     `toml:"hyperlinks"`
	Keys       map[string]any            `toml:"keys"`
	Profiles   map[string]map[string]any `toml:"profiles"`
	Services   map[string]map[string]any `toml:"services"`
}

// topSettings stand above every heading.
var topSettings = []string{"version", "default", "theme", "mouse", "hyperlinks"}

var errGivenTwice = errors.New("this is given a second time; remove one of the two")

// decoder builds a Config, and names the line of a mistake.
type decoder struct {
	source, path string
	name         string // the file, as errors call it
	config       Config
}

func decode(source, path string, kinds ...KindRule) (Config, error) {
	return decodeAs(source, path, path, kinds...)
}

// decodeAs resolves relative paths against path, and calls the file name in errors.
func decodeAs(source, path, name string, kinds ...KindRule) (Config, error) {
	if len(source) > maxFileBytes {
		return Config{}, fmt.Errorf("%s is larger than the limit of %d kB; shorten it, or move it away to start afresh", name, maxFileBytes>>10)
	}
	_, source = splitMark(source)
	d := decoder{source: source, path: path, name: name}
	// The version comes first, because a newer format may break every other rule.
	var head struct{ Version any }
	_ = toml.Unmarshal([]byte(source), &head) // any mistake comes again below
	if err := checkVersion(head.Version); err != nil {
		return Config{}, d.atKey(err, "version")
	}
	var f file
	if err := toml.NewDecoder(strings.NewReader(source)).DisallowUnknownFields().Decode(&f); err != nil {
		return Config{}, d.explain(err)
	}
	d.config = Config{defaultName: f.Default, bindings: map[string][]string{}, kinds: kinds}
	d.config.noMouse, d.config.noLinks = f.Mouse != nil && !*f.Mouse, f.Hyperlinks != nil && !*f.Hyperlinks
	if err := d.config.setTheme(f.Theme); err != nil {
		return Config{}, d.atKey(err, "theme")
	}
	if err := d.addBindings([]string{"keys"}, f.Keys); err != nil {
		return Config{}, err
	}
	for _, name := range slices.Sorted(maps.Keys(f.Profiles)) {
		if err := d.addProfile(name, f.Profiles[name]); err != nil {
			return Config{}, err
		}
	}
	if err := d.addServices(f.Services); err != nil {
		return Config{}, err
	}
	return d.config, nil
}

func (d *decoder) atLine(err error, line int) error {
	return fmt.Errorf("%s, line %d: %w", d.name, line, err)
}

// atKey names the line of the first statement that gives a key, a part of it, or the inline table that holds it.
func (d *decoder) atKey(err error, key ...string) error {
	statements, _ := tomlscan.Scan(d.source)
	for _, s := range statements {
		path := s.Path()
		shared := min(len(path), len(key))
		if slices.Equal(path[:shared], key[:shared]) && (s.Key != nil || shared == len(key)) {
			return d.atLine(err, s.Line)
		}
	}
	return d.atLine(err, 1)
}

func checkVersion(value any) error {
	switch version, _ := value.(int64); {
	case value != nil && version < 1:
		return fmt.Errorf("this is not a version of the configuration; write version = %d", formatVersion)
	case version > formatVersion:
		return fmt.Errorf("the configuration has version %d, but this kartotek reads only version %d; install a newer kartotek", version, formatVersion)
	}
	return nil
}

// explain words its own messages: the library's quote the line, which may hold a secret.
func (d *decoder) explain(err error) error {
	if slip := tomlscan.Check(d.source); slip != nil {
		return d.atLine(slip, slip.Line)
	}
	located, isLocated := errors.AsType[*toml.DecodeError](err)
	if !isLocated || len(located.Key()) == 0 {
		return d.atLine(errors.New("this is not a configuration; move the file away to start afresh"), tomlscan.ErrorLine(err))
	}
	switch name := located.Key()[0]; {
	case name == "default", name == "theme":
		err = checkForm(name, nil, quoted)
	case name == "mouse", name == "hyperlinks":
		err = checkForm(name, nil, boolean)
	case name == "keys":
		err = errNoAction
	case name == "services":
		err = errNoService
	case name == "profiles":
		err = errors.New("this is not a profile; start each one with a heading such as [profiles.archive]")
	case name == "kind", slices.Contains(Keys(), name):
		err = fmt.Errorf("%s belongs to a profile; move it below a heading such as [profiles.archive]", name)
	default:
		err = unknownKey(name, append([]string{"keys", "profiles", "services"}, topSettings...))
	}
	return d.atLine(err, tomlscan.ErrorLine(located))
}

func (d *decoder) addProfile(name string, settings map[string]any) error {
	profile := Profile{Name: name}
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if err := d.set(&profile, key, settings[key]); err != nil {
			return d.atKey(err, "profiles", name, key)
		}
	}
	if err := d.finish(profile); err != nil {
		return d.atKey(err, "profiles", name)
	}
	return nil
}

func (d *decoder) set(profile *Profile, name string, given any) error {
	value := fmt.Sprint(given)
	if slices.Contains(topSettings, name) {
		return fmt.Errorf("%s does not belong to a profile; move it to the top of the file", name)
	}
	switch name {
	case "keys":
		return errors.New("keys do not belong to a profile; move them below the heading [keys]")
	case "kind":
		err := checkForm(name, given, quoted)
		if err == nil {
			profile.Kind, err = d.config.kinds.Parse(value)
		}
		return err
	}
	key, err := findKey(name)
	if err != nil {
		return unknownKey(name, append(Keys(), "kind"))
	}
	if err := checkForm(name, given, key.form); err != nil {
		return err
	}
	if name == "ca_file" && value != "" {
		if value, err = absolute(value, filepath.Dir(d.path)); err != nil {
			return fmt.Errorf("ca_file %w", err)
		}
	}
	return profile.Set(name, value)
}

func checkForm(name string, value any, want form) error {
	_, isText := value.(string)
	_, isBool := value.(bool)
	_, isInteger := value.(int64)
	_, isFloat := value.(float64)
	switch {
	case want == quoted && !isText:
		return fmt.Errorf(`%s must be text; write it in quotes, as in %[1]s = "..."`, name)
	case want == boolean && !isBool:
		return fmt.Errorf("%s must be true or false; write it without quotes", name)
	case want == duration && !isText && !isInteger && !isFloat:
		return fmt.Errorf(`%s must be a time; write it like %[1]s = "30s"`, name)
	}
	return nil
}

func (d *decoder) finish(profile Profile) error {
	if err := CheckName(profile.Name); err != nil {
		return err
	}
	switch {
	case profile.Kind == "" && profile.Name == Sample:
		profile.Kind = Local
	case profile.Kind == "":
		return fmt.Errorf(`the profile %s has no kind; add one, as in kind = "local"`, profile.Name)
	}
	if profile.Name != Sample && checkUnused(profile.Name, d.config.Profiles()) != nil {
		return fmt.Errorf("the name %s differs from another profile's only in case; rename it", profile.Name)
	}
	profile, err := profile.checked(d.config.kinds)
	if err == nil {
		d.config.put(profile)
	}
	return err
}
