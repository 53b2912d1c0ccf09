package sheet

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"
)

// Widths stand before the rows in the file, so the first rows are held back and measured.
const (
	measuredRows          = 200
	narrowest, widest     = 10, 60
	measuredBytesAtMost   = 1 << 20
	plainStyle, boldStyle = 1, 3 // in xlsxStyles; the next of each has quotePrefix
)

type xlsxWriter struct {
	archive *zip.Writer
	out     *bufio.Writer // nil until the first rows are measured
	held    []byte
	widths  []int
	rows    int
	size    int64
	closed  bool
}

// NewXLSXWriter writes a workbook of one sheet in which every cell and column is text, under a bold, frozen header.
func NewXLSXWriter(w io.Writer) Writer {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	return &xlsxWriter{archive: archive}
}

func (w *xlsxWriter) Write(cells []string) error {
	if err := checkXLSX(w.rows+1, cells); err != nil {
		return err
	}
	rows := appendRow(w.held, w.rows+1, cells)
	size := w.size + int64(len(rows)-len(w.held))
	if size > MaxUnpackedBytes-measuredBytesAtMost {
		return &LimitError{w.rows + 1, 0, fmt.Sprintf("takes the workbook over the limit of %d GB unpacked; use CSV or JSON Lines", MaxUnpackedBytes>>30)}
	}
	w.rows, w.held, w.size = w.rows+1, rows, size
	if w.out == nil {
		w.measure(cells)
		if w.rows < measuredRows && len(w.held) < measuredBytesAtMost {
			return nil
		}
	}
	return w.release()
}

func checkXLSX(row int, cells []string) error {
	if row > MaxXLSXRows {
		return &LimitError{row, 0, fmt.Sprintf("is past the %d rows that XLSX holds; use CSV or JSON Lines", MaxXLSXRows)}
	}
	for column, cell := range cells {
		if len(cell) > MaxXLSXCellLength && excelLength(cell) > MaxXLSXCellLength {
			return &LimitError{row, column, fmt.Sprintf("has %d characters, and XLSX holds %d; use CSV or JSON Lines", excelLength(cell), MaxXLSXCellLength)}
		}
	}
	return checkReadable(row, cells)
}

func excelLength(s string) (length int) {
	for _, r := range s {
		length += utf16.RuneLen(r)
	}
	return length
}

func (w *xlsxWriter) measure(cells []string) {
	for i, cell := range cells {
		if i == len(w.widths) {
			w.widths = append(w.widths, narrowest)
		}
		w.widths[i] = min(widest, max(w.widths[i], utf8.RuneCountInString(cell)+2))
	}
}

func appendRow(out []byte, row int, cells []string) []byte {
	number := strconv.Itoa(row)
	out = append(append(append(out, `<row r="`...), number...), `">`...)
	for column, cell := range cells {
		style := plainStyle
		if row == 1 {
			style = boldStyle
		}
		if strings.HasPrefix(cell, "'") || hidesFormula(cell) {
			style++
		}
		out = append(appendColumnName(append(out, `<c r="`...), column), number...)
		out = strconv.AppendInt(append(out, `" s="`...), int64(style), 10)
		if cell == "" {
			out = append(out, `"/>`...)
			continue
		}
		out = append(out, `" t="inlineStr"><is><t`...)
		if strings.TrimSpace(cell) != cell || strings.ContainsAny(cell, "\t\r\n") || strings.Contains(cell, "  ") {
			out = append(out, ` xml:space="preserve"`...)
		}
		out = append(appendEscaped(append(out, '>'), cell), `</t></is></c>`...)
	}
	return append(out, `</row>`...)
}

// release writes the rows that are held, the first time after all that comes before them.
func (w *xlsxWriter) release() error {
	if w.out == nil {
		var part io.Writer
		for _, p := range slices.Concat(xlsxParts[:], []xlsxPart{{"xl/worksheets/sheet1.xml", w.sheetStart()}}) {
			var err error
			// A fixed date makes the same rows give the same file.
			if part, err = w.archive.CreateHeader(&zip.FileHeader{Name: p.name, Method: zip.Deflate, Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)}); err != nil {
				return err
			}
			if _, err := io.WriteString(part, xmlDeclaration+p.content); err != nil {
				return err
			}
		}
		w.out = bufio.NewWriterSize(part, 64<<10)
	}
	_, err := w.out.Write(w.held)
	w.held = w.held[:0]
	return err
}

func (w *xlsxWriter) sheetStart() string {
	var start strings.Builder
	start.WriteString(xlsxSheetStart + `<cols>`)
	for i, width := range w.widths {
		fmt.Fprintf(&start, `<col min="%d" max="%[1]d" width="%d" style="%d" customWidth="1"/>`, i+1, width, plainStyle)
	}
	// Columns that the user adds are text too.
	if len(w.widths) < MaxColumns {
		fmt.Fprintf(&start, `<col min="%d" max="%d" width="%d" style="%d"/>`, len(w.widths)+1, MaxColumns, narrowest, plainStyle)
	}
	return start.String() + `</cols><sheetData>`
}

func (w *xlsxWriter) Close() error {
	if w.closed {
		return nil
	}
	w.closed = true
	w.held = append(w.held, xlsxSheetEnd...)
	if err := w.release(); err != nil {
		return err
	}
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.archive.Close()
}
