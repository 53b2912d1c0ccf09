package tui

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/session"
)

// connect learns what the session's repository is, and then shows what the run was started for.
func connect(ui Context) {
	if isBlank(ui) && !launchOf(ui).start.isSingleEdit() {
		ui.routes().browse(ui)
	}
	lookForCopy(ui)
	if needsTerminal(ui) {
		handOver(ui, secretCommand{lifetimeOf(ui), ui.session()}, func(error) { discover(ui) }) // a failure comes again there
		return
	}
	discover(ui)
}

// needsTerminal reports whether a secret_command has yet to run. It may ask for a passphrase.
func needsTerminal(ui Context) bool {
	secrets := ui.session().Secrets
	return secrets != nil && secrets.Command != "" && secrets.Given == "" && secrets.Account.User != "" && !ui.connection().isOpen && !ui.session().IsOffline()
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

func discover(ui Context) {
	s := ui.session()
	block(ui, "Connecting to "+s.Profile.Name, func(ctx context.Context) (connection, error) {
		return describe(ctx, s)
	}, func(found connection, err error) {
		switch {
		case errors.Is(err, client.ErrSignIn):
			ui.failed(err, func() { discover(ui) })
			showFailure(ui, err)
		case errors.Is(err, client.ErrUnreachable) && isBlank(ui) && (launchOf(ui).start.Draft != 0 || launchOf(ui).start.Entry != 0):
			connected(ui)
		case err != nil && isBlank(ui):
			ui.failed(err, nil)
		case err != nil:
			showFailure(ui, err)
			ui.routes().begin(ui)
		case !ui.connection().isOpen && hasUsers(ui) && found.identity.IsGuest() && (s.Profile.User != "" || launchOf(ui).start.isSingleEdit()):
			*ui.connection() = found
			askToSignIn(ui, func() { connected(ui) }, func() { connected(ui) }, nil)
		default:
			*ui.connection() = found
			connected(ui)
		}
	})
}

func showFailure(ui Context, err error) {
	for _, b := range screensOf[recordList](ui) {
		b.showFailure(err)
	}
}

func describe(ctx context.Context, s *session.Session) (connection, error) {
	found := connection{session: s, isOpen: true}
	var err error
	if found.facts, err = s.Describe(ctx); err != nil {
		return found, err
	}
	if authenticator, hasUsers := s.Repository.(client.Authenticator); hasUsers {
		if found.identity, err = authenticator.Whoami(ctx); err != nil {
			return found, err
		}
	}
	found.types, err = s.Repository.Types(ctx)
	return found, err
}

// awaitedConnection has what the user went online for.
type awaitedConnection struct{ then func() }

// connected goes on once there is a session to work in.
func connected(ui Context) {
	awaited := stateOf[awaitedConnection](ui)
	then := awaited.then
	awaited.then = nil
	if !isBlank(ui) {
		refreshAll(ui)
	}
	if then != nil {
		then()
	} else {
		ui.routes().begin(ui)
	}
}
