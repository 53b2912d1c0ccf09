package sheet

import (
	"fmt"
	"strings"
)

// What is read, and so also what is written.
const (
	MaxCellBytes = 4 << 20
	MaxRowBytes  = 16 << 20
	MaxColumns   = 16384
	// MaxUnpackedBytes is the size of a workbook once unpacked. 100,000 rows of 20 columns take about a tenth of it.
	MaxUnpackedBytes = 2 << 30
	// MaxPackingRatio is how many times its own size a workbook may unpack to, once that is more than MaxRowBytes.
	// It takes a few bytes repeated without end, as in a zip bomb, to pass it.
	MaxPackingRatio = 300
	// MaxIndexBytes is the unpacked size of a workbook's styles, or of its list of sheets, which are kept in memory.
	MaxIndexBytes = 32 << 20
)

// What Excel can hold.
const (
	// MaxXLSXCellLength is in UTF-16 units, as Excel counts characters.
	MaxXLSXCellLength = 32767
	MaxXLSXRows       = 1 << 20
)

// tooLargeError is input that is sound, but more than can be read.
type tooLargeError string

func (e tooLargeError) Error() string { return string(e) }

var (
	errLongCell    = tooLargeError(fmt.Sprintf("a cell is over the limit of %d MB; use JSON Lines for such values", MaxCellBytes>>20))
	errLongRow     = tooLargeError(fmt.Sprintf("the row is over the limit of %d MB; use JSON Lines for such values", MaxRowBytes>>20))
	errManyColumns = tooLargeError(fmt.Sprintf("the row is over the limit of %d columns; remove some", MaxColumns))
	errPacked      = tooLargeError(fmt.Sprintf("the workbook unpacks to over %d times its size, as a zip bomb does; if it is sound, save the sheet as CSV", MaxPackingRatio))
	errUnpacked    = tooLargeError(fmt.Sprintf("the workbook is over the limit of %d GB unpacked; save the sheet as CSV", MaxUnpackedBytes>>30))
)

// LimitError is a cell that a Writer's format cannot hold. Nothing of its row was written.
type LimitError struct {
	// Row counts from 1, the header included, and Column from 0.
	Row, Column int
	// Reason is a clause about the cell, with the way out.
	Reason string
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("cell %s%d %s", ColumnName(e.Column), e.Row, e.Reason)
}

// checkReadable refuses to write a row that could not be read again. Quoting can double a cell.
func checkReadable(row int, cells []string) error {
	if len(cells) > MaxColumns {
		return &LimitError{row, MaxColumns, fmt.Sprintf("is past the %d columns of a spreadsheet; choose fewer columns, or use JSON Lines", MaxColumns)}
	}
	size := 0
	for column, cell := range cells {
		if len(cell) > MaxCellBytes {
			return &LimitError{row, column, fmt.Sprintf("is over the limit of %d MB; use JSON Lines", MaxCellBytes>>20)}
		}
		size += len(cell) + strings.Count(cell, `"`) + len(`"'",`)
		if size >= MaxRowBytes {
			return &LimitError{row, column, fmt.Sprintf("takes its row over the limit of %d MB; use JSON Lines", MaxRowBytes>>20)}
		}
	}
	return nil
}
