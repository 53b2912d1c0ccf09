package sheet

import (
	"bufio"
	"io"
	"strings"
)

const (
	byteOrderMark = "\ufeff"
	endOfFileMark = "\x1a" // Ctrl-Z, with which DOS programs end a file
)

// csvWriter stands in for encoding/csv, which changes line ends inside cells.
type csvWriter struct {
	out       *bufio.Writer
	separator rune
	special   string
	rows      int
	line      []byte
}

// NewCSVWriter writes UTF-8 with a byte order mark and CRLF, as Excel wants it. A separator of 0 is a comma.
func NewCSVWriter(w io.Writer, separator rune) Writer {
	if separator <= 0 {
		separator = ','
	}
	// Every likely separator is quoted, so that no program can mistake which is in use.
	return &csvWriter{out: bufio.NewWriterSize(w, 64<<10), separator: separator, special: "\"\r\n" + endOfFileMark + separators + string(separator)}
}

func (w *csvWriter) Write(cells []string) error {
	if err := checkReadable(w.rows+1, cells); err != nil {
		return err
	}
	line := w.line[:0]
	w.rows++
	if w.rows == 1 {
		line = append(line, byteOrderMark...)
	}
	for i, cell := range cells {
		if i > 0 {
			line = append(line, string(w.separator)...)
		}
		cell = guard(cell)
		if strings.ContainsAny(cell, w.special) || strings.TrimSpace(cell) != cell || (w.rows == 1 && i == 0 && misleadsAtStart(cell)) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		line = append(line, cell...)
	}
	line = append(line, "\r\n"...)
	w.line = line
	_, err := w.out.Write(line)
	return err
}

func (w *csvWriter) Close() error { return w.out.Flush() }

// misleadsAtStart reports whether a file that started with the cell would be taken for something else.
func misleadsAtStart(cell string) bool {
	return strings.HasPrefix(strings.ToLower(cell), "sep=") || strings.HasPrefix(cell, "<") || strings.HasPrefix(cell, fence) || strings.HasPrefix(cell, byteOrderMark)
}
