package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

const givenTwice = "this is given a second time; remove one of the two"

// decoder builds a Config from a file's statements.
type decoder struct {
	source, path string
	config       Config
	// profiles is in the file's order, and starts says where each is first named.
	profiles []Profile
	starts   []int
}

func decode(source, path string) (Config, error) {
	if len(source) > maxFileBytes {
		return Config{}, fmt.Errorf("%s is larger than the limit of %d kB; shorten it, or move it away to start afresh", path, maxFileBytes>>10)
	}
	_, source = splitMark(source)
	d := decoder{source: source, path: path}
	statements := scan(source)
	// The version comes first, because a newer format may break every other rule.
	for _, s := range statements {
		if slices.Equal(s.path, []string{"version"}) {
			if err := checkVersion(s); err != nil {
				return Config{}, d.at(s.start, err)
			}
		}
	}
	if err := d.checkSyntax(statements); err != nil {
		return Config{}, err
	}
	for _, s := range statements {
		if err := d.apply(s); err != nil {
			return Config{}, d.at(s.start, err)
		}
	}
	for i, profile := range d.profiles {
		if err := d.finish(profile); err != nil {
			return Config{}, d.at(d.starts[i], err)
		}
	}
	return d.config, nil
}

func (d *decoder) at(offset int, err error) error {
	return fmt.Errorf("%s, line %d: %w", d.path, 1+strings.Count(d.source[:offset], "\n"), err)
}

func checkVersion(s statement) error {
	version, err := strconv.ParseInt(s.value, 0, 64)
	switch {
	case s.kind != unstable.Integer || err != nil || version < 1:
		return fmt.Errorf("this is not a version of the configuration; write version = %d", formatVersion)
	case version > formatVersion:
		return fmt.Errorf("the configuration has version %d, but this kartotek reads only version %d; install a newer kartotek", version, formatVersion)
	}
	return nil
}

// checkSyntax words its own messages: the library's quote the line, which may hold a secret.
func (d *decoder) checkSyntax(statements []statement) error {
	err := toml.Unmarshal([]byte(d.source), new(map[string]any))
	if err == nil {
		return nil
	}
	number := 1
	if located := (*toml.DecodeError)(nil); errors.As(err, &located) {
		number, _ = located.Position()
	}
	lines := strings.SplitAfter(d.source, "\n")
	number = max(1, min(number, len(lines)))
	line, start := lines[number-1], len(strings.Join(lines[:number-1], ""))

	problem := `this is not valid TOML; write it like key = "text" or [profiles.name], or move the file away to start afresh`
	switch {
	case repeatsKey(statements, start, start+len(line)):
		problem = givenTwice
	case !utf8.ValidString(line):
		problem = "this is not UTF-8 text; save the file as UTF-8, or move it away to start afresh"
	case strings.Contains(line, `\`):
		problem = `this is not valid TOML; put text that has a \ between single quotes`
	}
	return d.at(start, errors.New(problem))
}

// repeatsKey reports whether the statement between two offsets has the key of an earlier one.
func repeatsKey(statements []statement, from, to int) bool {
	i := slices.IndexFunc(statements, func(s statement) bool { return from <= s.start && s.start < to })
	return i > 0 && slices.ContainsFunc(statements[:i], func(s statement) bool { return slices.Equal(s.path, statements[i].path) })
}

func (d *decoder) apply(s statement) error {
	switch name := s.path[0]; name {
	case "profiles":
		return d.applyToProfile(s)
	case "keys":
		return d.applyToKeys(s)
	case "theme":
		return d.applyTheme(s)
	case "default":
		d.config.defaultName = s.value
		return checkForm(s, 1, quoted)
	case "version":
		if len(s.path) > 1 {
			return fmt.Errorf("version holds no other settings; write version = %d", formatVersion)
		}
		return nil
	default:
		if name == "kind" || slices.Contains(Keys(), name) {
			return fmt.Errorf("%s belongs to a profile; move it below a heading such as [profiles.archive]", name)
		}
		return unknownKey(name, []string{"version", "default", "theme", "keys", "profiles"})
	}
}

func (d *decoder) applyToProfile(s statement) error {
	if len(s.path) < deepestPath && !s.isTable() {
		return errors.New("this is not a profile; start each one with a heading such as [profiles.archive]")
	}
	if len(s.path) == 1 {
		return nil
	}
	profile := d.profile(s)
	if len(s.path) < deepestPath {
		return nil
	}
	name, value := s.path[2], s.value
	switch name {
	case "default", "version", "theme":
		return fmt.Errorf("%s does not belong to a profile; move it to the top of the file", name)
	case "keys":
		return errors.New("keys do not belong to a profile; move them below the heading [keys]")
	case "kind":
		err := checkForm(s, deepestPath, quoted)
		if err == nil {
			profile.Kind, err = ParseKind(value)
		}
		return err
	}
	key, err := findKey(name)
	if err != nil {
		return unknownKey(name, append(Keys(), "kind"))
	}
	if err := checkForm(s, deepestPath, key.form); err != nil {
		return err
	}
	if name == "ca_file" && value != "" {
		if value, err = absolute(value, filepath.Dir(d.path)); err != nil {
			return fmt.Errorf("ca_file %w", err)
		}
	}
	return profile.Set(name, value)
}

// profile returns the profile that a statement is about, starting it if need be.
func (d *decoder) profile(s statement) *Profile {
	i := slices.IndexFunc(d.profiles, func(p Profile) bool { return p.Name == s.path[1] })
	if i < 0 {
		i = len(d.profiles)
		d.profiles, d.starts = append(d.profiles, Profile{Name: s.path[1]}), append(d.starts, s.start)
	}
	return &d.profiles[i]
}

// checkForm checks the value of the key that is at the given depth of the statement's path.
func checkForm(s statement, depth int, want form) error {
	name, kind := s.path[depth-1], s.kind
	if len(s.path) > depth {
		kind = unstable.Table
	}
	switch {
	case want == quoted && kind != unstable.String:
		return fmt.Errorf(`%s must be text; write it in quotes, as in %[1]s = "..."`, name)
	case want == boolean && kind != unstable.Bool:
		return fmt.Errorf("%s must be true or false; write it without quotes", name)
	case want == duration && kind != unstable.String && kind != unstable.Integer && kind != unstable.Float:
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
		return fmt.Errorf(`the profile %s has no kind; add kind = "local", "cordra" or "cora"`, profile.Name)
	}
	if profile.Name != Sample && checkUnused(profile.Name, d.config.Profiles()) != nil {
		return fmt.Errorf("the name %s differs from another profile's only in case; rename it", profile.Name)
	}
	profile, err := profile.checked()
	if err == nil {
		d.config.put(profile)
	}
	return err
}
