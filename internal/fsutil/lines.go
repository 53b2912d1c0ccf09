package fsutil

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"kartotek/internal/charset"
	"kartotek/internal/record"
)

// EachLine streams the lines that are not blank, numbered from 1, in the encodings that ReadText takes,
// for as long as visit returns true.
func EachLine(input io.Reader, name string, visit func(number int, line string) bool) error {
	lines := bufio.NewScanner(charset.NewReader(input))
	lines.Buffer(nil, record.MaxBytes)
	lines.Split(splitLines)
	for number := 1; lines.Scan(); number++ {
		if number == 1 && strings.Trim(lines.Text(), " \t\uFEFF") == "[" {
			return fmt.Errorf("%s is one JSON array, not a record a line; convert it, as with `jq -c '.[]'`", name)
		}
		if strings.Trim(lines.Text(), " \t\uFEFF") != "" && !visit(number, lines.Text()) {
			break
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("a line of %s is longer than the limit of %d MB", name, record.MaxBytes>>20)
	}
	if lines.Err() != nil {
		return fmt.Errorf("cannot read %s: %w", name, Cause(lines.Err()))
	}
	return nil
}

// splitLines is bufio.ScanLines that also ends a line at a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if at := bytes.IndexAny(data, "\r\n"); at >= 0 && at+1 < len(data) && data[at] == '\r' && data[at+1] != '\n' {
		return at + 1, data[:at], nil
	}
	return bufio.ScanLines(data, atEOF)
}
