package shell

import (
	"fmt"
	"runtime/debug"
)

// crash is a panic that was caught, so that the terminal is restored and edits are kept.
type crash struct{ report string }

func newCrash(cause any) crash { return crash{fmt.Sprintf("%v\n\n%s", cause, debug.Stack())} }

func (a *App) ReportCrash() error {
	if a.crash == nil {
		return nil
	}
	return a.Session().Store.ReportCrash(a.crash.report)
}
