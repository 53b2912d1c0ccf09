package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kartotek/internal/text"
)

// Service is what the configuration says of an outside service: a preset's other address, or one of the user's own.
type Service struct {
	Name, URL string
	// Scheme is the kind of identifier that it gives, and Type the type of entity to ask it for. Both may be "".
	Scheme, Type string
}

var errNoService = errors.New("this is not a service; start each one with a heading such as [services.staff]")

// serviceKeys are in the order in which they are written.
var serviceKeys = []string{"url", "scheme", "type"}

func (s *Service) setting(key string) *string {
	return map[string]*string{"url": &s.URL, "scheme": &s.Scheme, "type": &s.Type}[key]
}

func (s Service) check() error {
	switch {
	case strings.ContainsAny(s.Name, ":@"): // not repeated: an address may hold a password
		return errors.New("a service's name cannot be an address; put a short name, such as staff, before the address")
	case len(s.Name) > maxNameLength || !safeName().MatchString(s.Name) || s.Name != strings.ToLower(s.Name):
		return fmt.Errorf("%s cannot be a service's name; use up to %d small letters, digits and hyphens", quote(s.Name), maxNameLength)
	case s.URL == "":
		return fmt.Errorf("the service %s has no url; give its address, starting with https://", s.Name)
	}
	if _, err := parseURL(s.URL); err != nil {
		return fmt.Errorf("the url of the service %s must be a web address with no password, key or #; write it like https://example.org/reconcile", s.Name)
	}
	return nil
}

// Services is sorted by name. It has a preset only if that has been changed.
func (c Config) Services() []Service { return slices.Clone(c.services) }

// SetService adds a service, in place of one that has the same name.
func (c *Config) SetService(s Service) error {
	if err := s.check(); err != nil {
		return err
	}
	c.RemoveService(s.Name)
	c.services = append(c.services, s)
	slices.SortFunc(c.services, func(a, b Service) int { return strings.Compare(a.Name, b.Name) })
	return nil
}

// RemoveService reports whether the configuration had it.
func (c *Config) RemoveService(name string) bool {
	had := len(c.services)
	c.services = slices.DeleteFunc(c.Services(), func(s Service) bool { return s.Name == name })
	return len(c.services) < had
}

func (d *decoder) addServices(tables map[string]map[string]any) error {
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		s := Service{Name: name}
		for _, key := range slices.Sorted(maps.Keys(tables[name])) {
			if err := s.set(key, tables[name][key]); err != nil {
				return d.atKey(err, "services", name, key)
			}
		}
		if err := d.config.SetService(s); err != nil {
			return d.atKey(err, "services", name)
		}
	}
	return nil
}

func (s *Service) set(key string, given any) error {
	setting := s.setting(key)
	if setting == nil {
		return fmt.Errorf("a service has no setting %s; use %s", quote(key), text.Either(serviceKeys))
	}
	*setting, _ = given.(string)
	return checkForm(key, given, quoted)
}

func (d *document) changeServices(before, after []Service) {
	for _, s := range after {
		var old Service
		if at := slices.IndexFunc(before, func(other Service) bool { return other.Name == s.Name }); at >= 0 {
			old = before[at]
		} else {
			d.addNamed("services", s.Name)
		}
		for _, key := range serviceKeys {
			if value := *s.setting(key); value != *old.setting(key) {
				d.set([]string{"services", s.Name}, key, literal(quoted, value))
			}
		}
	}
	for _, s := range before {
		if !slices.ContainsFunc(after, func(other Service) bool { return other.Name == s.Name }) {
			d.removeNamed("services", s.Name)
		}
	}
}
