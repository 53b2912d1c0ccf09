package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
)

// screen is one level of the stack. The parent hands down the size.
type screen interface {
	title(ui Context) string
	body(ui Context, width, height int) []string
	// status is what stands above the footer when there is no notice.
	status(ui Context, width int) []string
	// key takes a key that no action claimed.
	key(ui Context, key tea.KeyMsg)
}

// panel is a screen that covers only the bottom of the one below it.
type panel interface {
	screen
	height(width, available int) int
}

// waiter is a screen on which some keys have to wait for a search to be answered.
type waiter interface {
	awaited() *task
}

// textTaker is a screen that is typed in.
type textTaker interface {
	// takesText reports whether letters do nothing but type just now, and whether enter does too.
	takesText() (letters, lines bool)
}

// earlyTaker is a screen that can be typed in before the repository has answered.
type earlyTaker interface {
	takesTextEarly()
}

// keyWatcher is a screen that sees each key before the actions do, and may take it.
type keyWatcher interface {
	beforeKey(ui Context, key tea.KeyMsg) (isTaken bool)
}

// frameWatcher is a screen that starts work once it has been drawn.
type frameWatcher interface {
	afterFrame(ui Context)
}

// formScreen is a screen that shows a form.
type formScreen interface {
	screen
	theForm() *forms.Form
}

func onForm[S formScreen](move func(*forms.Form, int)) func(S, Context, int) {
	return func(s S, _ Context, step int) { move(s.theForm(), step) }
}
