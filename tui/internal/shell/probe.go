package shell

import "io"

// What follows is for tests that drive the whole workbench. A screen's Context has none of it.

// Wait returns when the short writes to the store are done.
func (a *App) Wait() { a.background.Wait() }

// CrashReport is "" unless the model has panicked.
func (a *App) CrashReport() string {
	if a.crash == nil {
		return ""
	}
	return a.crash.report
}

// EndingError is what the program would end with.
func (a *App) EndingError() error { return a.failure }

func (a *App) Depth() int { return len(a.stack) }

// HoldsKeys reports whether a key has to wait, or is waiting.
func (a *App) HoldsKeys() bool { return a.blocking.Running || len(a.typedAhead) > 0 }

// Rewind keeps the lowest screens, and takes back a quit.
func (a *App) Rewind(depth int) {
	a.stack = a.stack[:min(len(a.stack), depth)]
	a.parked, a.notice, a.isLeaving = nil, notice{}, false
}

func (a *App) SetTerminal(terminal io.Writer) { a.terminal = terminal }
