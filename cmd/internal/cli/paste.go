package cli

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"golang.org/x/term"

	"kartotek/internal/fsutil"
)

// pasteSilence after a line break tells the end of a paste from a line break inside it.
const pasteSilence = 300 * time.Millisecond

// ReadPaste reads a secret of many lines without showing it: all of standard
// input, or on a terminal up to an enter after which nothing more comes.
func (s *Streams) ReadPaste(ctx context.Context, prompt string) (string, error) {
	if !IsTerminal(s.Stdin) {
		return fsutil.ReadText(s.Stdin, "standard input")
	}
	before, err := term.MakeRaw(int(s.Stdin.Fd()))
	if err != nil {
		return "", err
	}
	defer fmt.Fprintln(s.Stderr)
	defer term.Restore(int(s.Stdin.Fd()), before) //nolint:errcheck // it fails only if the terminal has gone
	fmt.Fprint(s.Stderr, prompt)

	chunks := make(chan []byte)
	go func() {
		defer close(chunks)
		for {
			chunk := make([]byte, 4096)
			n, err := s.Stdin.Read(chunk)
			if err != nil {
				return
			}
			chunks <- chunk[:n]
		}
	}()
	var pasted []byte
	for {
		var silence <-chan time.Time
		if len(bytes.TrimRight(pasted, "\r\n")) < len(pasted) {
			silence = time.After(pasteSilence)
		}
		select {
		case chunk, open := <-chunks:
			if !open || bytes.ContainsRune(chunk, '\x03') {
				return "", context.Canceled
			}
			pasted = append(pasted, chunk...)
		case <-silence:
			return string(bytes.ReplaceAll(pasted, []byte("\r"), []byte("\n"))), nil
		case <-ctx.Done():
			return "", ctx.Err()
		}
	}
}
