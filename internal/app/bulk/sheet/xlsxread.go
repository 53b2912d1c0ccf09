package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
)

type xlsxReader struct {
	name   string
	book   *workbook
	part   *xmlPart
	notes  []string
	ahead  []Row // read to see whether the sheet has data
	merged bool  // there is a note about merged cells
	number int
	width  int
	spent  int64 // bytes given out, which shared strings and far columns can make many more than the file holds
	buffer []byte
}

func openXLSX(book *workbook, name string, options Options) (Reader, error) {
	if err := book.load(); err != nil {
		_ = book.strings.close()
		return nil, damaged(name, err)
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

func mergedNote(example string) string {
	return fmt.Sprintf("of merged cells, such as %.30s, the first holds the value and the others are read as empty", example)
}

func damagedCell(column int, cause error) error {
	return fmt.Errorf("column %s is damaged (%w); type the cell again", ColumnName(column), cause)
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
	if len(r.ahead) == 0 {
		return r.read()
	}
	row := r.ahead[0]
	r.ahead = r.ahead[1:]
	return row, nil
}

func (r *xlsxReader) read() (Row, error) {
	// The part is read to its very end, where its checksum is tested.
	for r.part != nil {
		element, ok, err := r.part.next(0)
		if err != nil {
			return Row{}, damaged(r.name, err)
		}
		switch {
		case !ok:
			r.closePart()
		case element.Name.Local == "mergeCell" && !r.merged:
			r.merged = true
			r.notes = append(r.notes, mergedNote(attribute(element, "ref")))
		case element.Name.Local == "row" && r.part.depth == 3:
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
		column = columnIndex(attribute(element, "r"), column+1)
		if column >= MaxColumns {
			return errManyColumns
		}
		stored, err := r.stored(element)
		if err != nil {
			return fmt.Errorf("column %s: %w", ColumnName(column), err)
		}
		cell, err := r.book.cell(stored)
		if err == nil && column < len(row.Cells) && row.Cells[column].Text != "" {
			err = errors.New("it is stored twice")
		}
		if err != nil && row.Err == nil {
			row.Err = damagedCell(column, err)
		}
		size += len(cell.Text) + len(cell.Shown)
		if size > MaxRowBytes {
			return errLongRow
		}
		if cell.Text != "" {
			row.place(column, cell, r.width)
		}
		return nil
	})
	r.spent += int64(size + 8*len(row.Cells))
	if err == nil && r.spent > MaxUnpackedBytes {
		err = errUnpacked
	}
	if row.Cells != nil {
		r.width = len(row.Cells)
	}
	return row, err
}

// place makes room for as many cells as the row is likely to have.
func (row *Row) place(column int, cell Cell, likely int) {
	if row.Cells == nil {
		row.Cells = make([]Cell, 0, likely)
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
