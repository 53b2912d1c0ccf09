package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"kartotek/internal/text"
)

// chunkSize is how much is read at a time, and so the sample that the separator is detected in.
const chunkSize = 256 << 10

const fence = "```"

var fenceLine = text.Pattern("^" + fence + `(?i:csv|tsv|text)?\r?\n`)

// csvReader stands in for encoding/csv, which changes line ends inside cells and cannot go on after an unclosed quote.
type csvReader struct {
	name      string
	in        io.Reader
	decoding  decoding
	separator []byte // empty for one column
	notes     []string
	buffer    []byte
	data      []byte // what is left of buffer
	ended     bool
	padded    bool // a space follows every separator
	fenced    bool
	number    int
	width     int
}

func openCSV(file *io.SectionReader, head []byte, name string, options Options) (Reader, error) {
	if strings.ContainsRune("\"\r\n", options.Separator) {
		return nil, fmt.Errorf("%q cannot separate cells; name a separator such as a comma, a semicolon or a tab", options.Separator)
	}
	in, decoded, err := decode(file, head, name, options.Encoding)
	if err != nil {
		return nil, err
	}
	r := &csvReader{name: name, in: in, decoding: decoded}
	if err := r.fill(); err != nil {
		return nil, err
	}
	r.skipFence()
	separator, length := declaredSeparator(r.data)
	r.data = r.data[length:]
	if options.Separator != 0 {
		separator = options.Separator
	}
	if separator == 0 {
		var doubtful bool
		separator, doubtful = detectSeparator(r.data)
		if doubtful {
			r.notes = append(r.notes, "read as one column")
		}
	}
	if separator != NoSeparator {
		r.separator = []byte(string(separator))
		r.padded = isPadded(r.data, string(separator))
		if r.padded {
			r.notes = append(r.notes, "read without the space that follows every separator")
		}
	}
	return r, nil
}

// skipFence passes over the first line of a table that was copied with its Markdown code fence.
func (r *csvReader) skipFence() {
	if opening := fenceLine().Find(r.data); opening != nil {
		r.data, r.fenced = r.data[len(opening):], true
		r.number++
	}
}

func (r *csvReader) Notes() []string { return append(r.decoding.notes(), r.notes...) }
func (r *csvReader) Close() error    { return nil }

// fill at least doubles what is in hand, so that parsing a long row afresh stays linear.
func (r *csvReader) fill() error {
	if size := min(max(chunkSize, 2*len(r.data)), MaxRowBytes+chunkSize); size > len(r.buffer) {
		r.buffer = make([]byte, size)
	}
	kept := copy(r.buffer, r.data)
	n, err := io.ReadFull(r.in, r.buffer[kept:])
	r.data = r.buffer[:kept+n]
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		r.ended, r.data = true, bytes.TrimRight(r.data, endOfFileMark)
	} else if err != nil {
		return fmt.Errorf("%s: %w", r.name, err)
	}
	return nil
}

func (r *csvReader) Next() (Row, error) {
	for !r.ended || len(r.data) > 0 {
		line := csvLine{data: r.data, separator: r.separator, padded: r.padded, cells: make([]Cell, 0, r.width)}
		line.parse()
		// The last bytes in hand may be half of a line end, of a doubled quote or of a separator.
		if !r.ended && (line.reached+utf8.UTFMax >= len(r.data)) && len(r.data) <= MaxRowBytes+utf8.UTFMax {
			if err := r.fill(); err != nil {
				return Row{}, err
			}
			continue
		}
		r.number++
		if line.at > MaxRowBytes {
			return Row{}, fmt.Errorf("%s, row %d: %w", r.name, r.number, errLongRow)
		}
		r.data, r.width = r.data[line.at:], len(line.cells)
		if r.fenced && len(line.cells) == 1 && line.cells[0].Text == fence {
			r.fenced = false
		} else if line.filled || line.err != nil {
			row := Row{Number: r.number, Cells: line.cells, Err: line.err}
			r.decoding.findExample(row)
			if line.hasBackslashes && !slices.Contains(r.notes, backslashNote) {
				r.notes = append(r.notes, backslashNote)
			}
			return row, nil
		}
	}
	return Row{}, io.EOF
}

// csvLine parses the row at the start of data.
type csvLine struct {
	data, separator []byte
	padded          bool
	at              int
	reached         int // how far it had to look
	cells           []Cell
	filled          bool
	hasBackslashes  bool
	err             error
}

func (l *csvLine) parse() {
	for {
		if !l.quoted() {
			end := l.cellEnd(l.at)
			l.filled = l.filled || len(bytes.Trim(l.data[l.at:end], " \t")) > 0
			l.add(string(l.data[l.at:end]))
			l.at = end
		}
		if !l.separatorAt(l.at) {
			break
		}
		l.at += len(l.separator)
		if l.padded && l.at < len(l.data) && l.data[l.at] == ' ' {
			l.at++
		}
	}
	if bytes.HasPrefix(l.data[l.at:], []byte("\r\n")) {
		l.at++
	}
	l.at = min(l.at+1, len(l.data))
	l.reached = max(l.reached, l.at)
}

// quoted takes a quoted cell, if one is next. A cell that only starts with a quotation is left to be read as it stands.
func (l *csvLine) quoted() bool {
	start := l.pastSpaces(l.at)
	if start == len(l.data) || l.data[start] != '"' {
		return false
	}
	end := closingQuote(l.data, start)
	if (end < 0 || !l.endsCell(l.pastSpaces(end+1))) && l.quotedWithBackslashes(start) {
		return true
	}
	if end < 0 {
		l.reached = len(l.data)
		l.unclosed()
		return false
	}
	after := l.pastSpaces(end + 1)
	l.reached = max(l.reached, after)
	if !l.endsCell(after) {
		if l.cellEnd(start) < end {
			l.unclosed()
		}
		return false
	}
	l.filled = l.filled || end > start+1
	l.add(strings.ReplaceAll(string(l.data[start+1:end]), `""`, `"`))
	l.at = after
	return true
}

// backslashQuoted is a cell on one line in which quotes are written \", as MySQL and PHP do.
var backslashQuoted = text.Pattern(`^"(?:[^"\\\r\n]|\\.)*"`)

const backslashNote = `read \" in a quoted cell as a quote; CSV would have it doubled`

var backslashEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

// quotedWithBackslashes takes a cell that is no CSV as it stands, but is whole when read in that way.
func (l *csvLine) quotedWithBackslashes(start int) bool {
	cell := backslashQuoted().Find(l.data[start:])
	after := l.pastSpaces(start + len(cell))
	if !bytes.Contains(cell, []byte(`\"`)) || !l.endsCell(after) {
		return false
	}
	l.add(backslashEscapes.Replace(string(cell[1 : len(cell)-1])))
	l.at, l.reached = after, max(l.reached, after)
	l.filled, l.hasBackslashes = true, true
	return true
}

func (l *csvLine) unclosed() {
	if l.err == nil {
		l.err = fmt.Errorf("the quote that opens column %s is not closed at the end of the cell; close it, and double any quote inside", ColumnName(len(l.cells)))
	}
}

func (l *csvLine) add(cell string) {
	if len(l.cells) == MaxColumns {
		l.err = errManyColumns
		return
	}
	cell = unguard(cell)
	if len(cell) > MaxCellBytes {
		cell, l.err = "", fmt.Errorf("column %s: %w", ColumnName(len(l.cells)), errLongCell)
	}
	if !utf8.ValidString(cell) {
		cell = strings.ToValidUTF8(cell, "\ufffd")
		if l.err == nil {
			l.err = fmt.Errorf("column %s is not UTF-8, which the file is read as; type the cell again, or name the file's encoding with --encoding", ColumnName(len(l.cells)))
		}
	}
	l.cells = append(l.cells, Cell{Text: cell})
}

func (l *csvLine) separatorAt(i int) bool {
	return len(l.separator) > 0 && i < len(l.data) && l.data[i] == l.separator[0] && bytes.HasPrefix(l.data[i:], l.separator)
}

func (l *csvLine) endsCell(i int) bool {
	return i == len(l.data) || l.data[i] == '\n' || l.data[i] == '\r' || l.separatorAt(i)
}

func (l *csvLine) cellEnd(i int) int {
	for !l.endsCell(i) {
		i++
	}
	return i
}

func (l *csvLine) pastSpaces(i int) int {
	for i < len(l.data) && l.data[i] == ' ' && !l.separatorAt(i) {
		i++
	}
	return i
}
