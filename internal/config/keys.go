package config

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// key is one setting of a profile. Its value travels as text, and "" is unset.
type key struct {
	name string
	form form
	get  func(Profile) string
	// set's error continues a sentence about the key.
	set func(*Profile, string) error
}

// form is how a value is written in the file.
type form uint8

const (
	quoted form = iota
	boolean
	duration
)

var keys = []key{
	textKey("url", func(p *Profile) *string { return &p.URL }, parseURL),
	textKey("user", func(p *Profile) *string { return &p.User }, nil),
	textKey("ca_file", func(p *Profile) *string { return &p.CAFile }, func(path string) (string, error) { return absolute(path, "") }),
	textKey("fingerprint", func(p *Profile) *string { return &p.Fingerprint }, parseFingerprint),
	textKey("secret_command", func(p *Profile) *string { return &p.SecretCommand }, nil),
	textKey("auth", func(p *Profile) *string { return &p.Auth }, oneOf("apptoken", "password", "browser")),
	textKey("language", func(p *Profile) *string { return &p.Language }, oneOf("en", "sv")),
	textKey("key_file", func(p *Profile) *string { return &p.KeyFile }, func(path string) (string, error) { return absolute(path, "") }),
	textKey("as_user", func(p *Profile) *string { return &p.AsUser }, nil),
	textKey("request_context", func(p *Profile) *string { return &p.RequestContext }, jsonObject),
	textKey("prefix", func(p *Profile) *string { return &p.Prefix }, nil),
	textKey("record_schema", func(p *Profile) *string { return &p.RecordSchema }, nil),
	textKey("indexes", func(p *Profile) *string { return &p.Indexes }, parseIndexes),
	textKey("colour", func(p *Profile) *string { return &p.Colour }, oneOf("red", "green", "yellow", "blue", "magenta", "cyan")),
	booleanKey("read_only", func(p *Profile) *bool { return &p.ReadOnly }),
	booleanKey("allow_http", func(p *Profile) *bool { return &p.AllowHTTP }),
	{name: "timeout", form: duration, get: getTimeout, set: setTimeout},
}

func jsonObject(value string) (string, error) {
	if !json.Valid([]byte(value)) || !strings.HasPrefix(strings.TrimSpace(value), "{") {
		return "", errors.New(`must be a JSON object, such as {"storage":"cold"}`)
	}
	return value, nil
}

// parseFingerprint takes the digest in either case, with or without colons, and with or without the label that a tool prints before it.
func parseFingerprint(value string) (string, error) {
	digits := strings.NewReplacer(":", "", " ", "").Replace(fingerprintLabel().ReplaceAllString(value, ""))
	digest, err := hex.DecodeString(digits)
	if err != nil || len(digest) != sha256.Size {
		return "", errors.New("must be a certificate's SHA-256 digest: 32 bytes in hexadecimal, such as 3F:A0:…")
	}
	return strings.ReplaceAll(fmt.Sprintf("% X", digest), " ", ":"), nil
}

var fingerprintLabel = text.Pattern(`(?i)^sha-?256( fingerprint)?[:= ]`)

// Keys lists what Set accepts.
func Keys() []string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.name
	}
	return names
}

// Set changes one setting, or clears it when the value is "". Dashes in the key count as underscores.
func (p *Profile) Set(name, value string) error {
	name = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "-", "_")
	if name == "name" || name == "kind" {
		return fmt.Errorf("a profile's %s cannot be changed; add another profile instead", name)
	}
	key, err := findKey(name)
	if err != nil {
		return err
	}
	if !utf8.ValidString(value) {
		return fmt.Errorf("%s is not UTF-8 text; check your terminal's encoding", name)
	}
	if err := key.set(p, strings.TrimSpace(value)); err != nil {
		return fmt.Errorf("%s %w", name, err)
	}
	return nil
}

// FilledFrom takes from another profile each setting that this one lacks.
func (p Profile) FilledFrom(other Profile) Profile {
	for _, key := range keys {
		if key.get(p) == "" {
			_ = key.set(&p, key.get(other)) // a profile is checked when it is stored
		}
	}
	return p
}

func findKey(name string) (key, error) {
	for _, key := range keys {
		if key.name == name {
			return key, nil
		}
	}
	return key{}, unknownKey(name, Keys())
}

var secretKey = text.Pattern(`(?i)(^|[_-])(pass(word|wd|phrase)?|pwd|secret|token|api[_-]?key)$`)

func unknownKey(name string, known []string) error {
	if secretKey().MatchString(name) {
		return hint.With(errors.New("secrets are never kept in the configuration"),
			"leave it out, and use %s, KARTOTEK_SECRET or secret_command", hint.Command("login"))
	}
	return fmt.Errorf("there is no setting %s; the nearest is %s", quote(name), text.Nearest(name, known))
}

func textKey(name string, field func(*Profile) *string, parse func(string) (string, error)) key {
	return key{
		name: name,
		get:  func(p Profile) string { return *field(&p) },
		set: func(p *Profile, value string) (err error) {
			if value != "" && parse != nil {
				if value, err = parse(value); err != nil {
					return err
				}
			}
			*field(p) = value
			return nil
		},
	}
}

func booleanKey(name string, field func(*Profile) *bool) key {
	return key{
		name: name,
		form: boolean,
		get: func(p Profile) string {
			if *field(&p) {
				return "true"
			}
			return ""
		},
		set: func(p *Profile, value string) error {
			switch strings.ToLower(value) {
			case "true", "yes", "on", "1":
				*field(p) = true
			case "false", "no", "off", "0", "":
				*field(p) = false
			default:
				return fmt.Errorf("cannot be %s; give true or false", quote(value))
			}
			return nil
		},
	}
}

// oneOf does not repeat a wrong value, which after auth= may well be a secret.
func oneOf(values ...string) func(string) (string, error) {
	return func(value string) (string, error) {
		value = strings.ToLower(value)
		if slices.Contains(values, value) {
			return value, nil
		}
		return "", fmt.Errorf("must be one of %s", strings.Join(values, ", "))
	}
}

var secretInQuery = text.Pattern(`(?i)[?&][\w-]*(token|key|secret|password)=`)

// parseURL never repeats the address, which may hold a password.
func parseURL(value string) (string, error) {
	address, err := url.Parse(value)
	switch {
	case strings.Contains(value, "@") && (err != nil || address.User != nil || address.Host == ""):
		return "", hint.With(errors.New("must not hold a user or password"),
			"give the user separately, and the password to %s", hint.Command("login"))
	case err != nil, address.Scheme != "http" && address.Scheme != "https", address.Hostname() == "":
		return "", errors.New("is not a web address; write it like https://example.org/cordra")
	case secretInQuery().MatchString(value):
		return "", errors.New("must not hold a key or a token, since secrets are never kept in the configuration; leave out that part")
	case strings.Contains(value, "#"):
		return "", errors.New("must be the server's own address; leave out everything from the #")
	}
	return value, nil
}

func getTimeout(p Profile) string {
	if p.Timeout == 0 {
		return ""
	}
	return p.Timeout.String()
}

func setTimeout(p *Profile, value string) error {
	if value == "" {
		p.Timeout = 0
		return nil
	}
	withUnit := value
	if _, err := strconv.ParseFloat(value, 64); err == nil {
		withUnit += "s"
	}
	timeout, err := time.ParseDuration(withUnit)
	if err != nil || timeout <= 0 {
		return fmt.Errorf("cannot be %s; give a time above zero, such as 30s or 2m", quote(value))
	}
	p.Timeout = timeout
	return nil
}
