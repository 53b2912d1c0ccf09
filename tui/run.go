// Package tui is the workbench: a stack of screens, driven by one table of actions.
package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
	"kartotek/internal/style"
	"kartotek/tui/internal/shell"
)

// Workspace is how the workbench reaches profiles, without knowing any kind of server.
type Workspace = shell.Workspace

// Start says what the workbench opens on.
type Start = shell.Start

// Outcome is what the user should be told once the screen is gone.
type Outcome = shell.Outcome

// Run shows the workbench until the user leaves it, and closes the session. Unsaved edits stay as drafts.
func Run(ctx context.Context, workspace Workspace, start Start) (Outcome, error) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	actions, err := rebound(start.Keys)
	if err != nil {
		return Outcome{}, errors.Join(fmt.Errorf("under [keys] in %s, %w", start.Session.Dirs.ConfigFile(), err), start.Session.Repository.Close())
	}
	style.SetTheme(start.Theme)
	style.SetLinks(!start.NoLinks && takesLinks(os.Getenv("TERM"), os.Getenv("TMUX") != ""))
	return shell.New(ctx, workspace, start, wire(actions)).Run()
}

// takesLinks is false for the terminals that are known to print a hyperlink's sequence, or to choke on a long one.
func takesLinks(term string, inTmux bool) bool {
	family, _, _ := strings.Cut(strings.ReplaceAll(term, ".", "-"), "-")
	return inTmux || !slices.Contains([]string{"linux", "screen", "vt100", "vt102", "vt220", "eterm", "ansi"}, family)
}

// Copy is a record to start a new one from.
type Copy = ops.Copy

// ReadSource reads a record and those that it links to, after which the session may be closed.
func ReadSource(ctx context.Context, s *session.Session, reference string) (*crosswalk.Source, error) {
	return ops.ReadSource(ctx, s, reference)
}
