package tui

import (
	"fmt"
	"strings"

	"kartotek/client"
)

func headingText(ui Context) string {
	parts := append([]string{ui.session().Profile.Name}, copyHeading(ui)...)
	if _, hasUsers := ui.session().Repository.(client.Authenticator); hasUsers && ui.connection().isOpen {
		parts = append(parts, identityName(ui.connection().identity))
	}
	if ui.session().Profile.ReadOnly || ui.connection().facts.ReadOnly != "" {
		parts = append(parts, "read-only")
	}
	if unsent := unsentCount(ui); unsent > 0 {
		parts = append(parts, fmt.Sprintf("%d unsent", unsent))
	}
	if parked := parkedOf[screen](ui); len(parked) > 0 {
		parts = append(parts, fmt.Sprintf("%d open", len(parked)))
	}
	return strings.Join(parts, " · ")
}
