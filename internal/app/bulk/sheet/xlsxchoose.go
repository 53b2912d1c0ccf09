package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/text"
)

// coverRows is how many lines of text, one cell each, may be a cover sheet and not a list.
const coverRows = 10

// isTable tells from a sheet's first rows that it is more than a cover.
func isTable(rows []Row) bool {
	return len(rows) > coverRows || (len(rows) > 1 && slices.ContainsFunc(rows, func(row Row) bool {
		first := slices.IndexFunc(row.Cells, func(cell Cell) bool { return cell.Text != "" })
		return first < len(row.Cells)-1
	}))
}

// choose opens the sheet that is wanted, or else the first visible one with a table, or else with anything.
func (r *xlsxReader) choose(wanted string) error {
	sheets := r.book.sheets
	if len(sheets) == 0 {
		return refusal(r.name, "an Office file with no worksheet")
	}
	if wanted != "" {
		for _, sheet := range sheets {
			if strings.EqualFold(sheet.name, wanted) {
				return r.start(sheet)
			}
		}
		return noSuchSheet(r.name, wanted, sheets)
	}
	return r.chooseVisible(sheets)
}

func (r *xlsxReader) chooseVisible(sheets []worksheet) error {
	var best *worksheet
	tried, hidden := map[string]bool{}, false
	for _, sheet := range sheets {
		hidden = hidden || sheet.hidden
		if sheet.hidden || tried[partKey(sheet.path)] {
			continue
		}
		tried[partKey(sheet.path)] = true
		if err := r.start(sheet); err != nil {
			return err
		}
		if isTable(r.ahead) {
			best = &sheet
			break
		}
		if best == nil && len(r.ahead) > 0 {
			best = &sheet
		}
	}
	switch {
	case best == nil && hidden:
		return noVisibleSheet(r.name, sheets)
	case best == nil:
		return nil
	case !isTable(r.ahead):
		if err := r.start(*best); err != nil {
			return err
		}
	}
	if len(sheets) > 1 {
		r.notes = append(r.notes, oneSheetNote(best.name, sheets))
	}
	return nil
}

func noSuchSheet(name, wanted string, sheets []worksheet) error {
	return fmt.Errorf("%s has no sheet %q; it has %s", name, wanted, sheetNames(sheets))
}

func noVisibleSheet(name string, sheets []worksheet) error {
	return fmt.Errorf("%s has no visible sheet with data; name one of %s", name, sheetNames(sheets))
}

func oneSheetNote(chosen string, sheets []worksheet) string {
	return fmt.Sprintf("read only the sheet %q; the workbook has %s", chosen, sheetNames(sheets))
}

func sheetNames(sheets []worksheet) string {
	var names []string
	for _, sheet := range sheets {
		names = append(names, strconv.Quote(sheet.name))
	}
	return text.List(names, 10)
}

func (r *xlsxReader) start(sheet worksheet) (err error) {
	if r.part, err = r.book.open(sheet.path, MaxUnpackedBytes); err != nil {
		return damaged(r.name, err)
	}
	r.number, r.ahead, r.notes, r.merged = 0, nil, nil, false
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
