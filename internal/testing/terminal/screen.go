//go:build unix

package terminal

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// Screen is the text on the screen now, without colours or trailing spaces.
func (tt *Terminal) Screen() string {
	tt.mutex.Lock()
	defer tt.mutex.Unlock()
	return strings.TrimRight(tt.emulator.String(), "\n")
}

// Output is every byte that the program has written, and whatever the terminal echoed.
func (tt *Terminal) Output() string {
	tt.mutex.Lock()
	defer tt.mutex.Unlock()
	return tt.output.String()
}

// Sees waits until all the texts are on the screen at once.
func (tt *Terminal) Sees(texts ...string) *Terminal {
	tt.t.Helper()
	return tt.await(func(screen string) string {
		missing := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return strings.Contains(screen, text) })
		if len(missing) == 0 {
			return ""
		}
		return fmt.Sprintf("the screen lacks %q", missing)
	})
}

// Lacks waits until a text is not on the screen. That is also true before the
// text is drawn, so use Sees first to know which screen is showing.
func (tt *Terminal) Lacks(text string) *Terminal {
	tt.t.Helper()
	return tt.await(func(screen string) string {
		if !strings.Contains(screen, text) {
			return ""
		}
		return fmt.Sprintf("the screen still shows %q", text)
	})
}

// await waits until there is no complaint about the screen.
func (tt *Terminal) await(complain func(screen string) string) *Terminal {
	tt.t.Helper()
	deadline := time.After(tt.patience)
	for {
		final := tt.hasEnded()
		complaint := complain(tt.Screen())
		if complaint == "" {
			return tt
		}
		if final {
			tt.fail(complaint)
		}
		select {
		case <-tt.changed:
		case <-tt.ended:
		case <-deadline:
			tt.fail(complaint)
		}
	}
}

func (tt *Terminal) fail(complaint string) {
	tt.t.Helper()
	if tt.hasEnded() {
		complaint += fmt.Sprintf(" (the program has ended: %v)", tt.command.ProcessState)
	}
	tt.t.Fatalf("%s\n| %s", complaint, strings.ReplaceAll(tt.Screen(), "\n", "\n| "))
}
