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

func cannotSignIn(ui Context) string {
	return cmp.Or(inPanel(ui), text.If(!hasUsers(ui), "This profile has no users"))
}

func cannotSignOut(ui Context) string {
	return cmp.Or(cannotSignIn(ui), text.If(ui.connection().identity.IsGuest(), "Nobody is signed in"))
}

func signsInByKey(ui Context) bool { return ui.session().Profile.KeyFile != "" }

// askToSignIn opens over whatever is on the screen, and goes on with then once it
// has worked. cancelled and cause, the failure that led here, may be nil.
func askToSignIn(ui Context, then, cancelled func(), cause error) {
	switch user := ownName(ui); {
	case user != "" && mustChangePassword(ui, cause):
		demandNewPassword(ui, user, "", then, cancelled)
	case user != "" && signsInByKey(ui):
		signInByKey(ui, then, cancelled, cause)
	default:
		s := ui.session()
		block(ui, "Getting ready to sign in", func(ctx context.Context) (client.SignInPrompt, error) {
			return s.SignInPrompt(ctx), nil
		}, func(asked client.SignInPrompt, _ error) {
			ui.dropTypedAhead() // they were not meant as a password
			p := signInPrompt(ui, asked)
			p.cancelled, p.goAhead = cancelled, func(answers *record.Node) { signInFrom(ui, p, answers, then) }
			if ui.push(p); cause != nil {
				ui.complain(withoutAdvice(cause))
			}
		})
	}
}

// signInByKey asks nothing, and so must not try again for a failure that came in spite of the key.
func signInByKey(ui Context, then, cancelled func(), cause error) {
	giveUp := func(err error) {
		if cancelled != nil {
			cancelled()
		}
		ui.complain(err)
	}
	if cause != nil && !ui.connection().identity.IsGuest() {
		giveUp(cause)
		return
	}
	signIn(ui, ownName(ui), "", func() { resumeAsUser(ui, then) }, giveUp)
}

func signInPrompt(ui Context, asked client.SignInPrompt) *prompt {
	fields := []*schema.Field{
		{Name: "user", Label: "User", Kind: schema.Text, Required: true},
		{
			Name: "secret", Label: text.Capitalise(asked.Secret), Kind: schema.Text, Required: true, Masked: true,
			Help: "It is kept in your keyring if this machine has one, and otherwise only until you quit.",
		},
	}
	if name := cmp.Or(ui.connection().identity.Name, ui.session().Profile.User); name != "" {
		fields[0].Default = record.NewString(name)
	}
	if asked.WithoutUser {
		fields = fields[1:]
	} else if signsInByKey(ui) {
		fields = fields[:1]
	}
	p := newPrompt("Sign in to "+ui.session().Profile.URL, "sign in", fields...)
	p.instructions = asked.Instructions
	return p
}

func signInFrom(ui Context, p *prompt, answers *record.Node, then func()) {
	user, secret := strings.TrimSpace(answers.Member("user").Text()), answers.Member("secret").Text()
	signIn(ui, user, secret, func() { ui.dismiss(func() { resumeAsUser(ui, then) }) }, func(err error) {
		if mustChangePassword(ui, err) {
			ui.dismiss(func() { demandNewPassword(ui, user, secret, then, p.cancelled) })
			return
		}
		if secret != "" {
			p.askAgain("secret")
		}
		ui.complain(withoutAdvice(err))
	})
}

// signIn without a secret uses the profile's key.
func signIn(ui Context, user, secret string, done func(), refused func(error)) {
	s := ui.session()
	block(ui, "Signing in", func(ctx context.Context) (session.SignedIn, error) {
		return s.SignIn(ctx, user, secret, secret != "")
	}, func(result session.SignedIn, err error) {
		if err != nil {
			refused(err)
			return
		}
		ui.connection().identity = result.Identity
		ui.confirm("Signed in as " + identityName(ui.connection().identity) + cmp.Or(text.If(secret == "", ", with the profile's key"), keptWhere(result.NotKept)))
		done()
	})
}

// resumeAsUser fetches the types again: what a form derives, such as the permission unit, depends on the user.
func resumeAsUser(ui Context, then func()) {
	load(ui, "Signing in", ui.session().Repository.Types, func(types schema.Types) {
		ui.connection().types = types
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

func signOut(ui Context) {
	s := ui.session()
	block(ui, "Signing out", s.SignOut, func(_ bool, err error) {
		ui.connection().identity = client.Identity{}
		refreshAll(ui)
		if ui.confirm("Signed out"); err != nil {
			ui.complain(err)
		}
	})
}

func identityName(identity client.Identity) string {
	switch {
	case identity.IsGuest():
		return "guest"
	case identity.Name != "":
		return identity.Name
	}
	return identity.UserID
}
