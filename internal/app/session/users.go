package session

import (
	"strings"

	"kartotek/client"
)

// UserRecord is the id of the record of whom a client.Stamp is by, or "" if that is a name already.
func (s *Session) UserRecord(by string) string {
	if locator, locates := s.Online().Repository.(client.UserLocator); locates && by != "" {
		return locator.UserRecord(by)
	}
	// A user who is a record has an id with a prefix.
	if strings.Contains(by, "/") {
		return by
	}
	return ""
}
