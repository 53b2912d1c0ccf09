package tui

import "io"

// What follows is for tests that drive the whole workbench. A screen's Context has none of it.

// wait returns when the short writes to the store are done.
func (a *app) wait() { a.background.Wait() }

// crashReport is "" unless the model has panicked.
func (a *app) crashReport() string {
	if a.crash == nil {
		return ""
	}
	return a.crash.report
}

// endingError is what the program would end with.
func (a *app) endingError() error { return a.failure }

func (a *app) depth() int { return len(a.stack) }

// holdsKeys reports whether a key has to wait, or is waiting.
func (a *app) holdsKeys() bool { return a.blocking.running || len(a.typedAhead) > 0 }

// rewind keeps the lowest screens, and takes back a quit.
func (a *app) rewind(depth int) {
	a.stack = a.stack[:min(len(a.stack), depth)]
	a.parked, a.notice, a.isLeaving = nil, notice{}, false
}

func (a *app) setTerminal(terminal io.Writer) { a.terminal = terminal }
