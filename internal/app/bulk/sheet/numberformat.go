package sheet

import (
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/nfp"

	"kartotek/internal/text"
)

// maxFormatLength is four bytes for each character that Excel allows in a format.
const maxFormatLength = 4 * 255

// numberFormat is a cell's format, and what it tells about the value.
type numberFormat struct {
	// Excelize is given code, or else the id of a built-in format. With neither there is nothing to apply.
	code    string
	builtIn int
	// doubt is true of every cell in the format.
	doubt string

	finest           dateUnit
	hasDate, elapsed bool
	zeros            int // digits that are always shown before the decimal mark
	isScientific     bool
	hasZeroSection   bool
	// omitsWholeZero is set for a fraction such as # ?/?, which shows 0.5 as 1/2.
	omitsWholeZero bool
	// forText is the section for a cell of text, if that adds words to it.
	forText tokens
}

var (
	generalFormat = &numberFormat{}
	unknownFormat = &numberFormat{doubt: doubtFormat}
)

// builtInDates are the date formats that a workbook names by id alone, as far as they are the same in every country.
var builtInDates = map[int]string{
	15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM",
	20: "h:mm", 21: "h:mm:ss", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0",
}

// builtInFormat follows ECMA-376, part 1, 18.8.30. 27 to 36 and 50 to 58 are East Asian.
func builtInFormat(id string) *numberFormat {
	switch n, _ := strconv.Atoi(id); {
	case n == 0, n == 49:
		return generalFormat
	case builtInDates[n] != "":
		return parseFormat(builtInDates[n])
	case n == 22:
		return &numberFormat{doubt: doubtLocalDate, finest: minutes, hasDate: true}
	case n == 32:
		return &numberFormat{doubt: doubtLocalDate, finest: minutes}
	case n == 33:
		return &numberFormat{doubt: doubtLocalDate, finest: seconds}
	case n == 14, n >= 27 && n <= 36, n >= 50 && n <= 58:
		return &numberFormat{doubt: doubtLocalDate, finest: days, hasDate: true}
	case n >= 1 && n <= 4, n >= 9 && n <= 13, n >= 37 && n <= 41, n == 43:
		return &numberFormat{builtIn: n, isScientific: n == 11, omitsWholeZero: n == 12 || n == 13, hasZeroSection: n >= 41}
	}
	return unknownFormat
}

func parseFormat(code string) *numberFormat {
	// LibreOffice has written Standard for General.
	if code == "" || strings.EqualFold(code, "standard") {
		return generalFormat
	}
	if len(code) > maxFormatLength {
		return unknownFormat
	}
	code = escapeQuoted(code)
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code)
	if len(sections) == 0 {
		return unknownFormat
	}
	format := *formatOfNumbers(code, sections)
	last := tokens(sections[len(sections)-1].Items)
	if last.has(nfp.TokenTypeTextPlaceHolder) && strings.TrimSpace(last.join(nfp.TokenTypeLiteral)) != "" {
		format.forText = last
	}
	return &format
}

// textCell is a text, and what the format shows around it.
func (f *numberFormat) textCell(value string) Cell {
	cell := Cell{Text: value}
	for _, t := range f.forText {
		switch {
		case value == "":
		case t.TType == nfp.TokenTypeTextPlaceHolder:
			cell.Shown += value
		case t.TType == nfp.TokenTypeLiteral:
			cell.Shown += t.TValue
		}
	}
	return cell
}

func formatOfNumbers(code string, sections []nfp.Section) *numberFormat {
	first := tokens(sections[0].Items)
	if first.has(nfp.TokenTypeGeneral, nfp.TokenTypeTextPlaceHolder) {
		if first.has(nfp.TokenTypeLiteral) {
			return unknownFormat // excelize would drop the literal text
		}
		return generalFormat
	}
	f := &numberFormat{
		code:           code,
		elapsed:        first.has(nfp.TokenTypeElapsedDateTimes),
		isScientific:   first.has(nfp.TokenTypeExponential),
		omitsWholeZero: first.has(nfp.TokenTypeFraction) && strings.HasPrefix(code, "# "),
		hasZeroSection: len(sections) > 2 && sections[2].Type == nfp.TokenSectionZero,
	}
	f.finest, f.hasDate = first.datePrecision()
	switch {
	case first.hasLocale("F800", "F400", "x-sysdate", "x-systime"):
		f.code, f.doubt = "", doubtLocalDate
	case slices.ContainsFunc(sections, isBeyondExcelize):
		f.code, f.doubt = "", doubtFormat
	case first.hasNames() && !first.has(nfp.TokenTypeCurrencyLanguage):
		f.doubt = doubtLocalDate
	}
	if f.finest == notDate && !first.has(nfp.TokenTypeExponential, nfp.TokenTypeFraction, nfp.TokenTypePercent) {
		whole, _, _ := strings.Cut(first.join(nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeDecimalPoint), ".")
		f.zeros = len(whole)
	}
	return f
}

var quotedOrEscaped = text.Pattern(`[\\_*].|"[^"]*"`)

// escapeQuoted writes "20-" as \2\0\-, because nfp takes a 0 or a # between quotes for a placeholder.
func escapeQuoted(code string) string {
	return quotedOrEscaped().ReplaceAllStringFunc(code, func(match string) string {
		if match[0] != '"' {
			return match
		}
		var escaped strings.Builder
		for _, r := range strings.Trim(match, `"`) {
			escaped.WriteString(`\` + string(r))
		}
		return escaped.String()
	})
}

// isBeyondExcelize reports whether excelize would apply a section wrongly, which it does without an error.
func isBeyondExcelize(section nfp.Section) bool {
	all := tokens(section.Items)
	if all.has(nfp.TokenTypeCondition, nfp.TokenTypeSwitchArgument, nfp.TokenTypeUnknown, nfp.TokenTypeGeneral) {
		return true
	}
	if finest, _ := all.datePrecision(); finest != notDate {
		return false
	}
	digits := all.digits()
	splitsDigits := digits.has(nfp.TokenTypeLiteral) && digits.has(nfp.TokenTypeDecimalPoint, nfp.TokenTypeThousandsSeparator)
	return splitsDigits || len(all.join(nfp.TokenTypeDecimalPoint)) > 1 || all.has(nfp.TokenTypeDateTimes)
}

// tokens are one section of a format.
type tokens []nfp.Token

func (ts tokens) has(types ...string) bool {
	return slices.ContainsFunc(ts, func(t nfp.Token) bool { return slices.Contains(types, t.TType) })
}

// join gives the tokens of some types, in lower case.
func (ts tokens) join(types ...string) string {
	var joined strings.Builder
	for _, t := range ts {
		if slices.Contains(types, t.TType) {
			joined.WriteString(strings.ToLower(t.TValue))
		}
	}
	return joined.String()
}

// digits are the tokens from the first placeholder to the last.
func (ts tokens) digits() tokens {
	placeholders := []string{nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder}
	for len(ts) > 0 && !ts[:1].has(placeholders...) {
		ts = ts[1:]
	}
	for len(ts) > 0 && !ts[len(ts)-1:].has(placeholders...) {
		ts = ts[:len(ts)-1]
	}
	return ts
}

func (ts tokens) hasLocale(locales ...string) bool {
	written := ts.join(nfp.TokenTypeCurrencyLanguage)
	return slices.ContainsFunc(locales, func(locale string) bool { return strings.Contains(written, strings.ToLower(locale)) })
}

// hasNames reports whether a month or a weekday is spelt out.
func (ts tokens) hasNames() bool {
	return slices.ContainsFunc(ts, func(t nfp.Token) bool {
		letters := strings.ToLower(t.TValue)
		return t.TType == nfp.TokenTypeDateTimes && (strings.HasPrefix(letters, "mmm") || strings.HasPrefix(letters, "ddd"))
	})
}

func (ts tokens) datePrecision() (finest dateUnit, hasDate bool) {
	letters := ts.join(nfp.TokenTypeDateTimes, nfp.TokenTypeElapsedDateTimes, nfp.TokenTypeZeroPlaceHolder)
	has := func(some string) bool { return strings.ContainsAny(letters, some) }
	switch {
	case strings.Contains(letters, "s0"):
		return milliseconds, has("yd")
	case has("s"):
		return seconds, has("yd")
	case has("h"), ts.has(nfp.TokenTypeElapsedDateTimes):
		return minutes, has("yd")
	case has("d"):
		return days, true
	case has("m"):
		return months, true
	case has("y"):
		return years, true
	}
	return notDate, false
}
