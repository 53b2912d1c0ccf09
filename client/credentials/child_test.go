//go:build unix

package credentials

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// children are small programs that the tests run in a process of their own,
// since a process has one terminal and keeps one bus.
var children = map[string]func(ctx context.Context, args []string){
	"keyring": useKeyring,
	"ask": func(ctx context.Context, args []string) {
		if len(args) > 0 {
			timeout, _ := time.ParseDuration(args[0])
			var cancel func()
			ctx, cancel = context.WithTimeout(ctx, timeout)
			defer cancel()
		}
		report(AskOnTerminal(ctx, "Password: "))
	},
	"command": func(ctx context.Context, args []string) {
		report((&Source{Command: args[0], Stderr: os.Stderr}).Secret(ctx))
	},
	"stdin": func(context.Context, []string) {
		input, err := io.ReadAll(os.Stdin)
		report(string(input), err)
	},
}

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && children[os.Args[1]] != nil {
		children[os.Args[1]](context.Background(), os.Args[2:])
		return
	}
	os.Exit(m.Run())
}

func report(secret string, err error) { fmt.Printf("%q %v\n", secret, err) }

// quickExit stops the race detector from lingering for a second in each child.
const quickExit = "GORACE=atexit_sleep_ms=0"

// runChild runs a child with no terminal and no environment but env.
func runChild(t *testing.T, env []string, args ...string) string {
	t.Helper()
	child := exec.CommandContext(t.Context(), os.Args[0], args...)
	child.Env, child.SysProcAttr = append([]string{quickExit}, env...), &syscall.SysProcAttr{Setsid: true}
	output, err := child.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return strings.TrimSpace(string(output))
}
