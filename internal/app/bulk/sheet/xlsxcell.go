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

// storedCell is a cell as the file has it.
type storedCell struct {
	kind, style, value, formula  string
	hasValue, hasFormula, inline bool
}

func (r *xlsxReader) stored(element xml.StartElement) (storedCell, error) {
	c := storedCell{kind: attribute(element, "t"), style: attribute(element, "s")}
	err := r.part.each(func(element xml.StartElement) (err error) {
		switch element.Name.Local {
		case "is":
			r.buffer, err = r.part.richText(r.buffer[:0])
			c.value, c.inline = string(r.buffer), true
		case "v":
			if r.buffer, err = r.part.text(r.buffer[:0]); !c.inline {
				c.value, c.hasValue = string(r.buffer), true
			}
		case "f":
			r.buffer, err = r.part.text(r.buffer[:0])
			c.formula, c.hasFormula = string(r.buffer), true
		}
		return err
	})
	return c, err
}

func (b *workbook) cell(c storedCell) (Cell, error) {
	switch {
	case c.inline:
		return b.format(c.style).textCell(c.value), nil
	case c.hasValue && (c.kind == "str" || c.kind == "inlineStr"):
		return b.format(c.style).textCell(string(appendUnescaped(nil, c.value))), nil
	}
	value := strings.TrimSpace(c.value)
	switch {
	case value == "" && c.hasFormula:
		return Cell{Text: "=" + c.formula, Kind: Error}, nil
	case value == "":
		return Cell{}, nil
	}
	switch c.kind {
	case "e":
		return Cell{Text: value, Kind: Error}, nil
	case "s":
		if index, err := strconv.Atoi(value); err == nil {
			shared, err := b.strings.get(index)
			return b.format(c.style).textCell(shared), err
		}
	case "b":
		if truth, err := strconv.ParseBool(value); err == nil {
			word := strconv.FormatBool(truth)
			return Cell{Text: word, Kind: Boolean, Shown: strings.ToUpper(word)}, nil
		}
	case "d":
		return b.isoDateCell(value, b.format(c.style)), nil
	case "", "n":
		if number, err := strconv.ParseFloat(value, 64); err == nil && !math.IsInf(number, 0) && !math.IsNaN(number) {
			return b.numberCell(number, b.format(c.style)), nil
		}
	}
	return Cell{}, fmt.Errorf("%.40q is no value of the type %.20q", value, c.kind)
}

func (b *workbook) format(style string) *numberFormat {
	if index, _ := strconv.Atoi(style); index >= 0 && index < len(b.formats) {
		return b.formats[index]
	}
	return generalFormat
}

func (b *workbook) numberCell(number float64, format *numberFormat) Cell {
	if date := format.date(number, b.date1904); date != "" {
		if b.date1904 && format.hasDate {
			number += start1904
		}
		return b.renderer.display(Cell{Text: date, Kind: Date}, number, format)
	}
	number = roundAsExcel(number)
	plain := plainNumberCell(number, format.zeros)
	cell := b.renderer.display(plain, number, format)
	cell.Doubt = cmp.Or(plain.Doubt, cell.Doubt)
	return cell
}

// plainNumberCell has at least zeros digits before the decimal point.
func plainNumberCell(number float64, zeros int) Cell {
	digits := strconv.FormatFloat(math.Abs(number), 'f', -1, 64)
	whole, _, _ := strings.Cut(digits, ".")
	// An id or a code is looked up by Text, so that has the leading zeros too.
	padding := strings.Repeat("0", max(0, zeros-len(whole)))
	cell := Cell{Text: text.If(number < 0, "-") + padding + digits, Kind: Number}
	if len(whole) > excelDigits {
		cell.Doubt = DoubtLongNumber
	}
	return cell
}

// isoDateCell is a date that is stored as text, as Strict Open XML has it.
func (b *workbook) isoDateCell(value string, format *numberFormat) Cell {
	for _, layout := range []string{"2006-01-02T15:04:05", time.DateOnly} {
		moment, err := time.Parse(layout, strings.TrimSuffix(value, "Z"))
		if err == nil && format.finest != notDate {
			return b.renderer.display(Cell{Text: format.iso(moment), Kind: Date}, serialOf(moment), format)
		}
	}
	return Cell{Text: value, Kind: Date}
}

// excelDigits is how many digits of a number Excel keeps.
const excelDigits = 15

func roundAsExcel(number float64) float64 {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(number, 'e', excelDigits-1, 64), 64)
	if err != nil {
		return number
	}
	return rounded
}
