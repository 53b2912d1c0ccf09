package account

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

func CannotChangePassword(ui shell.Context) string {
	return cmp.Or(shell.Lacks[client.PasswordChanger]("A password cannot be changed from here")(ui), CannotSignOut(ui),
		text.If(ui.Session().Profile.AsUser != "", "This profile acts for another user"), text.If(ui.Session().Profile.ReadOnly, ui.Session().Saver().ReadOnly))
}

func ownName(ui shell.Context) string {
	if signsInByKey(ui) {
		return cmp.Or(ui.Session().Profile.User, ui.Connection().Identity.UserID)
	}
	return cmp.Or(ui.Connection().Identity.Name, ui.Session().Profile.User)
}

func ChangeOwnPassword(ui shell.Context) { ui.Push(passwordPrompt(ui, ownName(ui), "", func() {})) }

// mustChangePassword reports whether a failed sign-in is one that a new password puts right.
func mustChangePassword(ui shell.Context, err error) bool {
	_, changes := ui.Session().Repository.(client.PasswordChanger)
	return changes && errors.Is(err, client.ErrNewPassword)
}

func demandNewPassword(ui shell.Context, user, old string, then, cancelled func()) {
	ui.DropTypedAhead()
	p := passwordPrompt(ui, user, old, then)
	p.Instructions, p.Cancelled = "The server wants a new password before it lets you in.", cancelled
	ui.Push(p)
}

// passwordPrompt asks for the old password too, unless that is known or a key stands in for it. It signs in afterwards.
func passwordPrompt(ui shell.Context, user, old string, then func()) *shell.Prompt {
	secret := func(name, label string) *schema.Field {
		return &schema.Field{Name: name, Label: label, Kind: schema.Text, Required: true, Masked: true}
	}
	fields := []*schema.Field{secret("old", "Current password"), secret("new", "New password"), secret("again", "Once more")}
	if old != "" || signsInByKey(ui) {
		fields = fields[1:]
	}
	p := shell.NewPrompt("Change the password of "+user, "change", fields...)
	changer := ui.Session().Repository.(client.PasswordChanger)
	p.GoAhead = func(answers *record.Node) {
		chosen := answers.Member("new").Text()
		if chosen != answers.Member("again").Text() {
			p.AskAgain("again", "new")
			ui.Say("The two differ, so nothing was changed; type the new password again")
			return
		}
		shell.Block(ui, "Changing the password", func(ctx context.Context) (struct{}, error) {
			return struct{}{}, changer.ChangePassword(ctx, user, cmp.Or(old, answers.Member("old").Text()), chosen)
		}, func(_ struct{}, err error) {
			switch {
			case errors.Is(err, client.ErrSignIn) && answers.Member("old") != nil:
				p.AskAgain("again", "new", "old")
				ui.Complain(withoutAdvice(err))
			case err != nil:
				p.AskAgain("again", "new")
				ui.Complain(withoutAdvice(err))
			default:
				ui.Leave(p)
				signInAnew(ui, user, chosen, then)
			}
		})
	}
	return p
}

func signInAnew(ui shell.Context, user, password string, then func()) {
	stale := ui.Session().Secrets != nil && ui.Session().Secrets.Given+ui.Session().Secrets.Command != "" && !signsInByKey(ui)
	signIn(ui, user, text.If(!signsInByKey(ui), password), func() {
		ui.Confirm("The password is changed. " + shell.ShownNotice(ui))
		if stale {
			ui.Say("The password is changed, but KARTOTEK_SECRET or the profile's secret_command still gives the old one")
		}
		resumeAsUser(ui, then)
	}, func(err error) {
		ui.GiveUp(fmt.Errorf("the password is changed, but signing in with it failed: %w", err))
	})
}
