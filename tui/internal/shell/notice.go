package shell

import (
	"context"
	"errors"
	"strings"

	"kartotek/client"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// notice is a message that stays until the next key.
type notice struct {
	text      string
	textStyle style.Style
}

func (n notice) lines(width int) []string { return n.textStyle.Wrap(text.VisibleLines(n.text), width) }

// Say leaves the case alone where a message starts with an id, a path or an address.
func (a *App) Say(message string) {
	if first, _, _ := strings.Cut(message, " "); !strings.ContainsAny(strings.TrimRight(first, ".:"), "/:._@0123456789") {
		message = text.Capitalise(message)
	}
	a.notice = notice{message, style.Caution}
}

func (a *App) Confirm(message string) { a.notice = notice{message, style.Good} }

func (a *App) Complain(err error) {
	unknown := (*client.UnknownOutcomeError)(nil)
	if errors.Is(err, context.Canceled) && !errors.As(err, &unknown) {
		a.Say("Cancelled")
		return
	}
	a.notice = notice{"! " + a.Sentence(err), style.Bad}
}

// Sentence leaves the case alone where an error starts with an id or an address.
func (a *App) Sentence(err error) string {
	message := a.Session().Wording.Error(err)
	for _, r := range message {
		if r == ' ' {
			return text.Capitalise(message)
		}
		if r < 'a' || r > 'z' {
			break
		}
	}
	return message
}

func (a *App) Failed(err error, retry func()) {
	switch {
	case errors.Is(err, client.ErrSignIn) && HasUsers(a):
		a.Routes().SignIn(a, retry, func() { a.GiveUp(err) }, err)
	default:
		a.GiveUp(err)
	}
}

func (a *App) GiveUp(err error) {
	switch {
	case len(a.stack) == 0:
		a.failure = err
		a.Quit()
	default:
		a.Complain(err)
	}
}

// ShownNotice is the message that is shown now, or "".
func ShownNotice(ui Context) string { return ui.loop().notice.text }
