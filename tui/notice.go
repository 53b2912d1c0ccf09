package tui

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

// say leaves the case alone where a message starts with an id, a path or an address.
func (a *app) say(message string) {
	if first, _, _ := strings.Cut(message, " "); !strings.ContainsAny(strings.TrimRight(first, ".:"), "/:._@0123456789") {
		message = text.Capitalise(message)
	}
	a.notice = notice{message, style.Caution}
}

func (a *app) confirm(message string) { a.notice = notice{message, style.Good} }

func (a *app) complain(err error) {
	unknown := (*client.UnknownOutcomeError)(nil)
	if errors.Is(err, context.Canceled) && !errors.As(err, &unknown) {
		a.say("Cancelled")
		return
	}
	a.notice = notice{"! " + a.sentence(err), style.Bad}
}

// sentence leaves the case alone where an error starts with an id or an address.
func (a *app) sentence(err error) string {
	message := a.session().Wording.Error(err)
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

func (a *app) failed(err error, retry func()) {
	switch {
	case errors.Is(err, client.ErrSignIn) && hasUsers(a):
		a.routes().signIn(a, retry, func() { a.giveUp(err) }, err)
	default:
		a.giveUp(err)
	}
}

func (a *app) giveUp(err error) {
	switch {
	case len(a.stack) == 0:
		a.failure = err
		a.quit()
	default:
		a.complain(err)
	}
}

// noticeOf is the message that is shown now, or "".
func noticeOf(ui Context) string { return ui.loop().notice.text }
