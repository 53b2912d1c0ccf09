//go:build unix

package terminal

import (
	"errors"
	"fmt"
	"time"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/sys/unix"
)

const (
	// readPatience is how long input is held back for a program that is not reading.
	readPatience = 2 * time.Second
	// Only silence tells esc from the start of a sequence. It lasts at least the
	// shorter time, and then until the program has drawn something.
	shortestEscapeGap, longestEscapeGap = 100 * time.Millisecond, 500 * time.Millisecond
)

// pendingEscape is a lone esc that the next key could still fuse with.
type pendingEscape struct{ outputBefore int }

// Type sends text in one burst, as a slow line delivers it.
func (tt *Terminal) Type(text string) *Terminal {
	tt.t.Helper()
	return tt.Send(text)
}

// Paste sends text as a bracketed paste.
func (tt *Terminal) Paste(text string) *Terminal {
	tt.t.Helper()
	return tt.Send(ansi.BracketedPasteStart + text + ansi.BracketedPasteEnd)
}

// Press sends keys one by one. They are named as Bubble Tea names them: "enter",
// "shift+tab", "ctrl+s", "alt+b", "f1", "j".
func (tt *Terminal) Press(keys ...string) *Terminal {
	tt.t.Helper()
	for _, key := range keys {
		sequence, known := encode(key)
		if !known {
			tt.fail(fmt.Sprintf("a terminal has no key %q", key))
		}
		tt.settle()
		outputBefore := len(tt.Output())
		tt.Send(sequence)
		if sequence[len(sequence)-1] == ansi.ESC {
			tt.escape = &pendingEscape{outputBefore}
		}
	}
	return tt
}

// Send sends raw bytes once the program has read the earlier ones, so two calls
// are two reads. That is how to split a character or a sequence.
func (tt *Terminal) Send(raw string) *Terminal {
	tt.t.Helper()
	tt.settle()
	if tt.hasEnded() {
		tt.fail(fmt.Sprintf("nothing is there to read %q", raw))
	}
	_ = tt.line.SetWriteDeadline(time.Now().Add(tt.patience))
	_, err := tt.line.WriteString(raw)
	_ = tt.line.SetWriteDeadline(time.Time{})
	tt.must("type", err)
	return tt
}

// settle waits until more input can no longer be taken for part of the last.
func (tt *Terminal) settle() {
	pollWhile(readPatience, tt.hasUnreadInput)
	if escape := tt.escape; escape != nil {
		tt.escape = nil
		time.Sleep(shortestEscapeGap)
		pollWhile(longestEscapeGap-shortestEscapeGap, func() bool { return len(tt.Output()) == escape.outputBefore })
	}
}

// hasUnreadInput polls, because the kernel's count of waiting bytes misses those still on their way.
func (tt *Terminal) hasUnreadInput() bool {
	unread := false
	err := control(tt.device, func(descriptor int) error {
		request := []unix.PollFd{{Fd: int32(descriptor), Events: unix.POLLIN}}
		_, err := unix.Poll(request, 0)
		unread = request[0].Revents == unix.POLLIN
		return err
	})
	return unread || errors.Is(err, unix.EINTR)
}

func pollWhile(limit time.Duration, condition func() bool) {
	for deadline := time.Now().Add(limit); condition() && time.Now().Before(deadline); {
		time.Sleep(200 * time.Microsecond)
	}
}
