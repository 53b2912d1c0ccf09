package session

import (
	"errors"

	"kartotek/client"
	"kartotek/internal/hint"
)

// ErrUsage is a request that cannot be meant as it was made.
var ErrUsage = errors.New("usage")

// Usagef makes an ErrUsage.
func Usagef(format string, args ...any) error { return client.Errorf(ErrUsage, format, args...) }

// ErrNeedsServer is what only the server can do, asked of a session that works from its copy.
var ErrNeedsServer = hint.With(Usagef("this needs the server itself"), "leave --offline out")

// Need gives the repository as one with a capability, or says why not. deed continues "the profile cannot".
func Need[Capability any](s *Session, deed string) (Capability, error) {
	able, can := s.Repository.(Capability)
	if can {
		return able, nil
	}
	if _, canOnline := s.Online().Repository.(Capability); canOnline {
		return able, ErrNeedsServer
	}
	return able, hint.With(client.Errorf(client.ErrForbidden, "the profile %s cannot %s", s.Profile.Name, deed), "choose another with -p")
}

// CheckSlice refuses a set, dates or a format where they would be ignored, also offline.
func (s *Session) CheckSlice(slice client.Slice, format string) error {
	if s.HarvestFormat != "" || slice == (client.Slice{}) && format == "" {
		return nil
	}
	return hint.With(Usagef("--set, --from, --until and --prefix are for an OAI-PMH provider"), "use words and --type here")
}
