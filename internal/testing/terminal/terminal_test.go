//go:build unix

package terminal

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

func TestMain(m *testing.M) {
	if os.Getenv("SHOW_READS") != "" {
		showReads()
	}
	os.Exit(m.Run())
}

// showReads is a full-screen program that prints each read on a line. Like a
// real one, it waits a little for what follows an escape.
func showReads() {
	state, _ := term.MakeRaw(0)
	resized := make(chan os.Signal, 1)
	signal.Notify(resized, syscall.SIGWINCH)
	go func() {
		for range resized {
			width, height, _ := term.GetSize(0)
			fmt.Printf("size %dx%d\r\n", width, height)
		}
	}()
	fmt.Print("\x1b[?1049h\x1b[?25l\x1b[?2004hready\r\n")
	for input := bufio.NewReader(os.Stdin); ; {
		buffer := make([]byte, 256)
		n, err := input.Read(buffer)
		if err != nil {
			os.Exit(9)
		}
		if string(buffer[:n]) == "\x1b" {
			if waiting, _ := unix.Poll([]unix.PollFd{{Events: unix.POLLIN}}, 50); waiting > 0 {
				more, _ := input.Read(buffer[n:])
				n += more
			}
		}
		switch read := string(buffer[:n]); read {
		case "q":
			fmt.Print("\x1b[?2004l\x1b[?25h\x1b[?1049lgoodbye")
			_ = term.Restore(0, state)
			os.Exit(3)
		case "?":
			fmt.Print("\x1b[6nasked\r\n")
		default:
			fmt.Printf("%q\r\n", read)
		}
	}
}

func startShowReads(t testing.TB, options Options) *Terminal {
	t.Helper()
	options.Env = []string{"SHOW_READS=1", "GORACE=atexit_sleep_ms=0"}
	return Start(t, options, os.Args[0]).Sees("ready")
}

func lines(reads ...string) string {
	for i, read := range reads {
		reads[i] = fmt.Sprintf("%q", read)
	}
	return strings.Join(reads, "\n")
}

func TestKeysArriveOneByOneAndTextInABurst(t *testing.T) {
	startShowReads(t, Options{}).
		Press("j", "j", "esc", "b", "esc", "esc", "alt+b").Type("the end of Łódź").Press("enter").Paste("a\rb").Send("\xc3").Send("\xb6").
		Sees(lines("j", "j", "\x1b", "b", "\x1b", "\x1b", "\x1bb", "the end of Łódź", "\r", "\x1b[200~a\rb\x1b[201~", "\xc3", "\xb6"))
}

func TestKeysAreThoseOfXterm(t *testing.T) {
	for key, want := range map[string]string{
		"tab": "\t", "shift+tab": "\x1b[Z", "up": "\x1b[A", "shift+up": "\x1b[1;2A", "alt+down": "\x1b[1;3B", "ctrl+shift+end": "\x1b[1;6F",
		"ctrl+s": "\x13", "ctrl+_": "\x1f", "f1": "\x1bOP", "f12": "\x1b[24~", "pgdown": "\x1b[6~", "ctrl+pgup": "\x1b[5;5~",
		"backspace": "\x7f", "alt+enter": "\x1b\r", "space": " ", "+": "+", "alt++": "\x1b+", "ö": "ö",
	} {
		if got, known := encode(key); !known || got != want {
			t.Errorf("%s is %q", key, got)
		}
	}
	for _, key := range []string{"", "return", "ctrl+enter", "ctrl+1", "shift+a", "alt+"} {
		if got, known := encode(key); known {
			t.Errorf("%q is %q", key, got)
		}
	}
}

func TestQueriesAreAnsweredUnlessSilent(t *testing.T) {
	startShowReads(t, Options{}).Press("?").Sees(lines("\x1b[2;1R"))
	startShowReads(t, Options{Silent: true}).Press("?").Sees("asked").Press("x").Sees("asked\n" + lines("x"))
}

func TestAProgramFromStartToEnd(t *testing.T) {
	tt := startShowReads(t, Options{}).Resize(100, 30).Sees("size 100x30")
	if tt.Restored() {
		t.Error("restored while running")
	}
	code := tt.Press("q").Lacks("ready").Wait()
	if code != 3 || !tt.Restored() || tt.Screen() != "goodbye" || !strings.HasPrefix(tt.Output(), "\x1b[?1049h") {
		t.Errorf("exit code %d, restored %v, screen %q, output %q", code, tt.Restored(), tt.Screen(), tt.Output())
	}
}

func TestRestoredNoticesEachThingLeftBehind(t *testing.T) {
	for script, want := range map[string]bool{
		"true": true, `printf '\033[?1049h'`: false, `printf '\033[?25l'`: false, `printf '\033[?2004h'`: false, "stty -echo": false,
	} {
		if tt := Start(t, Options{}, "sh", "-c", script); tt.Wait() != 0 || tt.Restored() != want {
			t.Errorf("%s: exit code %d, restored %v", script, tt.Wait(), tt.Restored())
		}
	}
}

func TestSurroundings(t *testing.T) {
	t.Setenv("INHERITED", "leaked")
	dir := t.TempDir()
	Start(t, Options{Width: 300, Height: 5, Env: []string{"GIVEN=yes"}, Dir: dir}, "sh", "-c", `echo "$TERM $GIVEN [$INHERITED]"; stty size; pwd`).
		Sees("xterm-256color yes []", "5 300", dir)
}

func TestSignalsAndDroppedLines(t *testing.T) {
	if code := startShowReads(t, Options{}).Signal(syscall.SIGTERM).Wait(); code != 128+int(syscall.SIGTERM) {
		t.Errorf("after SIGTERM: %d", code)
	}
	if code := Start(t, Options{}, "sh", "-c", "echo ready; exec sleep 60").Sees("ready").HangUp().Wait(); code != 128+int(syscall.SIGHUP) {
		t.Errorf("after a hang-up: %d", code)
	}
}

func TestTheProgramEndsWithTheTest(t *testing.T) {
	var id int
	t.Run("left running", func(t *testing.T) {
		id = Start(t, Options{}, "sh", "-c", "trap '' HUP TERM; echo ready; exec sleep 600").Sees("ready").command.Process.Pid
	})
	if err := unix.Kill(id, 0); !errors.Is(err, unix.ESRCH) {
		t.Errorf("process %d is still there: %v", id, err)
	}
}

// failing records a test's failure instead of reporting it.
type failing struct {
	testing.TB
	message chan string
}

func (f failing) Fatalf(format string, args ...any) {
	f.message <- fmt.Sprintf(format, args...)
	runtime.Goexit()
}

func TestFailuresShowTheScreen(t *testing.T) {
	for want, step := range map[string]func(*Terminal){
		"lacks [\"absent\"]\n| ready":    func(tt *Terminal) { tt.Sees("ready", "absent") },
		"still shows \"ready\"\n| ready": func(tt *Terminal) { tt.Lacks("ready") },
		"did not end\n| ready":           func(tt *Terminal) { tt.Wait() },
		"no key \"return\"\n| ready":     func(tt *Terminal) { tt.Press("return") },
		"exit status 3)\n| goodbye":      func(tt *Terminal) { tt.patience = time.Hour; tt.Press("q").Sees("absent") },
	} {
		f := failing{t, make(chan string, 1)}
		tt := startShowReads(t, Options{})
		tt.t, tt.patience = f, 20*time.Millisecond
		go func() {
			step(tt)
			f.message <- "no failure"
		}()
		if got := <-f.message; !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
