//go:build unix

package credentials

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"kartotek/internal/testing/terminal"
)

// onTerminal runs a shell script in which $0 runs the children.
func onTerminal(t *testing.T, script string) *terminal.Terminal {
	t.Helper()
	return terminal.Start(t, terminal.Options{Width: 200, Env: []string{quickExit}}, "sh", "-c", script, os.Args[0])
}

func endsRestored(t *testing.T, tt *terminal.Terminal) {
	t.Helper()
	if code := tt.Wait(); code != 0 || !tt.Restored() {
		t.Errorf("exit code %d, restored %v:\n%s", code, tt.Restored(), tt.Screen())
	}
}

func TestAskingShowsNothingAndLeavesPipedInputAlone(t *testing.T) {
	tt := onTerminal(t, `echo record | { "$0" ask; "$0" stdin; } | cat`).Sees("Password:").
		Type("wrong").Press("ctrl+u").Send("l\xc3").Send("\xb6sen ordå").Press("backspace", "enter")
	endsRestored(t, tt)
	if want := "Password: \r\n" + `"lösen ord" <nil>` + "\r\n" + `"record\n" <nil>` + "\r\n"; tt.Output() != want {
		t.Errorf("got %q", tt.Output())
	}
}

func TestEveryWayOutOfThePromptRestoresEcho(t *testing.T) {
	for name, c := range map[string]struct {
		leave func(*terminal.Terminal)
		want  string
	}{
		"ctrl+c":   {func(tt *terminal.Terminal) { tt.Type("half").Press("ctrl+c") }, `"" context canceled`},
		"SIGTERM":  {func(tt *terminal.Terminal) { tt.Signal(syscall.SIGTERM) }, `"" context canceled`},
		"ctrl+d":   {func(tt *terminal.Terminal) { tt.Press("ctrl+d") }, `"" no secret`},
		"enter":    {func(tt *terminal.Terminal) { tt.Press("enter") }, `"" no secret`},
		"paste":    {func(tt *terminal.Terminal) { tt.Paste("pasted").Press("enter") }, `"pasted" <nil>`},
		"too long": {func(tt *terminal.Terminal) { tt.Type(strings.Repeat("x", maxTyped+1) + "\r") }, `"" the secret is too long`},
	} {
		t.Run(name, func(t *testing.T) {
			tt := onTerminal(t, `exec "$0" ask`).Sees("Password:")
			c.leave(tt)
			endsRestored(t, tt.Sees(c.want))
		})
	}
	endsRestored(t, onTerminal(t, `exec "$0" ask 20ms`).Sees("deadline exceeded"))
}

func TestADroppedLineEndsThePrompt(t *testing.T) {
	if code := onTerminal(t, `exec "$0" ask`).Sees("Password:").HangUp().Wait(); code != 0 && code != 128+int(syscall.SIGHUP) {
		t.Errorf("exit code %d", code)
	}
}

func TestWithoutATerminalThereIsNoSecret(t *testing.T) {
	if got := runChild(t, nil, "ask"); got != `"" no secret` {
		t.Errorf("got %s", got)
	}
}
