package session

import "kartotek/internal/config"

// Pin stores the fingerprint of the server's certificate. It counts for the sessions that are opened afterwards.
func (s *Session) Pin(fingerprint string) error {
	return s.changeProfile(func(profile *config.Profile) { profile.Fingerprint = fingerprint })
}
