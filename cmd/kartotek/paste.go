package main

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

// readPaste reads a secret of many lines without showing it: all of standard
// input, or on a terminal up to an enter after which nothing more comes.
func (s *streams) readPaste(ctx context.Context, prompt string) (string, error) {
	if !isTerminal(s.stdin) {
		return fsutil.ReadText(s.stdin, "standard input")
	}
	before, err := term.MakeRaw(int(s.stdin.Fd()))
	if err != nil {
		return "", err
	}
	defer fmt.Fprintln(s.stderr)
	defer term.Restore(int(s.stdin.Fd()), before) //nolint:errcheck // it fails only if the terminal has gone
	fmt.Fprint(s.stderr, prompt)

	chunks := make(chan []byte)
	go func() {
		defer close(chunks)
		for {
			chunk := make([]byte, 4096)
			n, err := s.stdin.Read(chunk)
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
