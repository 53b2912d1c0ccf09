// Package ris reads RIS, the tagged format that reference managers and databases export.
package ris

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// field is a tag with its first line and those that continue it.
type field struct {
	tag     string
	lines   []string
	isTaken bool
}

// record is the fields from TY to ER.
type record struct {
	fields  []*field
	line    int
	size    int
	problem error
}

// tagged allows one space before the dash, as a file has once it has been through a web page.
var tagged = text.Pattern(`^([A-Z][A-Z0-9])[ \t\x{A0}]{1,3}-(?:[ \t\x{A0}]|$)`)

// Read streams the records of a file in UTF-8. Text between records, such as a database's heading, is skipped.
func Read(input io.Reader) iter.Seq2[biblio.Entry, error] {
	return func(yield func(biblio.Entry, error) bool) {
		if err := scan(input, func(r *record) bool { return yield(r.entry(), nil) }); err != nil {
			yield(biblio.Entry{}, err)
		}
	}
}

func scan(input io.Reader, yield func(*record) bool) error {
	rest, head, err := reading.Open(input)
	if err != nil {
		return err
	}
	lines := bufio.NewScanner(rest)
	lines.Buffer(nil, reading.MaxRecord)
	lines.Split(splitLines)
	var open *record
	isRIS, number, skipped := false, 0, 0
	for lines.Scan() {
		number++
		tag, value := cutTag(lines.Text())
		if open != nil && (tag == "TY" || tag == "ER") {
			if !yield(open) {
				return nil
			}
			open = nil
		}
		if open == nil && (tag == "TY" || isRIS && tag != "" && tag != "ER") {
			open, isRIS = &record{line: number}, true
		}
		if open != nil {
			open.add(tag, value, number)
			if open.size > reading.MaxRecord {
				return fmt.Errorf("line %d: %w", open.line, reading.ErrTooLarge)
			}
		} else if skipped += len(value) + 1; !isRIS && skipped > maxHeading {
			break
		}
	}
	switch err := lines.Err(); {
	case err != nil && !errors.Is(err, bufio.ErrTooLong):
		return err
	case !isRIS:
		return reading.NotFormat("RIS", head)
	case err != nil:
		return fmt.Errorf("line %d: %w", number+1, reading.ErrTooLarge)
	case open != nil:
		yield(open)
	}
	return nil
}

// maxHeading is how far into a file the first record may start.
const maxHeading = 64 << 10

// splitLines also ends a line at a lone carriage return.
func splitLines(data []byte, isLast bool) (int, []byte, error) {
	line, _, _ := bytes.Cut(data, []byte("\n"))
	if at := bytes.IndexByte(line, '\r'); at >= 0 && at+1 < len(line) {
		return at + 1, data[:at], nil
	}
	return bufio.ScanLines(data, isLast)
}

// cutTag gives no tag for a line that continues another.
func cutTag(line string) (tag, value string) {
	line = strings.TrimPrefix(line, "\uFEFF") // files that were joined have one each
	if bare := strings.TrimLeft(line, " \t"); strings.HasPrefix(bare, "TY  - ") {
		line = bare
	}
	if match := tagged().FindStringSubmatch(line); match != nil {
		return match[1], line[len(match[0]):]
	}
	return "", line
}

func (r *record) add(tag, value string, line int) {
	r.size += len(tag) + len(value) + 1
	if !utf8.ValidString(value) && r.problem == nil {
		r.problem = hint.With(fmt.Errorf("line %d is not in UTF-8", line), "save the file as UTF-8")
	}
	if tag != "" {
		r.fields = append(r.fields, &field{tag: tag})
	}
	last := r.fields[len(r.fields)-1]
	last.lines = reading.Add(last.lines, reading.Line(value))
}

func (r *record) entry() biblio.Entry {
	r.fields = slices.DeleteFunc(r.fields, func(f *field) bool { return f.lines == nil })
	if r.problem != nil {
		return biblio.Entry{Line: r.line, Problem: r.problem}
	}
	if !slices.ContainsFunc(r.fields, func(f *field) bool { return f.tag != "TY" }) {
		return biblio.Entry{Line: r.line, Problem: errors.New("the record is empty")}
	}
	return biblio.Entry{Line: r.line, Description: r.describe()}
}
