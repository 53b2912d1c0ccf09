package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func cannotChangePassword(ui Context) string {
	return cmp.Or(lacks[client.PasswordChanger]("A password cannot be changed from here")(ui), cannotSignOut(ui),
		text.If(ui.session().Profile.AsUser != "", "This profile acts for another user"), text.If(ui.session().Profile.ReadOnly, ui.session().Saver().ReadOnly))
}

func ownName(ui Context) string {
	if signsInByKey(ui) {
		return cmp.Or(ui.session().Profile.User, ui.connection().identity.UserID)
	}
	return cmp.Or(ui.connection().identity.Name, ui.session().Profile.User)
}

func changeOwnPassword(ui Context) { ui.push(passwordPrompt(ui, ownName(ui), "", func() {})) }

// mustChangePassword reports whether a failed sign-in is one that a new password puts right.
func mustChangePassword(ui Context, err error) bool {
	_, changes := ui.session().Repository.(client.PasswordChanger)
	return changes && errors.Is(err, client.ErrNewPassword)
}

func demandNewPassword(ui Context, user, old string, then, cancelled func()) {
	ui.dropTypedAhead()
	p := passwordPrompt(ui, user, old, then)
	p.instructions, p.cancelled = "The server wants a new password before it lets you in.", cancelled
	ui.push(p)
}

// passwordPrompt asks for the old password too, unless that is known or a key stands in for it. It signs in afterwards.
func passwordPrompt(ui Context, user, old string, then func()) *prompt {
	secret := func(name, label string) *schema.Field {
		return &schema.Field{Name: name, Label: label, Kind: schema.Text, Required: true, Masked: true}
	}
	fields := []*schema.Field{secret("old", "Current password"), secret("new", "New password"), secret("again", "Once more")}
	if old != "" || signsInByKey(ui) {
		fields = fields[1:]
	}
	p := newPrompt("Change the password of "+user, "change", fields...)
	changer := ui.session().Repository.(client.PasswordChanger)
	p.goAhead = func(answers *record.Node) {
		chosen := answers.Member("new").Text()
		if chosen != answers.Member("again").Text() {
			p.askAgain("again", "new")
			ui.say("The two differ, so nothing was changed; type the new password again")
			return
		}
		block(ui, "Changing the password", func(ctx context.Context) (struct{}, error) {
			return struct{}{}, changer.ChangePassword(ctx, user, cmp.Or(old, answers.Member("old").Text()), chosen)
		}, func(_ struct{}, err error) {
			switch {
			case errors.Is(err, client.ErrSignIn) && answers.Member("old") != nil:
				p.askAgain("again", "new", "old")
				ui.complain(withoutAdvice(err))
			case err != nil:
				p.askAgain("again", "new")
				ui.complain(withoutAdvice(err))
			default:
				ui.leave(p)
				signInAnew(ui, user, chosen, then)
			}
		})
	}
	return p
}

func signInAnew(ui Context, user, password string, then func()) {
	stale := ui.session().Secrets != nil && ui.session().Secrets.Given+ui.session().Secrets.Command != "" && !signsInByKey(ui)
	signIn(ui, user, text.If(!signsInByKey(ui), password), func() {
		if ui.confirm("The password is changed. " + noticeOf(ui)); stale {
			ui.say("The password is changed, but KARTOTEK_SECRET or the profile's secret_command still gives the old one")
		}
		resumeAsUser(ui, then)
	}, func(err error) {
		ui.giveUp(fmt.Errorf("the password is changed, but signing in with it failed: %w", err))
	})
}
