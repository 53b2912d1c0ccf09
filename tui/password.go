package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema"
)

func cannotChangePassword(a *app) string {
	return cmp.Or(lacks[client.PasswordChanger]("A password cannot be changed from here")(a), a.cannotSignOut(),
		because(a.session.Profile.AsUser != "", "This profile acts for another user"), because(a.session.Profile.ReadOnly, a.session.Saver().ReadOnly))
}

func (a *app) ownName() string {
	if a.signsInByKey() {
		return cmp.Or(a.session.Profile.User, a.identity.UserID)
	}
	return cmp.Or(a.identity.Name, a.session.Profile.User)
}

func changeOwnPassword(a *app) { a.push(a.passwordPrompt(a.ownName(), "", func() {})) }

// mustChangePassword reports whether a failed sign-in is one that a new password puts right.
func (a *app) mustChangePassword(err error) bool {
	_, changes := a.session.Repository.(client.PasswordChanger)
	return changes && errors.Is(err, client.ErrNewPassword)
}

func (a *app) demandNewPassword(user, old string, then, cancelled func()) {
	a.typedAhead = nil
	p := a.passwordPrompt(user, old, then)
	p.instructions, p.cancelled = "The server wants a new password before it lets you in.", cancelled
	a.push(p)
}

// passwordPrompt asks for the old password too, unless that is known or a key stands in for it. It signs in afterwards.
func (a *app) passwordPrompt(user, old string, then func()) *prompt {
	secret := func(name, label string) *schema.Field {
		return &schema.Field{Name: name, Label: label, Kind: schema.Text, Required: true, Masked: true}
	}
	fields := []*schema.Field{secret("old", "Current password"), secret("new", "New password"), secret("again", "Once more")}
	if old != "" || a.signsInByKey() {
		fields = fields[1:]
	}
	p := newPrompt("Change the password of "+user, "change", fields...)
	changer := a.session.Repository.(client.PasswordChanger)
	p.goAhead = func(answers *record.Node) {
		chosen := answers.Member("new").Text()
		if chosen != answers.Member("again").Text() {
			p.askAgain("again", "new")
			a.say("The two differ, so nothing was changed; type the new password again")
			return
		}
		block(a, "Changing the password", func(ctx context.Context) (struct{}, error) {
			return struct{}{}, changer.ChangePassword(ctx, user, cmp.Or(old, answers.Member("old").Text()), chosen)
		}, func(_ struct{}, err error) {
			switch {
			case errors.Is(err, client.ErrSignIn) && answers.Member("old") != nil:
				p.askAgain("again", "new", "old")
				a.complain(withoutAdvice(err))
			case err != nil:
				p.askAgain("again", "new")
				a.complain(withoutAdvice(err))
			default:
				a.stack = a.stack[:len(a.stack)-1]
				a.signInAnew(user, chosen, then)
			}
		})
	}
	return p
}

func (a *app) signInAnew(user, password string, then func()) {
	stale := a.session.Secrets != nil && a.session.Secrets.Given+a.session.Secrets.Command != "" && !a.signsInByKey()
	a.signIn(user, because(!a.signsInByKey(), password), func() {
		if a.confirm("The password is changed. " + a.notice.text); stale {
			a.say("The password is changed, but KARTOTEK_SECRET or the profile's secret_command still gives the old one")
		}
		a.resumeAsUser(then)
	}, func(err error) {
		a.giveUp(fmt.Errorf("the password is changed, but signing in with it failed: %w", err))
	})
}

// askAgain empties some fields, and stays on the last of them.
func (p *prompt) askAgain(names ...string) {
	for _, name := range names {
		p.form.GoToPath(record.Path{name})
		p.form.Key(tea.KeyMsg{Type: tea.KeyCtrlU})
	}
}
