package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

func (a *app) top() screen {
	if len(a.stack) == 0 {
		return blank{}
	}
	return a.stack[len(a.stack)-1]
}

func (a *app) push(s screen) { a.stack = append(a.stack, s) }

func (a *app) close(s screen) {
	a.leave(s)
	a.quitIfDone()
}

func (a *app) leave(s screen) {
	if at := slices.Index(a.stack, s); at >= 0 {
		a.stack = a.stack[:at]
	}
}

func (a *app) remove(s screen) {
	a.stack = slices.DeleteFunc(a.stack, func(other screen) bool { return other == s })
}

// quitIfDone ends the program if nothing is on the screen, and nothing on its way there.
func (a *app) quitIfDone() {
	if len(a.stack) == 0 && !a.blocking.running {
		a.quit()
	}
}

func (a *app) quit() {
	a.wiring.hooks.keepWork(a)
	a.stack, a.parked, a.typedAhead, a.isLeaving = nil, nil, nil, true
	a.send(tea.Quit)
}

// screensOf lists the screens of one kind, from the bottom up.
func screensOf[S screen](ui Context) []S { return ofKind[S](ui.loop().stack) }

func ofKind[S screen](screens []screen) []S {
	var found []S
	for _, s := range screens {
		if typed, is := s.(S); is {
			found = append(found, typed)
		}
	}
	return found
}

// blank is what shows while a single edit is loading.
type blank struct{}

func (blank) title(Context) string            { return "kartotek" }
func (blank) body(Context, int, int) []string { return nil }
func (blank) status(Context, int) []string    { return nil }
func (blank) key(Context, tea.KeyMsg)         {}

func (a *app) dismiss(then func()) {
	a.stack = a.stack[:len(a.stack)-1]
	if then != nil {
		then()
	}
	a.quitIfDone()
}

// isBlank reports whether no screen is shown: a single edit has not begun, or is over.
func isBlank(ui Context) bool { return len(ui.loop().stack) == 0 }

// isBottom reports whether there is nothing to go back to from a screen.
func isBottom(ui Context, s screen) bool { return slices.Index(ui.loop().stack, s) == 0 }

// closeAll takes away every screen, parked or not, and does not end the program.
func closeAll(ui Context) { ui.loop().stack, ui.loop().parked = nil, nil }

// park keeps a screen open beside the stack.
func park(ui Context, s screen) {
	ui.leave(s)
	ui.loop().parked = append(ui.loop().parked, s)
}

// unpark shows a parked screen again.
func unpark(ui Context, s screen) {
	ui.loop().parked = slices.DeleteFunc(ui.loop().parked, func(other screen) bool { return other == s })
	ui.push(s)
}

// parkedOf lists the parked screens of one kind, the oldest first.
func parkedOf[S screen](ui Context) []S { return ofKind[S](ui.loop().parked) }
