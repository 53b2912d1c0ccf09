//go:build unix

package terminal

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"os/exec"
	"reflect"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Options describe the terminal and the program's surroundings.
type Options struct {
	// Width and Height default to 80 and 24.
	Width, Height int
	// Env is the whole environment, but for PATH and TERM, which it may override.
	Env []string
	Dir string
	// Silent makes a terminal that answers no query.
	Silent bool
	// Patience is how long to wait for anything before the test fails; the default is 20 s.
	Patience time.Duration
}

// Terminal is a running program and its screen. Use it from the test's own goroutine.
type Terminal struct {
	t        testing.TB
	patience time.Duration
	command  *exec.Cmd
	// line is our end of the pseudo-terminal, and device is the program's.
	line, device *os.File
	initialModes *term.State
	// ended is closed once the program has exited and its output is on the screen.
	ended   chan struct{}
	changed chan struct{}
	escape  *pendingEscape

	mutex    sync.Mutex
	emulator *vt.Emulator
	output   bytes.Buffer
	modes    map[ansi.Mode]bool
}

// Start runs a program with a new terminal as its controlling one. The program
// and its process group are killed when the test ends.
func Start(t testing.TB, options Options, program string, args ...string) *Terminal {
	t.Helper()
	width, height := cmp.Or(options.Width, 80), cmp.Or(options.Height, 24)
	tt := &Terminal{
		t:        t,
		patience: cmp.Or(options.Patience, 20*time.Second),
		command:  exec.Command(program, args...),
		ended:    make(chan struct{}),
		changed:  make(chan struct{}, 1),
		emulator: vt.NewEmulator(width, height),
		modes:    map[ansi.Mode]bool{ansi.ModeTextCursorEnable: true},
	}
	tt.emulator.SetCallbacks(vt.Callbacks{
		EnableMode:  func(mode ansi.Mode) { tt.modes[mode] = true },
		DisableMode: func(mode ansi.Mode) { tt.modes[mode] = false },
	})
	tt.open()
	tt.Resize(width, height)
	tt.initialModes = tt.lineModes()

	tt.command.Env = append([]string{"PATH=" + os.Getenv("PATH"), "TERM=xterm-256color"}, options.Env...)
	tt.command.Dir = options.Dir
	tt.command.Stdin, tt.command.Stdout, tt.command.Stderr = tt.device, tt.device, tt.device
	tt.command.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	tt.must("start "+program, tt.command.Start())

	go tt.answer(options.Silent)
	go tt.watch()
	t.Cleanup(tt.stop)
	return tt
}

// open makes our end non-blocking, so that closing it interrupts a read and really hangs up.
func (tt *Terminal) open() {
	tt.t.Helper()
	blocking, device, err := pty.Open()
	tt.must("open a pseudo-terminal", err)
	defer blocking.Close()
	tt.t.Cleanup(func() { device.Close() })
	descriptor, err := unix.FcntlInt(blocking.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	tt.must("copy the pseudo-terminal", err)
	tt.must("unblock the pseudo-terminal", unix.SetNonblock(descriptor, true))
	tt.line, tt.device = os.NewFile(uintptr(descriptor), blocking.Name()), device
	tt.t.Cleanup(func() { tt.line.Close() })
}

// answer passes on the emulator's replies to queries. They must be read even if they are not sent.
func (tt *Terminal) answer(silent bool) {
	if !silent {
		_, _ = io.Copy(tt.line, tt.emulator)
	}
	_, _ = io.Copy(io.Discard, tt.emulator)
}

func (tt *Terminal) watch() {
	drawn := make(chan struct{})
	go func() {
		defer close(drawn)
		tt.draw()
	}()
	_ = tt.command.Wait()
	tt.device.Close()
	select {
	case <-drawn:
	case <-time.After(2 * time.Second): // a child of the program still has the terminal open
	}
	close(tt.ended)
}

func (tt *Terminal) draw() {
	defer tt.emulator.Close() //nolint:errcheck // it closes a pipe in memory
	buffer := make([]byte, 64<<10)
	for {
		n, err := tt.line.Read(buffer)
		tt.mutex.Lock()
		tt.output.Write(buffer[:n])
		_, _ = tt.emulator.Write(buffer[:n])
		tt.mutex.Unlock()
		select {
		case tt.changed <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
	}
}

func (tt *Terminal) stop() {
	// Once the program is gone, its id may be another process's.
	if !tt.hasEnded() {
		_ = unix.Kill(-tt.command.Process.Pid, unix.SIGKILL)
	}
	tt.line.Close()
	<-tt.ended
}

func (tt *Terminal) hasEnded() bool {
	select {
	case <-tt.ended:
		return true
	default:
		return false
	}
}

// Resize changes the window's size, which signals the program.
func (tt *Terminal) Resize(width, height int) *Terminal {
	tt.t.Helper()
	tt.mutex.Lock()
	tt.emulator.Resize(max(width, 1), max(height, 1))
	tt.mutex.Unlock()
	tt.must("resize", control(tt.line, func(descriptor int) error {
		return unix.IoctlSetWinsize(descriptor, unix.TIOCSWINSZ, &unix.Winsize{Col: uint16(width), Row: uint16(height)})
	}))
	return tt
}

// Signal signals the program, once it has read what was typed.
func (tt *Terminal) Signal(signal os.Signal) *Terminal {
	tt.t.Helper()
	tt.settle()
	tt.must("signal the program", tt.command.Process.Signal(signal))
	return tt
}

// HangUp drops the line, once the program has read what was typed.
func (tt *Terminal) HangUp() *Terminal {
	tt.t.Helper()
	tt.settle()
	tt.must("hang up", tt.line.Close())
	return tt
}

// Wait waits for the program to end and returns its exit code, which is 128 plus
// the signal's number if one killed it.
func (tt *Terminal) Wait() int {
	tt.t.Helper()
	select {
	case <-tt.ended:
	case <-time.After(tt.patience):
		tt.fail("the program did not end")
	}
	if status := tt.command.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		return 128 + int(status.Signal())
	}
	return tt.command.ProcessState.ExitCode()
}

// Restored reports whether a shell could use the terminal now: the main screen,
// a visible cursor, no bracketed paste or mouse, and the line's modes as at the start.
func (tt *Terminal) Restored() bool {
	tt.t.Helper()
	modes := tt.lineModes()
	tt.mutex.Lock()
	defer tt.mutex.Unlock()
	return !tt.emulator.IsAltScreen() && tt.modes[ansi.ModeTextCursorEnable] && !tt.modes[ansi.ModeBracketedPaste] && !tt.modes[ansi.ModeMouseNormal] &&
		reflect.DeepEqual(modes, tt.initialModes)
}

func (tt *Terminal) lineModes() (state *term.State) {
	tt.t.Helper()
	tt.must("read the terminal's modes", control(tt.line, func(descriptor int) (err error) {
		state, err = term.GetState(descriptor)
		return err
	}))
	return state
}

// control lends a file's descriptor. Fd would race with Close.
func control(file *os.File, use func(descriptor int) error) error {
	raw, err := file.SyscallConn()
	if err != nil {
		return err
	}
	var failure error
	err = raw.Control(func(descriptor uintptr) { failure = use(int(descriptor)) })
	return cmp.Or(err, failure)
}

func (tt *Terminal) must(action string, err error) {
	tt.t.Helper()
	if err != nil {
		tt.fail("cannot " + action + ": " + err.Error())
	}
}
