package credentials

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"kartotek/client"
	"kartotek/internal/text"
)

const (
	ctrlC = 3
	// maxTyped is where the line editor starts to drop characters.
	maxTyped = 4096
)

// AskOnTerminal reads a secret without echo from the controlling terminal, so it
// works while standard input is piped. It gives client.ErrNoSecret when there is
// no terminal or no answer, and context.Canceled for ctrl+c.
func AskOnTerminal(ctx context.Context, prompt string) (string, error) {
	input, err := os.OpenFile(terminalInput, os.O_RDWR, 0)
	if err != nil {
		return "", client.ErrNoSecret
	}
	defer input.Close()
	output, err := os.OpenFile(terminalOutput, os.O_WRONLY, 0)
	if err != nil {
		return "", client.ErrNoSecret
	}
	defer output.Close()

	// A signal must not end the process while echo is off.
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	state, err := term.MakeRaw(int(input.Fd()))
	if err != nil {
		return "", client.ErrNoSecret
	}
	defer func() { _ = term.Restore(int(input.Fd()), state) }()

	fmt.Fprint(output, text.Visible(prompt))
	defer fmt.Fprint(output, "\r\n")
	secret, err := term.NewTerminal(keyboard{ctx, input, io.Discard}, "").ReadPassword("")
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return "", err
	case secret == "":
		return "", client.ErrNoSecret
	case utf8.RuneCountInString(secret) >= maxTyped:
		return "", client.Errorf(client.ErrSignIn, "the secret is too long for the prompt; set KARTOTEK_SECRET, or give the profile a secret_command")
	}
	return secret, nil
}

// keyboard reads only when a key is waiting, so that a cancelled prompt leaves
// no read behind to take the next one.
type keyboard struct {
	ctx   context.Context
	input *os.File
	io.Writer
}

func (k keyboard) Read(buffer []byte) (int, error) {
	for k.ctx.Err() == nil {
		if !keyWaiting(k.input, 50*time.Millisecond) {
			continue
		}
		n, err := k.input.Read(buffer)
		if bytes.IndexByte(buffer[:n], ctrlC) >= 0 {
			return 0, context.Canceled
		}
		return n, err
	}
	return 0, k.ctx.Err()
}
