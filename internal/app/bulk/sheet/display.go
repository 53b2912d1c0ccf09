package sheet

import (
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// The values of Cell.Doubt.
const (
	typeAgain       = "; format the cell as text, and type it again"
	DoubtLongNumber = "is a number of over 15 digits, and a spreadsheet keeps only the first 15" + typeAgain
	doubtScientific = "shows only the first digits of its number" + typeAgain
	doubtLocalDate  = "is a date, which each computer shows in its own way" + typeAgain
	doubtEarlyDate  = "is a date before March 1900, which each spreadsheet program shows in its own way" + typeAgain
	doubtFormat     = "has a number format that cannot be applied, so it may show something else" + typeAgain
)

// renderer applies number formats. Excelize does that only for a cell, so values pass through a workbook of one cell.
type renderer struct {
	book  *excelize.File
	style int
}

const scratchSheet, scratchCell = "Sheet1", "A1"

// display fills in a cell's Shown and Doubt. A date's number counts from 1900.
func (r *renderer) display(cell Cell, number float64, format *numberFormat) Cell {
	cell.Doubt = format.doubt
	switch {
	case format.finest != notDate && cell.Kind != Date, format.hasZeroSection && number == 0:
		cell.Doubt = doubtFormat
		return cell
	case format.hasDate && number < march1900:
		cell.Doubt = doubtEarlyDate
		return cell
	case format.code == "" && format.builtIn == 0:
		return cell
	}
	shown := r.render(number, format)
	// Excelize gives the bare number for a format that it cannot apply.
	isBare := shown == strconv.FormatFloat(number, 'f', -1, 64)
	if shown == "" || isBare && (format.isScientific || cell.Kind == Date && shown != cell.Text) {
		cell.Doubt = doubtFormat
		return cell
	}
	if format.omitsWholeZero && math.Abs(number) < 1 && strings.Contains(shown, "/") {
		shown = strings.Join(strings.Fields(strings.Replace(shown, "0 ", " ", 1)), "") // excelize writes the zero
	}
	if shown != cell.Text {
		cell.Shown = shown
	}
	if format.isScientific && number == math.Trunc(number) {
		if kept, _ := strconv.ParseFloat(shown, 64); kept != number {
			cell.Doubt = doubtScientific
		}
	}
	return cell
}

// render gives "" if it fails.
func (r *renderer) render(number float64, format *numberFormat) string {
	defer func() { _ = recover() }() // a malformed format must not end the import
	if r.book == nil && r.open() != nil {
		return ""
	}
	// One style is changed in place: NewStyle takes longer with each that it has made, and a workbook may have any number.
	custom := r.book.Styles.NumFmts.NumFmt[0]
	custom.FormatCode = format.code
	r.book.Styles.CellXfs.Xf[r.style].NumFmtID = &custom.NumFmtID
	if format.code == "" {
		r.book.Styles.CellXfs.Xf[r.style].NumFmtID = &format.builtIn
	}
	if r.book.SetCellFloat(scratchSheet, scratchCell, number, -1, 64) != nil {
		return ""
	}
	shown, _ := r.book.GetCellValue(scratchSheet, scratchCell)
	return strings.TrimSpace(shown) // formats pad with spaces to line up a column
}

// open makes a workbook that lives in memory only, and so needs no closing.
func (r *renderer) open() (err error) {
	r.book = excelize.NewFile()
	r.style, err = r.book.NewStyle(&excelize.Style{CustomNumFmt: new("0")})
	if err != nil {
		return err
	}
	return r.book.SetCellStyle(scratchSheet, scratchCell, scratchCell, r.style)
}
