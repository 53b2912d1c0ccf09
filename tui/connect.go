package tui

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
)

func (a *app) notConnected() string {
	return because(!a.isOpen, "Not connected; {browse.reload} tries again")
}

// connect learns what the session's repository is, and then shows what the run was started for.
func (a *app) connect() {
	if len(a.stack) == 0 && !a.start.isSingleEdit() {
		a.push(&browser{})
	}
	if a.lookForCopy(); a.needsTerminal() {
		a.handOver(secretCommand{a.ctx, a.session}, func(error) { a.discover() }) // a failure comes again there
		return
	}
	a.discover()
}

// needsTerminal reports whether a secret_command has yet to run. It may ask for a passphrase.
func (a *app) needsTerminal() bool {
	secrets := a.session.Secrets
	return secrets != nil && secrets.Command != "" && secrets.Given == "" && secrets.Account.User != "" && !a.isOpen && !a.session.IsOffline()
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

func (a *app) discover() {
	s := a.session
	block(a, "Connecting to "+s.Profile.Name, func(ctx context.Context) (connection, error) {
		return describe(ctx, s)
	}, func(found connection, err error) {
		switch {
		case errors.Is(err, client.ErrSignIn):
			a.failed(err, a.discover)
			a.showFailure(err)
		case errors.Is(err, client.ErrUnreachable) && len(a.stack) == 0 && (a.start.Draft != 0 || a.start.Entry != 0):
			a.begin()
		case err != nil && len(a.stack) == 0:
			a.failed(err, nil)
		case err != nil:
			a.showFailure(err)
			a.offerAllDrafts()
		case !a.isOpen && a.hasUsers() && found.identity.IsGuest() && (s.Profile.User != "" || a.start.isSingleEdit()):
			a.connection = found
			a.askToSignIn(a.begin, a.begin, nil)
		default:
			a.connection = found
			a.begin()
		}
	})
}

func (a *app) showFailure(err error) {
	for _, b := range screensOf[*browser](a) {
		b.hits, b.failure = nil, err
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

func (a *app) offerAllDrafts() {
	if !a.hasBegun {
		a.mentionUnsent(func(store.Entry) bool { return true })
		a.mentionUnfinished()
		a.offerDrafts(func(store.Draft) bool { return true }, func(bool) {})
	}
}

func (a *app) begin() {
	switch {
	case len(a.stack) > 0:
		a.afterChangeOfUser()
		if s, is := a.top().(*outboxScreen); is && s.sendsOnceOnline {
			s.push(a)
		} else {
			a.offerAllDrafts()
		}
	case a.start.Copy != nil:
		a.beginRecord()
	case a.start.Draft != 0:
		a.resumeDraft(a.start.Draft, nil)
	case a.start.Entry != 0:
		a.takeOut(a.start.Entry, nil, false)
	case a.start.Edit != "":
		a.edit(a.start.Edit, func(*editor) {})
	default:
		a.offerDrafts(func(d store.Draft) bool { return d.ID == "" }, func(bool) { a.beginRecord() })
	}
}

func (a *app) beginRecord() {
	a.mentionUnsent(func(e store.Entry) bool { return e.ID == "" })
	switch {
	case refusal(save.Create)(a) != "":
		a.failed(client.Errorf(client.ErrForbidden, "%s", refusal(save.Create)(a)), nil)
	case a.start.Template != "":
		a.createFromNamed(a.start.Template)
	case a.start.NewType == "" && a.start.Copy != nil:
		a.chooseCopyType(a.start.Copy)
	case a.start.NewType == "":
		a.chooseNewType()
	default:
		if recordType, err := session.FindType(a.types, a.start.NewType); err != nil {
			a.failed(err, nil)
		} else if a.start.Copy != nil {
			a.createCopy(a.start.Copy, recordType)
		} else {
			a.create(recordType)
		}
	}
}

// afterChangeOfUser searches again, since what can be seen depends on who asks.
func (a *app) afterChangeOfUser() {
	if !a.isOpen {
		a.discover()
		return
	}
	a.titles = newTitleCache()
	a.forgetAhead()
	a.fetchPresentation()
	for _, b := range screensOf[*browser](a) {
		b.refresh(a)
	}
}

// fetchPresentation holds nothing up, and a failure only leaves the usual title.
func (a *app) fetchPresentation() {
	s := a.session
	if presenter, presents := s.Repository.(client.Presenter); presents && a.presentation.Title == "" {
		perform(a, new(task), "", presenter.Presentation, func(found client.Presentation, _ error) {
			if a.session == s {
				a.presentation = found
			}
		})
	}
}
