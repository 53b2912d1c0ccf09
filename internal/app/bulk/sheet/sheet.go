// Package sheet reads and writes rows of text as CSV and XLSX, and reads ODS. It streams, and knows nothing of records.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// Kind is what a spreadsheet program took a cell to be. Every CSV cell is Text.
type Kind uint8

// The kinds of cell.
const (
	Text Kind = iota
	Number
	Date
	Boolean
	// Error is #N/A and its like, or a formula with no stored result, whose text is then the formula.
	Error
)

// Cell is one value, as text.
type Cell struct {
	Text string
	Kind Kind
	// Shown is what the spreadsheet displays for a number, date or boolean, where that is known and differs from Text.
	// A number in the General format has none, since how much of it shows depends on the width of its column.
	Shown string
	// Doubt ends a sentence about the cell, if what it displays cannot be known or has lost digits.
	Doubt string
}

// Row is one row of a file. It may have fewer or more cells than the header.
type Row struct {
	// Number counts from 1, as the user's spreadsheet shows it.
	Number int
	Cells  []Cell
	// Err says that this row alone is bad, and reading goes on. It does not repeat the row's number.
	Err error
}

// NoSeparator as Options.Separator reads each line as one cell.
const NoSeparator rune = -1

// Options overrule what Open would detect. Those of the other format are ignored.
type Options struct {
	Encoding  string
	Separator rune
	Sheet     string
}

// Reader gives the rows of a file in order.
type Reader interface {
	// Next gives io.EOF at the end. Wholly empty rows are skipped, but counted.
	Next() (Row, error)
	// Notes says what was assumed and the user should know. More may be added until Next gives io.EOF.
	Notes() []string
	// Close leaves the file that Open was given open.
	Close() error
}

// Writer takes rows in order, the header first. Close completes the file, and does not close what it is written to.
type Writer interface {
	Write(cells []string) error
	Close() error
}

// Open reads CSV, TSV, XLSX or ODS, told by content. The file is read from its start wherever its offset stands,
// so it can be opened again for a second pass. The name is for messages.
func Open(file *os.File, name string, options Options) (Reader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file; save the rows as a file, and name that", name)
	}
	return open(io.NewSectionReader(file, 0, info.Size()), name, options)
}

func open(file *io.SectionReader, name string, options Options) (Reader, error) {
	head := make([]byte, 4096)
	n, err := file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	head = head[:n]
	if what := foreignFormat(head); what != "" {
		return nil, refusal(name, what)
	}
	if bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return openZipped(file, name, options)
	}
	return openCSV(file, head, name, options)
}

func openZipped(file *io.SectionReader, name string, options Options) (Reader, error) {
	book, err := unpack(file, name)
	if err != nil {
		return nil, err
	}
	if book.isOpenDocument() {
		return openODS(book, file.Size(), name, options)
	}
	return openXLSX(book, name, options)
}

// foreignFormat names the kind of file that starts so, if it is one that cannot be read.
func foreignFormat(head []byte) string {
	lower := bytes.ToLower(bytes.TrimLeft(head, "\ufeff \r\n"))
	switch {
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return "an old Excel file (.xls) or a workbook with a password"
	case bytes.HasPrefix(head, []byte("%PDF-")):
		return "a PDF"
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return "packed with gzip"
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return "text in UTF-32"
	case bytes.HasPrefix(head, []byte(`{\rtf`)):
		return "a rich text document"
	case bytes.HasPrefix(lower, []byte("<?xml")):
		return "an XML document"
	case bytes.HasPrefix(lower, []byte("<!doctype html")), bytes.HasPrefix(lower, []byte("<html")):
		return "a web page"
	}
	return ""
}

func refusal(name, what string) error {
	return fmt.Errorf("%s is %s, which cannot be read; save the table as CSV UTF-8, or as a workbook (.xlsx or .ods) with no password", name, what)
}

// ColumnName is a column's name in a spreadsheet: A for 0, AA for 26.
func ColumnName(index int) string { return string(appendColumnName(nil, index)) }

func appendColumnName(out []byte, index int) []byte {
	if index >= 26 {
		out = appendColumnName(out, index/26-1)
	}
	return append(out, byte('A'+index%26))
}
