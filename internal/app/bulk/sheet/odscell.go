package sheet

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/text"
)

// odsCell is a cell as the file has it. Unlike XLSX, that holds what is shown beside the value.
type odsCell struct {
	kind, value, formula, shown string
	isError, hasText            bool
}

var odsValueNames = map[string]string{
	"float": "value", "percentage": "value", "currency": "value",
	"date": "date-value", "time": "time-value", "boolean": "boolean-value", "string": "string-value",
}

func (r *odsReader) stored(element xml.StartElement) (odsCell, error) {
	c := odsCell{formula: attribute(element, "formula")}
	// LibreOffice adds a value-type of its own, which alone tells an error from a text.
	for _, a := range element.Attr {
		if a.Name.Local == "value-type" && a.Value == "error" {
			c.isError = true
		} else if a.Name.Local == "value-type" {
			c.kind = a.Value
		}
	}
	c.value = attribute(element, odsValueNames[c.kind])
	r.buffer = r.buffer[:0]
	err := r.part.each(func(element xml.StartElement) error {
		switch element.Name.Local {
		case "list", "list-item":
			return nil
		case "p", "h":
			if c.hasText {
				r.buffer = append(r.buffer, '\n')
			}
			c.hasText = true
			return r.paragraph()
		}
		return r.part.skip() // a comment or a drawing
	})
	c.shown = string(r.buffer)
	if len(c.value) > MaxCellBytes || len(c.formula) > MaxCellBytes {
		return c, errLongCell
	}
	return c, err
}

// paragraph adds to the buffer the text of the element just opened.
func (r *odsReader) paragraph() error {
	for depth := r.part.depth; r.part.depth >= depth; {
		token, err := r.part.token()
		switch token := token.(type) {
		case xml.CharData:
			r.buffer = append(r.buffer, token...)
		case xml.StartElement:
			err = r.inline(token)
		}
		if err != nil {
			return err
		}
		if len(r.buffer) > MaxCellBytes {
			return errLongCell
		}
	}
	return nil
}

func (r *odsReader) inline(element xml.StartElement) error {
	switch element.Name.Local {
	case "s":
		spaces, err := count(element, "c")
		r.buffer = append(r.buffer, strings.Repeat(" ", min(spaces, MaxCellBytes+1))...)
		return err
	case "tab":
		r.buffer = append(r.buffer, '\t')
	case "line-break":
		r.buffer = append(r.buffer, '\n')
	case "annotation", "note", "ruby-text", "frame":
		return r.part.skip()
	}
	return nil
}

func (c odsCell) cell() (cell Cell, err error) {
	var isValid bool
	shown := strings.TrimSpace(c.shown)
	switch valueName := odsValueNames[c.kind]; {
	case c.isError:
		return Cell{Text: cmp.Or(shown, "#N/A"), Kind: Error}, nil
	case c.formula != "" && c.kind == "" && !c.hasText:
		return Cell{Text: strings.TrimPrefix(c.formula, "of:"), Kind: Error}, nil
	case valueName == "" || c.value == "":
		return Cell{Text: c.shown}, nil
	case c.kind == "string":
		cell, shown, isValid = Cell{Text: c.value}, c.shown, true
	case c.kind == "boolean":
		truth, err := strconv.ParseBool(c.value)
		cell, isValid = Cell{Text: strconv.FormatBool(truth), Kind: Boolean}, err == nil
	case c.kind == "date":
		cell, isValid = odsDate(c.value, shown)
	case c.kind == "time":
		cell, isValid = odsTime(c.value)
	default:
		cell, isValid = odsNumber(c.value, shown)
	}
	if !isValid {
		return Cell{}, fmt.Errorf("%.40q is no value of the type %.20q", c.value, c.kind)
	}
	if shown != cell.Text {
		cell.Shown = shown
	}
	return cell, nil
}

var (
	scientific = text.Pattern(`^-?\d+([.,]\d+)?E[-+]?\d+$`)
	isoValue   = text.Pattern(`^-?\d{4,5}-\d\d-\d\d`)
	isoShown   = text.Pattern(`^\d{4}(-\d\d){0,2}$`)
	// datePart is a year, a month or a day, which are also told apart in 18970304 and 970304.
	datePart = text.Pattern(`\b\d{4}\b|\d\d?|\pL+`)
	duration = text.Pattern(`^(-?)PT(\d+)H(\d\d?)M(\d\d?)(\.\d+)?S$`)
)

func odsNumber(value, shown string) (Cell, bool) {
	number, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsInf(number, 0) || math.IsNaN(number) {
		return Cell{}, false
	}
	zeros := 0
	if digits := strings.TrimPrefix(shown, "-"); strings.HasPrefix(digits, "0") && strings.Trim(digits, "0123456789") == "" {
		zeros = len(digits)
	}
	number = roundAsExcel(number)
	cell := plainNumberCell(number, zeros)
	if cell.Doubt == "" && number == math.Trunc(number) && strings.Contains(shown, "E") && scientific().MatchString(shown) {
		if kept, _ := strconv.ParseFloat(strings.Replace(shown, ",", ".", 1), 64); kept != number {
			cell.Doubt = doubtScientific
		}
	}
	return cell, true
}

// odsDate does not give a day that the cell does not show, since a spreadsheet makes one up for "March 1897".
func odsDate(value, shown string) (Cell, bool) {
	day := isoValue().FindString(value)
	switch {
	case day == "":
		return Cell{}, false
	case isoShown().MatchString(shown) && (len(shown) == len(time.DateOnly) || strings.HasPrefix(day, shown)):
		value = shown // before 1582 it is in the Julian calendar, as it was typed, and the value is not
	case shown != "" && strings.HasSuffix(value, "-01") && len(datePart().FindAllString(shown, 3)) < 3:
		value = strings.TrimSuffix(day, "-01")
	}
	return Cell{Text: value, Kind: Date}, true
}

func odsTime(value string) (Cell, bool) {
	parts := duration().FindStringSubmatch(value)
	if parts == nil {
		return Cell{Text: value, Kind: Date}, strings.Contains(value, "P")
	}
	clock := fmt.Sprintf("%s%02s:%02s:%02s", parts[1], parts[2], parts[3], parts[4])
	return Cell{Text: clock + strings.TrimRight(parts[5], "0."), Kind: Date}, true
}
