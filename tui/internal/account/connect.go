// Package account connects, signs in, switches profile, and goes offline and back.
package account

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// Connect learns what the session's repository is, and then shows what the run was started for.
func Connect(ui shell.Context) {
	if shell.IsBlank(ui) && !shell.LaunchOf(ui).Start.IsSingleEdit() {
		ui.Routes().Browse(ui)
	}
	lookForCopy(ui)
	if needsTerminal(ui) {
		shell.HandOver(ui, secretCommand{shell.Lifetime(ui), ui.Session()}, func(error) { Discover(ui) }) // a failure comes again there
		return
	}
	Discover(ui)
}

// needsTerminal reports whether a secret_command has yet to run. It may ask for a passphrase.
func needsTerminal(ui shell.Context) bool {
	secrets := ui.Session().Secrets
	return secrets != nil && secrets.Command != "" && secrets.Given == "" && secrets.Account.User != "" && !ui.Connection().IsOpen && !ui.Session().IsOffline()
}

// secretCommand fetches the secret while the workbench has let go of the terminal.
type secretCommand struct {
	ctx     context.Context
	session *session.Session
}

func (c secretCommand) Run() error {
	_, err := c.session.Secrets.Secret(c.ctx)
	return err
}

func Discover(ui shell.Context) {
	s := ui.Session()
	shell.Block(ui, "Connecting to "+s.Profile.Name, func(ctx context.Context) (shell.Connection, error) {
		return describe(ctx, s)
	}, func(found shell.Connection, err error) {
		switch {
		case errors.Is(err, client.ErrSignIn):
			ui.Failed(err, func() { Discover(ui) })
			showFailure(ui, err)
		case errors.Is(err, client.ErrUnreachable) && shell.IsBlank(ui) && (shell.LaunchOf(ui).Start.Draft != 0 || shell.LaunchOf(ui).Start.Entry != 0):
			connected(ui)
		case err != nil && shell.IsBlank(ui):
			ui.Failed(err, nil)
		case err != nil:
			showFailure(ui, err)
			// Opening the profile anew would close an editor.
			if records.IsEditing(ui) || !offerToPin(ui, err, func(fingerprint string) { pinAndReopen(ui, fingerprint) }) {
				ui.Routes().Begin(ui)
			}
		case !ui.Connection().IsOpen && shell.HasUsers(ui) && found.Identity.IsGuest() && (s.Profile.User != "" || shell.LaunchOf(ui).Start.IsSingleEdit()):
			*ui.Connection() = found
			AskToSignIn(ui, func() { connected(ui) }, func() { connected(ui) }, nil)
		default:
			*ui.Connection() = found
			connected(ui)
		}
	})
}

func showFailure(ui shell.Context, err error) {
	for _, b := range shell.Open[records.List](ui) {
		b.ShowFailure(err)
	}
}

func describe(ctx context.Context, s *session.Session) (shell.Connection, error) {
	found := shell.Connection{Session: s, IsOpen: true}
	var err error
	if found.Facts, err = s.Describe(ctx); err != nil {
		return found, err
	}
	if authenticator, hasUsers := s.Repository.(client.Authenticator); hasUsers {
		if found.Identity, err = authenticator.Whoami(ctx); err != nil {
			return found, err
		}
	}
	found.Types, err = s.Repository.Types(ctx)
	return found, err
}

// awaitedConnection has what the user went online for.
type awaitedConnection struct{ then func() }

// connected goes on once there is a session to work in.
func connected(ui shell.Context) {
	awaited := shell.State[awaitedConnection](ui)
	then := awaited.then
	awaited.then = nil
	if !shell.IsBlank(ui) {
		records.RefreshAll(ui)
	}
	if then != nil {
		then()
	} else {
		ui.Routes().Begin(ui)
	}
}
