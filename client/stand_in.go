package client

import (
	"strings"

	"kartotek/internal/text"
)

// A queued new record is linked to by a stand-in for its id, such as Person/queued:3.
var standInPattern = text.Pattern(`(?:^|/)(queued:\d+)$`)

// StandInOf gives the stand-in that an id ends in, or "".
func StandInOf(id string) string {
	if !strings.Contains(id, "queued:") {
		return ""
	}
	if match := standInPattern().FindStringSubmatch(id); match != nil {
		return match[1]
	}
	return ""
}
