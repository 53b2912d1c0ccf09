package infer

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
)

const (
	// maxRowsAbove is how many rows of titles and remarks may stand above the header.
	maxRowsAbove = 20
	// rowsBelow is how many more are read to see how wide the table is.
	rowsBelow = 10
)

// findHeader also gives the rows that it has read past the header.
func findHeader(rows sheet.Reader, wanted int) (header sheet.Row, ahead []sheet.Row, warnings []string, err error) {
	for len(ahead) <= maxRowsAbove+rowsBelow {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return header, nil, nil, err
		}
		if row.Number >= wanted && (filledIn(row) > 0 || row.Err != nil) {
			ahead = append(ahead, row)
		}
	}
	at := 0
	switch {
	case wanted > 0 && (len(ahead) == 0 || ahead[0].Number != wanted):
		return header, nil, nil, fmt.Errorf("%w: row %d is empty", ErrNoHeader, wanted)
	case len(ahead) == 0:
		return header, nil, nil, fmt.Errorf("%w: the file is empty", ErrNoHeader)
	case wanted == 0:
		at = headerAmong(ahead)
	}
	if header = ahead[at]; header.Err != nil {
		return header, nil, nil, fmt.Errorf("row %d: %w", header.Number, header.Err)
	}
	if at > 0 {
		warnings = append(warnings, fmt.Sprintf("row %d is taken as the header, and the rows above it are skipped", header.Number))
	}
	if wanted == 0 && !isAllWords(header) && knownIn(header) == 0 {
		warnings = append(warnings, fmt.Sprintf("row %d is taken as the header, but looks like values; if it is a record, put a row of headings above it", header.Number))
	}
	return header, ahead[at+1:], warnings, nil
}

// headerAmong takes the first row that is about as wide as the table, unless there is good reason not to,
// since a record that stands above the chosen row is left out.
func headerAmong(rows []sheet.Row) int {
	widest := 0
	for _, row := range rows {
		widest = max(widest, filledIn(row))
	}
	last := min(len(rows)-1, maxRowsAbove)
	for at, row := range rows[:last+1] {
		filled, known := filledIn(row), knownIn(row)
		isWide := 5*filled >= 3*widest
		switch {
		case known >= 2 && 2*known > filled && !isAboveHeader(row, rows[at+1:]):
			return at
		case known == 1 && filled == 1 && widest <= 2:
			return at
		case isWide && !isAboveHeader(row, rows[at+1:]):
			return at
		}
	}
	return 0
}

// isAboveHeader tells a row such as "Exported:, 2024-05-01" or one that groups the columns.
func isAboveHeader(row sheet.Row, below []sheet.Row) bool {
	const reach = 5
	filled, known := filledIn(row), knownIn(row)
	for at, next := range below[:min(len(below), reach)] {
		if !isAllWords(next) || filledIn(next) < filled {
			continue
		}
		isWider, isSetOff := filledIn(next) > filled, next.Number > row.Number+at+1
		isRemark := !isAllWords(row) || isSetOff || strings.HasSuffix(headingOf(row.Cells[0]), ":")
		switch nextKnown := knownIn(next); {
		case nextKnown > known && nextKnown >= 2 && (isWider || known == 0):
			return true
		case nextKnown > known && (isSetOff || at == 0 && nextKnown == filledIn(next)):
			return true
		case known == 0 && isWider && isRemark:
			return true
		}
	}
	return false
}

func headingOf(cell sheet.Cell) string { return strings.TrimSpace(cmp.Or(cell.Shown, cell.Text)) }

func filledIn(row sheet.Row) (filled int) {
	for _, cell := range row.Cells {
		if !isBlank(cell.Text) {
			filled++
		}
	}
	return filled
}

// knownIn counts the usual headings.
func knownIn(row sheet.Row) (known int) {
	for _, cell := range row.Cells {
		if len(cell.Text) <= maxShort && senseOf(cell.Text) != unknown {
			known++
		}
	}
	return known
}

var figures = text.Pattern(`^[-+]?\d[-\d.,:/ ]*$`)

func isAllWords(row sheet.Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell sheet.Cell) bool { return cell.Kind != sheet.Text || figures().MatchString(cell.Text) })
}

func hasLetter(s string) bool { return strings.ContainsFunc(s, unicode.IsLetter) }
