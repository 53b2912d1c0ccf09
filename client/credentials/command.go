package credentials

import (
	"context"
	"errors"
	"io"
	"os/exec"
	"strings"
	"time"

	"golang.org/x/term"

	"kartotek/client"
	"kartotek/internal/hint"
)

const (
	// commandTimeout leaves time to find a hardware key or type a passphrase.
	commandTimeout = 5 * time.Minute
	maxOutputBytes = 1 << 20
	// shellNotFound is a POSIX shell's exit code for a program that it cannot find.
	shellNotFound = 127
)

// runCommand returns the first line that a shell command prints. Its errors
// repeat neither the command nor its output, since both may hold the secret.
func runCommand(ctx context.Context, line string, stderr io.Writer, timeout time.Duration) (string, error) {
	limited, stop := context.WithTimeout(ctx, timeout)
	defer stop()
	output := cappedOutput{overflow: stop}
	command := shellCommand(limited, line)
	command.Stdout, command.Stderr = &output, stderr
	// An agent that the command started may keep the output open for hours.
	command.WaitDelay = 500 * time.Millisecond

	// GnuPG finds the terminal for its prompt by the name of standard input.
	if terminal := ownTerminal(); terminal != nil {
		command.Stdin = terminal
		if state, err := term.GetState(int(terminal.Fd())); err == nil {
			// A prompt that is cut short leaves echo off.
			defer func() { _ = term.Restore(int(terminal.Fd()), state) }()
		}
	}
	err := command.Run()

	secret, _, _ := strings.Cut(strings.TrimPrefix(output.text.String(), "\uFEFF"), "\n")
	secret = strings.TrimSuffix(secret, "\r")
	var exit *exec.ExitError
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case output.text.Len() > maxOutputBytes:
		return "", commandError("printed more than %d MB; make it print the secret on its first line", maxOutputBytes>>20)
	case limited.Err() != nil:
		return "", commandError("did not finish in time; run it in a shell to see what it waits for")
	case errors.As(err, &exit) && exit.ExitCode() == shellNotFound:
		return "", hint.With(commandError("names a program that was not found"), "install it, or correct it with %s", hint.Setting("secret_command=COMMAND"))
	case errors.As(err, &exit) && exit.Exited():
		return "", commandError("failed with exit code %d; run it in a shell to see why", exit.ExitCode())
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return "", commandError("could not run to its end; run it in a shell to see why")
	case secret == "":
		return "", commandError("printed no secret; make it print the secret on its first line")
	}
	return secret, nil
}

func commandError(format string, args ...any) error {
	return client.Errorf(client.ErrSignIn, "the profile's secret_command "+format, args...)
}

// cappedOutput stops a command that prints without end.
type cappedOutput struct {
	text     strings.Builder
	overflow func()
}

func (o *cappedOutput) Write(data []byte) (int, error) {
	o.text.Write(data)
	if o.text.Len() > maxOutputBytes {
		o.overflow()
		return 0, io.ErrShortWrite
	}
	return len(data), nil
}
