package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"kartotek/client"
	"kartotek/client/credentials"
	"kartotek/internal/app/bulk"
	"kartotek/internal/formats"
	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/schema"
)

func (s *Streams) ReadLine(ctx context.Context) (string, error) {
	if s.lines == nil {
		s.lines = bufio.NewReader(s.Stdin)
	}
	lines := make(chan string, 1)
	go func() {
		line, _ := s.lines.ReadString('\n') // the end of input is an empty answer
		lines <- strings.TrimRight(line, "\r\n")
	}()
	select {
	case line := <-lines:
		return line, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// OpenInput opens a file, or standard input for "-", and gives its name for messages.
func (s *Streams) OpenInput(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		return io.NopCloser(s.Stdin), "standard input", nil
	}
	file, err := fsutil.Open(path)
	return file, path, err
}

// RecordFile is a file that has been read, but whose format depends on the record's type.
type RecordFile struct{ Name, Source string }

func (s *Streams) ReadRecordFile(path string) (RecordFile, error) {
	input, name, err := s.OpenInput(path)
	if err != nil {
		return RecordFile{}, err
	}
	defer input.Close()
	source, err := fsutil.ReadText(input, name)
	return RecordFile{name, source}, err
}

func (f RecordFile) Decode(recordType *schema.Type) (*record.Node, error) {
	content, err := formats.Decode(recordType, f.Source)
	if err != nil {
		return nil, WithCode(ExitInvalid, fmt.Errorf("%s %w", f.Name, err))
	}
	return content, nil
}

// AskForNewPassword asks twice on a terminal, and else takes the next line of standard input.
func AskForNewPassword(ctx context.Context, console *Streams) (chosen string, err error) {
	if !IsTerminal(console.Stdin) {
		chosen, err = console.ReadLine(ctx)
	} else if chosen, err = credentials.AskOnTerminal(ctx, "New password: "); err == nil {
		var again string
		if again, err = credentials.AskOnTerminal(ctx, "Once more: "); err == nil && again != chosen {
			return "", errors.New("the two differ, so nothing was changed; try again")
		}
	}
	if errors.Is(err, client.ErrNoSecret) || err == nil && chosen == "" {
		return "", client.Errorf(client.ErrSignIn, "no new password was given, so nothing was changed; type it in a terminal, or pipe it in on a line of its own")
	}
	return chosen, err
}

func ReadIDs(console *Streams, path string) ([]string, error) {
	if path == "" {
		return nil, nil
	}
	input, name, err := console.OpenInput(path)
	if err != nil {
		return nil, err
	}
	defer input.Close()
	return bulk.ReadIDs(input, name)
}
