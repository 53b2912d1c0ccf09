// Package terminal reads keys whole, and draws frames in few bytes and as soon as they are made. It stands in for
// Bubble Tea's renderer, which waits for a tick, sends whole lines, and sends every line when a form scrolls by one.
package terminal

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/charmbracelet/x/ansi"
)

// Terminal is the output to give Bubble Tea, which goes on setting the terminal's modes through it.
type Terminal struct {
	file   *os.File
	wanted atomic.Pointer[Frame]
	// isStale is set when what is on the screen is not known.
	isStale atomic.Bool
	wake    chan struct{}
	done    chan struct{}

	writing sync.Mutex
	// isOurs is set while the alternate screen is shown.
	isOurs bool
	shown  []string
	cursor Position
	// hasMouse is set while the terminal reports the mouse.
	hasMouse bool
}

// Frame is all that the terminal is to show.
type Frame struct {
	Text       string
	Cursor     Position
	TakesMouse bool
}

// Position is that of the cursor, counted from 0.
type Position struct {
	Row, Column int
	IsShown     bool
}

// The terminal reports only buttons and the wheel, so a mouse that moves costs nothing.
const (
	takeMouse    = "\x1b[?1000h\x1b[?1006h"
	releaseMouse = "\x1b[?1000l\x1b[?1006l"
)

// On starts painting. Stop ends it.
func On(file *os.File) *Terminal {
	t := &Terminal{file: file, wake: make(chan struct{}, 1), done: make(chan struct{})}
	go func() {
		for {
			select {
			case <-t.wake:
				t.paint()
			case <-t.done:
				return
			}
		}
	}()
	return t
}

// Stop leaves the file open.
func (t *Terminal) Stop() { close(t.done) }

// Show never waits. On a slow line, the frames that come while one is being sent are passed over for the last.
func (t *Terminal) Show(frame Frame) {
	t.wanted.Store(&frame)
	t.nudge()
}

func (t *Terminal) nudge() {
	select {
	case t.wake <- struct{}{}:
	default:
	}
}

// Forget has the next frame drawn whole, as it must be after a resize.
func (t *Terminal) Forget() { t.isStale.Store(true) }

func (t *Terminal) paint() {
	t.writing.Lock()
	defer t.writing.Unlock()
	frame := t.wanted.Load()
	if !t.isOurs || frame == nil || frame.Text == "" {
		return
	}
	lines, start := strings.Split(frame.Text, "\n"), ""
	if t.isStale.Swap(false) || len(lines) != len(t.shown) {
		t.shown, start = make([]string, len(lines)), eraseScreen
	}
	changed, left := changesTo(t.shown, lines)
	if changed == "" && start == "" {
		left = t.cursor
	}
	if sent := t.setMouse(frame.TakesMouse) + start + changed + t.place(left, frame.Cursor); sent != "" {
		_, _ = io.WriteString(t.file, sent) // a terminal that has gone is noticed by its input
	}
	t.shown = lines
}

// place takes the cursor from where the painting has left it.
func (t *Terminal) place(left, wanted Position) (sent string) {
	if wanted.IsShown && left != wanted {
		sent = fmt.Sprintf("\x1b[%d;%dH", wanted.Row+1, wanted.Column+1)
	}
	if wanted.IsShown && !t.cursor.IsShown {
		sent += ansi.ShowCursor
	} else if !wanted.IsShown && t.cursor.IsShown {
		sent += ansi.HideCursor
	}
	t.cursor = wanted
	return sent
}

func (t *Terminal) setMouse(isWanted bool) (sent string) {
	if isWanted && !t.hasMouse {
		sent = takeMouse
	} else if !isWanted && t.hasMouse {
		sent = releaseMouse
	}
	t.hasMouse = isWanted
	return sent
}

// Write passes on all but Bubble Tea's own frames.
func (t *Terminal) Write(sequence []byte) (int, error) {
	if bytes.HasPrefix(sequence, []byte(ansi.CursorHomePosition)) {
		return len(sequence), nil
	}
	t.writing.Lock()
	defer t.writing.Unlock()
	switch string(sequence) {
	case ansi.ResetModeAltScreenSaveCursor, ansi.EraseEntireLine:
		t.isOurs = false
		_, _ = io.WriteString(t.file, t.setMouse(false)) // the write below tells of a failure
	case ansi.HideCursor:
		t.cursor = Position{}
		t.nudge()
	case ansi.EraseEntireScreen: // it follows the switch to the alternate screen
		t.isOurs, t.shown = true, nil
		t.nudge()
	}
	return t.file.Write(sequence)
}

// Fd lets Bubble Tea ask for the size.
func (t *Terminal) Fd() uintptr { return t.file.Fd() }

// Read is only there to make this a file to Bubble Tea.
func (t *Terminal) Read(buffer []byte) (int, error) { return t.file.Read(buffer) }

// Close leaves the file open.
func (t *Terminal) Close() error { return nil }
