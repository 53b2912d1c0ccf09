package sheet

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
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
		return Cell{Text: c.value}, nil
	case c.hasValue && (c.kind == "str" || c.kind == "inlineStr"):
		return Cell{Text: string(appendUnescaped(nil, c.value))}, nil
	}
	value := strings.TrimSpace(c.value)
	switch {
	case value == "" && c.hasFormula:
		return Cell{"=" + c.formula, Error}, nil
	case value == "":
		return Cell{}, nil
	}
	var format numberFormat
	if c.kind != "s" {
		if style, _ := strconv.Atoi(c.style); style >= 0 && style < len(b.formats) {
			format = b.formats[style]
		}
	}
	switch c.kind {
	case "e":
		return Cell{value, Error}, nil
	case "s":
		if index, err := strconv.Atoi(value); err == nil {
			shared, err := b.strings.get(index)
			return Cell{Text: shared}, err
		}
	case "b":
		if truth, err := strconv.ParseBool(value); err == nil {
			return Cell{strconv.FormatBool(truth), Boolean}, nil
		}
	case "d":
		if moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(value, "Z")); err == nil && format.finest != notDate {
			value = format.iso(moment)
		}
		return Cell{value, Date}, nil
	case "", "n":
		if number, err := strconv.ParseFloat(value, 64); err == nil && !math.IsInf(number, 0) && !math.IsNaN(number) {
			return format.show(number, b.date1904), nil
		}
	}
	return Cell{}, fmt.Errorf("%.40q is no value of the type %.20q", value, c.kind)
}
