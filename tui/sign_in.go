package tui

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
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

func (a *app) signsInByKey() bool { return a.session.Profile.KeyFile != "" }

// askToSignIn opens over whatever is on the screen, and goes on with then once it
// has worked. cancelled and cause, the failure that led here, may be nil.
func (a *app) askToSignIn(then, cancelled func(), cause error) {
	switch user := a.ownName(); {
	case user != "" && a.mustChangePassword(cause):
		a.demandNewPassword(user, "", then, cancelled)
	case user != "" && a.signsInByKey():
		a.signInByKey(then, cancelled, cause)
	default:
		s := a.session
		block(a, "Getting ready to sign in", func(ctx context.Context) (client.SignInPrompt, error) {
			return s.SignInPrompt(ctx), nil
		}, func(asked client.SignInPrompt, _ error) {
			a.typedAhead = nil // they were not meant as a password
			p := a.signInPrompt(asked)
			p.cancelled, p.goAhead = cancelled, func(answers *record.Node) { a.signInFrom(p, answers, then) }
			if a.push(p); cause != nil {
				a.complain(withoutAdvice(cause))
			}
		})
	}
}

// signInByKey asks nothing, and so must not try again for a failure that came in spite of the key.
func (a *app) signInByKey(then, cancelled func(), cause error) {
	giveUp := func(err error) {
		if cancelled != nil {
			cancelled()
		}
		a.complain(err)
	}
	if cause != nil && !a.identity.IsGuest() {
		giveUp(cause)
		return
	}
	a.signIn(a.ownName(), "", func() { a.resumeAsUser(then) }, giveUp)
}

func (a *app) signInPrompt(asked client.SignInPrompt) *prompt {
	fields := []*schema.Field{
		{Name: "user", Label: "User", Kind: schema.Text, Required: true},
		{
			Name: "secret", Label: text.Capitalise(asked.Secret), Kind: schema.Text, Required: true, Masked: true,
			Help: "It is kept in your keyring if this machine has one, and otherwise only until you quit.",
		},
	}
	if name := cmp.Or(a.identity.Name, a.session.Profile.User); name != "" {
		fields[0].Default = record.NewString(name)
	}
	if asked.WithoutUser {
		fields = fields[1:]
	} else if a.signsInByKey() {
		fields = fields[:1]
	}
	p := newPrompt("Sign in to "+a.session.Profile.URL, "sign in", fields...)
	p.instructions = asked.Instructions
	return p
}

func (a *app) signInFrom(p *prompt, answers *record.Node, then func()) {
	user, secret := strings.TrimSpace(answers.Member("user").Text()), answers.Member("secret").Text()
	a.signIn(user, secret, func() { a.dismiss(func() { a.resumeAsUser(then) }) }, func(err error) {
		if a.mustChangePassword(err) {
			a.dismiss(func() { a.demandNewPassword(user, secret, then, p.cancelled) })
			return
		}
		if secret != "" {
			p.askAgain("secret")
		}
		a.complain(withoutAdvice(err))
	})
}

// signIn without a secret uses the profile's key.
func (a *app) signIn(user, secret string, done func(), refused func(error)) {
	s := a.session
	block(a, "Signing in", func(ctx context.Context) (session.SignedIn, error) {
		return s.SignIn(ctx, user, secret, secret != "")
	}, func(result session.SignedIn, err error) {
		if err != nil {
			refused(err)
			return
		}
		a.identity = result.Identity
		a.confirm("Signed in as " + identityName(a.identity) + cmp.Or(because(secret == "", ", with the profile's key"), keptWhere(result.NotKept)))
		done()
	})
}

// resumeAsUser fetches the types again: what a form derives, such as the permission unit, depends on the user.
func (a *app) resumeAsUser(then func()) {
	load(a, "Signing in", a.session.Repository.Types, func(types schema.Types) {
		a.types = types
		then()
	})
}

// withoutAdvice drops a way out that names the login command: here, the way out is on the screen.
func withoutAdvice(err error) error {
	if hint.Of(err).IsOnly(hint.Command("login")) {
		return hint.With(err, "")
	}
	return err
}

func keptWhere(notKept error) string {
	switch {
	case errors.Is(notKept, credentials.ErrNoKeyring):
		return ", until you quit: there is no keyring here to keep it in"
	case notKept != nil:
		return ", until you quit: " + notKept.Error()
	}
	return "; the sign-in is kept in your keyring"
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
