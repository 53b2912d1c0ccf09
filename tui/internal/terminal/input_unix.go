//go:build unix

package terminal

import (
	"errors"
	"io"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// terminalInput is still a file, so that Bubble Tea puts it in raw mode.
type terminalInput struct {
	*os.File
	stream KeyStream
}

func (t *terminalInput) Read(buffer []byte) (int, error) { return t.stream.Read(buffer) }

func NewInput(terminal *os.File, held *HeldText) io.Reader {
	descriptor := int(terminal.Fd())
	// select, because poll does not work on terminals in macOS.
	ready := func(wait time.Duration) bool {
		for {
			var readable unix.FdSet
			readable.Set(descriptor)
			timeout := unix.NsecToTimeval(wait.Nanoseconds())
			if n, err := unix.Select(descriptor+1, &readable, nil, nil, &timeout); !errors.Is(err, unix.EINTR) {
				return n > 0
			}
		}
	}
	return &terminalInput{File: terminal, stream: KeyStream{Source: terminal.Read, Ready: ready, Held: held}}
}
