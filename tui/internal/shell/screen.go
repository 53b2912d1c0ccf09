package shell

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
)

// Screen is one level of the stack. The parent hands down the size.
type Screen interface {
	Title(ui Context) string
	Body(ui Context, width, height int) []string
	// Status is what stands above the footer when there is no notice.
	Status(ui Context, width int) []string
	// Key takes a key that no action claimed.
	Key(ui Context, key tea.KeyMsg)
}

// panel is a screen that covers only the bottom of the one below it.
type panel interface {
	Screen
	height(width, available int) int
}

// Waiter is a screen on which some keys have to wait for a search to be answered.
type Waiter interface {
	Awaited() *Task
}

// patientScreen is a Waiter on which every key waits, since typing too goes to a hit.
type patientScreen interface {
	Screen
	Waiter
	AwaitsWithEveryKey()
}

// textScreen is a screen that is typed in.
type textScreen interface {
	Screen
	// TakesText reports whether letters do nothing but type just now, and whether enter does too.
	TakesText() (letters, lines bool)
}

// letterPasser is a screen that hands typing on to the one below it.
type letterPasser interface {
	// Keeps reports whether a plain key is for its own actions all the same.
	Keeps(key string) bool
}

// earlyTaker is a screen that can be typed in before the repository has answered.
type earlyTaker interface {
	TakesTextEarly()
}

// keyWatcher is a screen that sees each key before the actions do, and may take it.
type keyWatcher interface {
	BeforeKey(ui Context, key tea.KeyMsg) (isTaken bool)
}

// frameWatcher is a screen that starts work once it has been drawn.
type frameWatcher interface {
	AfterFrame(ui Context)
}

// FormScreen is a screen that shows a form.
type FormScreen interface {
	Screen
	TheForm() *forms.Form
}

func OnForm[S FormScreen](move func(*forms.Form, int)) func(S, Context, int) {
	return func(s S, _ Context, step int) { move(s.TheForm(), step) }
}
