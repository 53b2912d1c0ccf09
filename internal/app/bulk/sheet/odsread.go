package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

const (
	odsContent  = "content.xml"
	odsManifest = "meta-inf/manifest.xml"
	// odsSheetDepth is that of document-content, body, spreadsheet, table.
	odsSheetDepth = 4
	// rowCost is what a row counts as against the limits, apart from its cells.
	rowCost = 64
)

// odsReader goes through content.xml once. That holds all the sheets, so their names are known only at its end.
type odsReader struct {
	name     string
	fileSize int64
	part     *xmlPart
	notes    []string

	sheets        []worksheet
	hiddenStyles  map[string]bool
	indexBytes    int
	isSpreadsheet bool
	chosen        string

	inSheet bool
	merged  string // the sheet's first merged cells
	ahead   []Row  // read to see whether the sheet has data
	number  int
	width   int
	last    Row
	repeats int   // how many more times last is to come
	spent   int64 // bytes given out
	copied  int64 // those of them that are repeats of a row
	buffer  []byte
}

func (b *workbook) isOpenDocument() bool {
	return b.files[odsContent] != nil || b.files[odsManifest] != nil
}

func (b *workbook) isEncrypted() (found bool, err error) {
	if b.files[odsManifest] == nil {
		return false, nil
	}
	err = b.walk(odsManifest, MaxIndexBytes, func(_ *xmlPart, element xml.StartElement) error {
		found = found || element.Name.Local == "encryption-data"
		return nil
	})
	return found, err
}

func openODS(book *workbook, fileSize int64, name string, options Options) (Reader, error) {
	isEncrypted, err := book.isEncrypted()
	if err != nil {
		return nil, damaged(name, err)
	}
	if isEncrypted {
		return nil, refusal(name, "an OpenDocument file with a password")
	}
	r := &odsReader{name: name, fileSize: fileSize, hiddenStyles: map[string]bool{}}
	if r.part, err = book.open(odsContent, MaxUnpackedBytes); err != nil {
		return nil, damaged(name, err)
	}
	if err := r.choose(options.Sheet); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

func (r *odsReader) Notes() []string {
	notes := slices.Clone(r.notes)
	if r.merged != "" {
		notes = append(notes, mergedNote(r.merged))
	}
	return notes
}

func (r *odsReader) Close() error {
	if r.part != nil {
		r.part.close()
		r.part = nil
	}
	return nil
}

func (r *odsReader) Next() (Row, error) {
	if len(r.ahead) > 0 {
		row := r.ahead[0]
		r.ahead = r.ahead[1:]
		return row, nil
	}
	row, err := r.read()
	if errors.Is(err, io.EOF) && r.part != nil {
		err = r.finish()
	}
	return row, err
}

// finish reads to the very end, where the checksum is tested, and then gives io.EOF.
func (r *odsReader) finish() error {
	for more := true; more; {
		var err error
		if _, more, err = r.nextSheet(); err != nil {
			return err
		}
	}
	if r.chosen != "" && len(r.sheets) > 1 {
		r.notes = append(r.notes, oneSheetNote(r.chosen, r.sheets))
	}
	_ = r.Close()
	return io.EOF
}

// choose stops in the sheet that is wanted, or else in the first visible one with a table, or else keeps the first with anything.
func (r *odsReader) choose(wanted string) error {
	var cover []Row
	for {
		sheet, found, err := r.nextSheet()
		switch {
		case err != nil:
			return err
		case !found:
			r.ahead, r.merged = cover, ""
			return r.whyNone(wanted)
		case wanted != "" && strings.EqualFold(sheet.name, wanted):
			return nil
		case wanted != "" || sheet.hidden:
			continue
		}
		if err := r.readAhead(); err != nil {
			return err
		}
		if isTable(r.ahead) {
			r.chosen = sheet.name
			return nil
		}
		if len(cover) == 0 {
			cover, r.chosen = r.ahead, sheet.name
		}
	}
}

// whyNone is nil if there is a cover to read, or simply nothing.
func (r *odsReader) whyNone(wanted string) error {
	switch {
	case !r.isSpreadsheet:
		return refusal(r.name, "an OpenDocument file that is no spreadsheet")
	case wanted != "":
		return noSuchSheet(r.name, wanted, r.sheets)
	case len(r.ahead) == 0 && slices.ContainsFunc(r.sheets, func(sheet worksheet) bool { return sheet.hidden }):
		return noVisibleSheet(r.name, r.sheets)
	}
	return nil
}

func (r *odsReader) readAhead() error {
	r.ahead, r.merged = nil, ""
	for !isTable(r.ahead) {
		row, err := r.read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		r.ahead = append(r.ahead, row)
	}
	return nil
}

// nextSheet notes on its way the styles that hide a sheet.
func (r *odsReader) nextSheet() (sheet worksheet, found bool, err error) {
	style := ""
	for r.inSheet = false; !r.inSheet; {
		element, ok, err := r.part.next(0)
		if err != nil {
			return sheet, false, damaged(r.name, err)
		}
		switch local := element.Name.Local; {
		case !ok:
			return sheet, false, nil
		case local == "style":
			style = attribute(element, "name")
		case local == "table-properties" && attribute(element, "display") == "false":
			r.hiddenStyles[style] = true
			r.indexBytes += rowCost + len(style)
		case local == "spreadsheet" && r.part.depth == odsSheetDepth-1:
			r.isSpreadsheet = true
		case local == "table" && r.part.depth == odsSheetDepth && r.isSpreadsheet:
			sheet = worksheet{name: attribute(element, "name"), hidden: r.hiddenStyles[attribute(element, "style-name")]}
			r.sheets, r.inSheet, r.number = append(r.sheets, sheet), true, 0
			r.indexBytes += rowCost + len(sheet.name)
		}
		if r.indexBytes > MaxIndexBytes {
			return sheet, false, fmt.Errorf("%s: its list of sheets is over the limit of %d MB; save the sheet as CSV", r.name, MaxIndexBytes>>20)
		}
	}
	return sheet, true, nil
}

// read gives io.EOF at the end of the sheet.
func (r *odsReader) read() (Row, error) {
	for r.repeats == 0 && r.inSheet && r.part != nil {
		element, ok, err := r.part.next(odsSheetDepth)
		switch {
		case err == nil && !ok:
			r.inSheet = false
		case err == nil && element.Name.Local == "shapes":
			err = r.part.skip() // a drawing may hold a table of its own
		case err == nil && element.Name.Local == "table-row":
			err = r.row(element)
		}
		if err != nil {
			return Row{}, damaged(fmt.Sprintf("%s, row %d", r.name, r.number+1), err)
		}
	}
	if r.repeats == 0 {
		return Row{}, io.EOF
	}
	r.repeats--
	r.number++
	row := r.last
	row.Number = r.number
	if r.repeats > 0 {
		row.Cells = slices.Clone(row.Cells)
	}
	return row, nil
}

// row sets last and repeats, or only counts a row that is empty.
func (r *odsReader) row(element xml.StartElement) error {
	times, err := count(element, "number-rows-repeated")
	if err != nil {
		return err
	}
	row, size, err := r.cells()
	if err != nil {
		return err
	}
	if len(row.Cells) == 0 && row.Err == nil {
		r.number += times
		return nil
	}
	cost := int64(rowCost + size + 8*len(row.Cells))
	r.spent += cost * int64(times)
	r.copied += cost * int64(times-1)
	switch {
	case r.copied > MaxRowBytes && r.copied/MaxPackingRatio > r.fileSize:
		return errPacked
	case r.spent > MaxUnpackedBytes:
		return errUnpacked
	}
	r.last, r.repeats, r.width = row, times, len(row.Cells)
	return nil
}

// cells ends with the last that is not empty.
func (r *odsReader) cells() (row Row, size int, err error) {
	next := 0
	err = r.part.each(func(element xml.StartElement) error {
		times, err := count(element, "number-columns-repeated")
		if err != nil {
			return err
		}
		column := next
		next = min(next+times, MaxColumns+1)
		if element.Name.Local != "table-cell" {
			return r.part.skip() // it is covered by a merged cell
		}
		r.noteMerging(element, column)
		stored, err := r.stored(element)
		if err != nil {
			return fmt.Errorf("column %s: %w", ColumnName(column), err)
		}
		cell, err := stored.cell()
		if err != nil && row.Err == nil {
			row.Err = damagedCell(column, err)
		}
		size += (next - column) * (len(cell.Text) + len(cell.Shown))
		switch {
		case cell.Text == "":
			return nil
		case next > MaxColumns:
			return errManyColumns
		case size > MaxRowBytes:
			return errLongRow
		}
		for ; column < next; column++ {
			row.place(column, cell, r.width)
		}
		return nil
	})
	return row, size, err
}

func (r *odsReader) noteMerging(cell xml.StartElement, column int) {
	columns, _ := count(cell, "number-columns-spanned")
	rows, _ := count(cell, "number-rows-spanned")
	if r.merged == "" && min(columns, rows) > 0 && max(columns, rows) > 1 {
		r.merged = fmt.Sprintf("%s%d:%s%d", ColumnName(column), r.number+1, ColumnName(column+columns-1), r.number+rows)
	}
}

// count reads an attribute that is 1 if it is left out.
func count(element xml.StartElement, name string) (int, error) {
	written := attribute(element, name)
	if written == "" {
		return 1, nil
	}
	n, err := strconv.ParseInt(written, 10, 31)
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%s is %.20q", name, written)
	}
	return int(n), nil
}
