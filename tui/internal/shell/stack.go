package shell

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

func (a *App) Top() Screen {
	if len(a.stack) == 0 {
		return blank{}
	}
	return a.stack[len(a.stack)-1]
}

func (a *App) Push(s Screen) { a.stack = append(a.stack, s) }

func (a *App) Close(s Screen) {
	a.Leave(s)
	a.quitIfDone()
}

func (a *App) Leave(s Screen) {
	if at := slices.Index(a.stack, s); at >= 0 {
		a.stack = a.stack[:at]
	}
}

func (a *App) Remove(s Screen) {
	a.stack = slices.DeleteFunc(a.stack, func(other Screen) bool { return other == s })
}

// quitIfDone ends the program if nothing is on the screen, and nothing on its way there.
func (a *App) quitIfDone() {
	if len(a.stack) == 0 && !a.blocking.Running {
		a.Quit()
	}
}

func (a *App) Quit() {
	a.wiring.Hooks.KeepWork(a)
	a.stack, a.parked, a.typedAhead, a.isLeaving = nil, nil, nil, true
	a.send(tea.Quit)
}

// Open lists the screens of one kind, from the bottom up.
func Open[S Screen](ui Context) []S { return ofKind[S](ui.loop().stack) }

func ofKind[S Screen](screens []Screen) []S {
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

func (blank) Title(Context) string            { return "kartotek" }
func (blank) Body(Context, int, int) []string { return nil }
func (blank) Status(Context, int) []string    { return nil }
func (blank) Key(Context, tea.KeyMsg)         {}

func (a *App) Dismiss(then func()) {
	a.stack = a.stack[:len(a.stack)-1]
	if then != nil {
		then()
	}
	a.quitIfDone()
}

// IsBlank reports whether no screen is shown: a single edit has not begun, or is over.
func IsBlank(ui Context) bool { return len(ui.loop().stack) == 0 }

// IsBottom reports whether there is nothing to go back to from a screen.
func IsBottom(ui Context, s Screen) bool { return slices.Index(ui.loop().stack, s) == 0 }

// CloseAll takes away every screen, parked or not, and does not end the program.
func CloseAll(ui Context) { ui.loop().stack, ui.loop().parked = nil, nil }

// Park keeps a screen open beside the stack.
func Park(ui Context, s Screen) {
	ui.Leave(s)
	ui.loop().parked = append(ui.loop().parked, s)
}

// Unpark shows a parked screen again.
func Unpark(ui Context, s Screen) {
	ui.loop().parked = slices.DeleteFunc(ui.loop().parked, func(other Screen) bool { return other == s })
	ui.Push(s)
}

// Parked lists the parked screens of one kind, the oldest first.
func Parked[S Screen](ui Context) []S { return ofKind[S](ui.loop().parked) }
