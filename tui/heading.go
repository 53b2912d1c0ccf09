package tui

import (
	"fmt"
	"strings"

	"kartotek/client"
	"kartotek/tui/internal/account"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func headingText(ui shell.Context) string {
	parts := append([]string{ui.Session().Profile.Name}, account.CopyHeading(ui)...)
	if _, hasUsers := ui.Session().Repository.(client.Authenticator); hasUsers && ui.Connection().IsOpen {
		parts = append(parts, account.IdentityName(ui.Connection().Identity))
	}
	if ui.Session().Profile.ReadOnly || ui.Connection().Facts.ReadOnly != "" {
		parts = append(parts, "read-only")
	}
	if unsent := records.UnsentCount(ui); unsent > 0 {
		parts = append(parts, fmt.Sprintf("%d unsent", unsent))
	}
	if parked := shell.Parked[shell.Screen](ui); len(parked) > 0 {
		parts = append(parts, fmt.Sprintf("%d open", len(parked)))
	}
	return strings.Join(parts, " · ")
}
