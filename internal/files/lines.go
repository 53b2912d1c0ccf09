package files

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"kartotek/internal/record"
)

// EachLine streams the lines that are not blank, numbered from 1, in the encodings that ReadText takes.
func EachLine(input io.Reader, name string, visit func(number int, line string)) error {
	buffered := bufio.NewReader(input)
	start, _ := buffered.Peek(2) // a read error comes again below
	if input = buffered; wideEncoding(start) != nil {
		input = wideEncoding(start).NewDecoder().Reader(buffered)
	}
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, record.MaxBytes)
	for number := 1; lines.Scan(); number++ {
		if strings.Trim(lines.Text(), " \t\r\uFEFF") != "" {
			visit(number, lines.Text())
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
