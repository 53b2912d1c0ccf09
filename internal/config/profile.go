package config

import (
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"kartotek/internal/text"

	"golang.org/x/text/unicode/norm"
)

// Sample is the name of the built-in local profile.
const Sample = "sample"

// Profile is a named repository and how to reach it. It never holds a secret.
type Profile struct {
	Name                             string
	Kind                             Kind
	URL, User, CAFile, SecretCommand string
	// Fingerprint is the SHA-256 digest of the one certificate that the server may show, as AB:CD:…
	Fingerprint string
	// Auth is how to sign in to Cora, and Language that of labels; "" is the default.
	Auth, Language string
	// KeyFile holds the private key that signs in to Cordra, in place of a password.
	KeyFile string
	// AsUser is whom Cordra's administrator acts for, and RequestContext the JSON that its hooks are handed.
	AsUser, RequestContext string
	// Prefix is the format in which an OAI-PMH provider's records are read; "" is oai_dc.
	Prefix string
	// RecordSchema is what an SRU server is asked for, and Indexes what it is searched by. See IndexNames.
	RecordSchema, Indexes string
	// Colour is that of the workbench's first line; "" is none.
	Colour string
	// AllowHTTP lets credentials travel unencrypted to a host that is not loopback.
	ReadOnly, AllowHTTP bool
	// Timeout limits one request; 0 leaves it to the client.
	Timeout time.Duration
}

// IsServer is false for a catalogue, and for a file on disk, which has no kind.
func (p Profile) IsServer() bool { return p.Kind != Local && p.Kind != "" }

// checked passes every field through its key, so that a profile made in code
// obeys the same rules as one read from the file.
func (p Profile) checked(kinds KindRules) (Profile, error) {
	if err := CheckName(p.Name); err != nil {
		return p, err
	}
	var err error
	if p.Kind, err = kinds.Parse(string(p.Kind)); err != nil {
		return p, err
	}
	for _, key := range keys {
		if err := p.Set(key.name, key.get(p)); err != nil {
			return p, err
		}
	}
	if err := kinds.checkSettings(p); err != nil {
		return p, err
	}
	switch {
	case p.Name == Sample && p.Kind != Local:
		return p, errors.New("the built-in profile sample is always local; give the server's profile another name")
	case p.Kind == Local && p.URL != "":
		return p, fmt.Errorf("the profile %s is a local catalogue, which has no url; leave it out", p.Name)
	case p.Kind != Local && p.URL == "":
		return p, fmt.Errorf("the profile %s has no url; give the server's address, starting with https://", p.Name)
	}
	return p, nil
}

const maxNameLength = 50

var (
	safeName   = text.Pattern(`^[\pL\p{Nd}]([\pL\p{Nd}._-]*[\pL\p{Nd}_-])?$`)
	deviceName = text.Pattern(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// CheckName refuses a profile name that would not do as a file name on every system.
func CheckName(name string) error {
	switch {
	case strings.ContainsAny(name, ":@"): // not repeated: an address may hold a password
		return errors.New("a profile's name cannot be an address; put a short name, such as archive, before the address")
	case utf8.RuneCountInString(name) > maxNameLength:
		return fmt.Errorf("a profile's name has at most %d characters; choose a shorter one", maxNameLength)
	case !safeName().MatchString(name):
		return fmt.Errorf("%s cannot be a profile's name; start with a letter or digit, and go on with those, - or _", quote(name))
	case deviceName().MatchString(name):
		return fmt.Errorf("%s cannot be a profile's name, because Windows keeps it for a device; choose another", quote(name))
	}
	return nil
}

// sameFileName reports whether some disk would take two names for the same file.
func sameFileName(a, b string) bool {
	return strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b))
}
