package tui

import (
	"cmp"
	"context"
	"errors"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/record"
	"kartotek/internal/session"
	"kartotek/schema"
)

func (a *app) hasUsers() bool {
	_, has := a.session.Repository.(client.Authenticator)
	return has
}

func (a *app) cannotSignIn() string {
	return cmp.Or(inPanel(a), because(!a.hasUsers(), "This profile has no users"))
}

func (a *app) cannotSignOut() string {
	return cmp.Or(a.cannotSignIn(), because(a.identity.IsGuest(), "Nobody is signed in"))
}

// askToSignIn opens over whatever is on the screen, and goes on with then once it has worked.
func (a *app) askToSignIn(then func()) *prompt {
	a.typedAhead = nil // they were not meant as a password
	user := &schema.Field{Name: "user", Label: "User", Kind: schema.Text, Required: true}
	if name := cmp.Or(a.identity.Name, a.session.Profile.User); name != "" {
		user.Default = record.NewString(name)
	}
	p := newPrompt("Sign in to "+a.session.Profile.URL, "sign in", user, &schema.Field{
		Name: "secret", Label: "Password", Kind: schema.Text, Required: true, Masked: true,
		Help: "It is kept in your keyring if this machine has one, and otherwise only until you quit.",
	})
	s := a.session
	p.goAhead = func(answers *record.Node) {
		block(a, "Signing in", func(ctx context.Context) (session.SignedIn, error) {
			return s.SignIn(ctx, answers.Member("user").Text(), answers.Member("secret").Text(), true)
		}, func(result session.SignedIn, err error) {
			if err != nil {
				p.form.GoToPath(record.Path{"secret"})
				p.form.Key(tea.KeyMsg{Type: tea.KeyCtrlU})
				a.complain(err)
				return
			}
			a.identity = result.Identity
			a.confirm("Signed in as " + identityName(a.identity) + keptWhere(result.NotKept))
			a.dismiss(then)
		})
	}
	a.push(p)
	return p
}

func keptWhere(notKept error) string {
	switch {
	case errors.Is(notKept, credentials.ErrNoKeyring):
		return ", until you quit: there is no keyring here to keep the password in"
	case notKept != nil:
		return ", until you quit: " + notKept.Error()
	}
	return "; the password is in your keyring"
}

func (a *app) signOut() {
	s := a.session
	block(a, "Signing out", s.SignOut, func(_ bool, err error) {
		a.identity = client.Identity{}
		a.afterChangeOfUser()
		if a.confirm("Signed out"); err != nil {
			a.complain(err)
		}
	})
}
