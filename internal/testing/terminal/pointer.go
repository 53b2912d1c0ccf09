//go:build unix

package terminal

import (
	"fmt"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
)

// Click presses the left button on the first place where a text is shown.
func (tt *Terminal) Click(text string) *Terminal {
	tt.t.Helper()
	before, _, _ := strings.Cut(tt.Sees(text).Screen(), text)
	row, column := strings.Count(before, "\n")+1, ansi.StringWidth(before[strings.LastIndexByte(before, '\n')+1:])+1
	return tt.Send(fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", column, row))
}

// TakesMouse reports whether the program has asked for the mouse's buttons, and whether for its moves too.
func (tt *Terminal) TakesMouse() (buttons, moves bool) {
	tt.mutex.Lock()
	defer tt.mutex.Unlock()
	return tt.modes[ansi.ModeMouseNormal], tt.modes[ansi.ModeMouseButtonEvent] || tt.modes[ansi.ModeMouseAnyEvent]
}

// SeesCursor waits for a line that holds a text, in which ▏ stands for the visible cursor.
func (tt *Terminal) SeesCursor(text string) *Terminal {
	tt.t.Helper()
	for deadline := time.Now().Add(tt.patience); !strings.Contains(tt.cursorLine(), text); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			tt.t.Fatalf("the cursor is in %q, want %q", tt.cursorLine(), text)
		}
	}
	return tt
}

func (tt *Terminal) cursorLine() string {
	tt.mutex.Lock()
	defer tt.mutex.Unlock()
	var line strings.Builder
	at := tt.emulator.CursorPosition()
	for column := range tt.emulator.Width() {
		if column == at.X && tt.modes[ansi.ModeTextCursorEnable] {
			line.WriteString("▏")
		}
		line.WriteString(tt.emulator.CellAt(column, at.Y).Content)
	}
	return line.String()
}
