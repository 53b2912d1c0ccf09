package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"kartotek/internal/text"
)

type xlsxReader struct {
	name   string
	book   *workbook
	part   *xmlPart
	notes  []string
	first  *Row // read to see whether the sheet has data
	number int
	width  int
	spent  int64 // bytes given out, which shared strings and far columns can make many more than the file holds
	buffer []byte
}

func openXLSX(file *io.SectionReader, name string, options Options) (Reader, error) {
	book, err := unpack(file, name)
	if err != nil {
		return nil, err
	}
	r := &xlsxReader{name: name, book: book}
	if err := r.choose(options.Sheet); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

func damaged(name string, cause error) error {
	if _, ok := errors.AsType[tooLargeError](cause); ok {
		return fmt.Errorf("%s: %w", name, cause)
	}
	return fmt.Errorf("%s is damaged (%w); save it again from the spreadsheet program, as XLSX or CSV", name, cause)
}

// choose opens the sheet that is wanted, or else the first visible one with data.
func (r *xlsxReader) choose(wanted string) error {
	var names []string
	tried, hidden := map[string]bool{}, false
	for _, sheet := range r.book.sheets {
		names, hidden = append(names, strconv.Quote(sheet.name)), hidden || sheet.hidden
		if (wanted == "" && sheet.hidden) || (wanted != "" && !strings.EqualFold(sheet.name, wanted)) || tried[partKey(sheet.path)] {
			continue
		}
		tried[partKey(sheet.path)] = true
		if err := r.start(sheet); err != nil {
			return err
		}
		if wanted != "" {
			return nil
		}
		if r.first != nil {
			if len(r.book.sheets) > 1 {
				r.notes = append(r.notes, fmt.Sprintf("read the sheet %q of %d", sheet.name, len(r.book.sheets)))
			}
			return nil
		}
	}
	switch {
	case len(names) == 0:
		return refusal(r.name, "an Office file with no worksheet")
	case wanted != "":
		return fmt.Errorf("%s has no sheet %q; it has %s", r.name, wanted, text.List(names, 10))
	case hidden:
		return fmt.Errorf("%s has no visible sheet with data; name one of %s", r.name, text.List(names, 10))
	}
	return nil
}

func (r *xlsxReader) start(sheet worksheet) (err error) {
	if r.part, err = r.book.open(sheet.path, MaxUnpackedBytes); err != nil {
		return damaged(r.name, err)
	}
	r.number = 0
	row, err := r.Next()
	if err == nil {
		r.first = &row
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func (r *xlsxReader) Notes() []string { return r.notes }

func (r *xlsxReader) Close() error {
	r.closePart()
	return r.book.strings.close()
}

func (r *xlsxReader) closePart() {
	if r.part != nil {
		r.part.close()
		r.part = nil
	}
}

func (r *xlsxReader) Next() (Row, error) {
	if first := r.first; first != nil {
		r.first = nil
		return *first, nil
	}
	// The part is read to its very end, where its checksum is tested.
	for r.part != nil {
		element, ok, err := r.part.next(0)
		if err != nil {
			return Row{}, damaged(r.name, err)
		}
		if !ok {
			r.closePart()
		} else if element.Name.Local == "row" && r.part.depth == 3 {
			row, err := r.row(element)
			if err != nil {
				return Row{}, damaged(fmt.Sprintf("%s, row %d", r.name, r.number), err)
			}
			if len(row.Cells) > 0 || row.Err != nil {
				return row, nil
			}
		}
	}
	return Row{}, io.EOF
}

// row ends with its last cell that is not empty.
func (r *xlsxReader) row(element xml.StartElement) (Row, error) {
	r.number++
	if n, err := strconv.ParseInt(attribute(element, "r"), 10, 31); err == nil && n > 0 {
		r.number = int(n)
	}
	row, column, size := Row{Number: r.number}, -1, 0
	err := r.part.each(func(element xml.StartElement) error {
		if element.Name.Local != "c" {
			return nil
		}
		if column = columnIndex(attribute(element, "r"), column+1); column >= MaxColumns {
			return errManyColumns
		}
		stored, err := r.stored(element)
		if err != nil {
			return err
		}
		cell, err := r.book.cell(stored)
		if err == nil && column < len(row.Cells) && row.Cells[column].Text != "" {
			err = errors.New("it is stored twice")
		}
		if err != nil && row.Err == nil {
			row.Err = fmt.Errorf("column %s is damaged (%w); type the cell again", ColumnName(column), err)
		}
		if size += len(cell.Text); size > MaxRowBytes {
			return errLongRow
		}
		if cell.Text != "" {
			r.place(&row, column, cell)
		}
		return nil
	})
	if r.spent += int64(size + 8*len(row.Cells)); err == nil && r.spent > MaxUnpackedBytes {
		err = errUnpacked
	}
	if row.Cells != nil {
		r.width = len(row.Cells)
	}
	return row, err
}

func (r *xlsxReader) place(row *Row, column int, cell Cell) {
	if row.Cells == nil {
		row.Cells = make([]Cell, 0, r.width)
	}
	if missing := column + 1 - len(row.Cells); missing > 0 {
		row.Cells = append(row.Cells, make([]Cell, missing)...)
	}
	row.Cells[column] = cell
}

// columnIndex reads the column of a reference such as AB12, which a cell may leave out.
func columnIndex(reference string, otherwise int) int {
	n := 0
	for _, letter := range reference {
		if letter < 'A' || letter > 'Z' || n > MaxColumns {
			break
		}
		n = n*26 + int(letter-'A') + 1
	}
	if n == 0 {
		return otherwise
	}
	return n - 1
}
