package account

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
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func CannotSignIn(ui shell.Context) string {
	return cmp.Or(shell.InPanel(ui), text.If(!shell.HasUsers(ui), "This profile has no users"))
}

func CannotSignOut(ui shell.Context) string {
	return cmp.Or(CannotSignIn(ui), text.If(ui.Connection().Identity.IsGuest(), "Nobody is signed in"))
}

func signsInByKey(ui shell.Context) bool { return ui.Session().Profile.KeyFile != "" }

// AskToSignIn opens over whatever is on the screen, and goes on with then once it
// has worked. cancelled and cause, the failure that led here, may be nil.
func AskToSignIn(ui shell.Context, then, cancelled func(), cause error) {
	switch user := ownName(ui); {
	case user != "" && mustChangePassword(ui, cause):
		demandNewPassword(ui, user, "", then, cancelled)
	case user != "" && signsInByKey(ui):
		signInByKey(ui, then, cancelled, cause)
	default:
		s := ui.Session()
		shell.Block(ui, "Getting ready to sign in", func(ctx context.Context) (client.SignInPrompt, error) {
			return s.SignInPrompt(ctx), nil
		}, func(asked client.SignInPrompt, _ error) {
			ui.DropTypedAhead() // they were not meant as a password
			p := signInPrompt(ui, asked)
			p.Cancelled, p.GoAhead = cancelled, func(answers *record.Node) { signInFrom(ui, p, answers, then) }
			ui.Push(p)
			if cause != nil {
				ui.Complain(withoutAdvice(cause))
			}
		})
	}
}

// signInByKey asks nothing, and so must not try again for a failure that came in spite of the key.
func signInByKey(ui shell.Context, then, cancelled func(), cause error) {
	giveUp := func(err error) {
		if cancelled != nil {
			cancelled()
		}
		ui.Complain(err)
	}
	if cause != nil && !ui.Connection().Identity.IsGuest() {
		giveUp(cause)
		return
	}
	signIn(ui, ownName(ui), "", func() { resumeAsUser(ui, then) }, giveUp)
}

func signInPrompt(ui shell.Context, asked client.SignInPrompt) *shell.Prompt {
	fields := []*schema.Field{
		{Name: "user", Label: "User", Kind: schema.Text, Required: true},
		{
			Name: "secret", Label: text.Capitalise(asked.Secret), Kind: schema.Text, Required: true, Masked: true,
			Help: "It is kept in your keyring if this machine has one, and otherwise only until you quit.",
		},
	}
	if name := cmp.Or(ui.Connection().Identity.Name, ui.Session().Profile.User); name != "" {
		fields[0].Default = record.NewString(name)
	}
	if asked.WithoutUser {
		fields = fields[1:]
	} else if signsInByKey(ui) {
		fields = fields[:1]
	}
	p := shell.NewPrompt("Sign in to "+ui.Session().Profile.URL, "sign in", fields...)
	p.Instructions = asked.Instructions
	return p
}

func signInFrom(ui shell.Context, p *shell.Prompt, answers *record.Node, then func()) {
	user, secret := strings.TrimSpace(answers.Member("user").Text()), answers.Member("secret").Text()
	signIn(ui, user, secret, func() { ui.Dismiss(func() { resumeAsUser(ui, then) }) }, func(err error) {
		if mustChangePassword(ui, err) {
			ui.Dismiss(func() { demandNewPassword(ui, user, secret, then, p.Cancelled) })
			return
		}
		if secret != "" {
			p.AskAgain("secret")
		}
		ui.Complain(withoutAdvice(err))
	})
}

// signIn without a secret uses the profile's key.
func signIn(ui shell.Context, user, secret string, done func(), refused func(error)) {
	s := ui.Session()
	shell.Block(ui, "Signing in", func(ctx context.Context) (session.SignedIn, error) {
		return s.SignIn(ctx, user, secret, secret != "")
	}, func(result session.SignedIn, err error) {
		if err != nil {
			refused(err)
			return
		}
		ui.Connection().Identity = result.Identity
		ui.Confirm("Signed in as " + IdentityName(ui.Connection().Identity) + cmp.Or(text.If(secret == "", ", with the profile's key"), keptWhere(ui, result.NotKept)))
		done()
	})
}

// resumeAsUser fetches the types again: what a form derives, such as the permission unit, depends on the user.
func resumeAsUser(ui shell.Context, then func()) {
	shell.Load(ui, "Signing in", ui.Session().Repository.Types, func(types schema.Types) {
		ui.Connection().Types = types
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

func keptWhere(ui shell.Context, notKept error) string {
	switch {
	case errors.Is(notKept, credentials.ErrNoKeyring):
		return ", until you quit: there is no keyring here to keep it in"
	case notKept != nil:
		return ", until you quit: " + ui.Sentence(notKept)
	}
	return "; the sign-in is kept in your keyring"
}

func SignOut(ui shell.Context) {
	s := ui.Session()
	shell.Block(ui, "Signing out", s.SignOut, func(_ bool, err error) {
		ui.Connection().Identity = client.Identity{}
		records.RefreshAll(ui)
		ui.Confirm("Signed out")
		if err != nil {
			ui.Complain(err)
		}
	})
}

func IdentityName(identity client.Identity) string {
	switch {
	case identity.IsGuest():
		return "guest"
	case identity.Name != "":
		return identity.Name
	}
	return identity.UserID
}
