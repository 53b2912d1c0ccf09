//go:build unix

package credentials

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

const terminalInput, terminalOutput = "/dev/tty", "/dev/tty"

// shellCommand stays in our process group, because only that may read the terminal.
func shellCommand(ctx context.Context, line string) *exec.Cmd {
	command := exec.CommandContext(ctx, "/bin/sh", "-c", line)
	command.Cancel = func() error { return command.Process.Signal(unix.SIGTERM) }
	return command
}

// ownTerminal is one of the standard streams, or nil. /dev/tty would not do:
// that name means nothing to an agent in another session.
func ownTerminal() *os.File {
	for _, stream := range []*os.File{os.Stdin, os.Stderr, os.Stdout} {
		if term.IsTerminal(int(stream.Fd())) {
			return stream
		}
	}
	return nil
}

// keyWaiting uses select, since macOS cannot poll /dev/tty. A failure is left for the read to report.
func keyWaiting(input *os.File, timeout time.Duration) bool {
	var readable unix.FdSet
	descriptor, interval := int(input.Fd()), unix.NsecToTimeval(timeout.Nanoseconds())
	if descriptor >= unix.FD_SETSIZE {
		return true
	}
	readable.Set(descriptor)
	n, err := unix.Select(descriptor+1, &readable, nil, nil, &interval)
	return n != 0 && !errors.Is(err, unix.EINTR)
}
