package sheet

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

type dateUnit uint8

const (
	notDate dateUnit = iota
	years
	months
	days
	minutes
	seconds
	milliseconds
)

const (
	secondsPerDay = 24 * 60 * 60
	excelDigits   = 15
	lastSerial    = 2958465 // 9999-12-31
)

// numberFormat is as much of a cell's format as bears on its value.
type numberFormat struct {
	finest           dateUnit
	hasDate, elapsed bool
	zeros            uint8 // digits that are always shown before the decimal mark
}

// builtInFormat gives a code of the same precision as the date format with that id. 27 to 36 and 50 to 58 are East Asian.
func builtInFormat(id string) string {
	switch n, _ := strconv.Atoi(id); {
	case n == 17:
		return "mmm-yy"
	case n == 18, n == 20, n == 32:
		return "h:mm"
	case n == 19, n == 21, n == 33, n == 45:
		return "h:mm:ss"
	case n == 22:
		return "yyyy-mm-dd h:mm"
	case n == 46:
		return "[h]:mm:ss"
	case n == 47:
		return "mm:ss.0"
	case n >= 14 && n <= 16, n >= 27 && n <= 36, n >= 50 && n <= 58:
		return "yyyy-mm-dd"
	}
	return ""
}

func parseFormat(code string) numberFormat {
	symbols, elapsed := formatSymbols(strings.ToLower(code))
	has := func(letters string) bool { return strings.ContainsAny(symbols, letters) }
	f := numberFormat{elapsed: elapsed, hasDate: has("yd")}
	switch {
	case strings.Contains(symbols, "s.0"):
		f.finest = milliseconds
	case has("s"):
		f.finest = seconds
	case has("h"), elapsed:
		f.finest = minutes
	case has("d"):
		f.finest = days
	case has("m"):
		f.finest, f.hasDate = months, true
	case has("y"):
		f.finest = years
	case !has("e/%"):
		whole, _, _ := strings.Cut(symbols, ".")
		f.zeros = uint8(min(strings.Count(whole, "0"), math.MaxUint8))
	}
	return f
}

// formatSymbols gives a format's first section without its literal text, colours, conditions and locale.
func formatSymbols(code string) (symbols string, elapsed bool) {
	var out []byte
	for code != "" && code[0] != ';' {
		symbol := code[0]
		code = code[1:]
		switch symbol {
		case '"':
			_, code, _ = strings.Cut(code, `"`)
		case '\\', '_', '*':
			code = code[min(1, len(code)):]
		case '[':
			var inside string
			inside, code, _ = strings.Cut(code, "]")
			if inside != "" && strings.Trim(inside, "hms") == "" {
				out, elapsed = append(out, inside...), true
			}
		default:
			out = append(out, symbol)
		}
	}
	symbols = string(out)
	if strings.Contains(symbols, "general") || strings.Contains(symbols, "standard") {
		return "", false
	}
	return symbols, elapsed
}

func (f numberFormat) show(number float64, date1904 bool) Cell {
	if f.finest != notDate && math.Abs(number) < lastSerial+1 {
		if text := f.date(number, date1904); text != "" {
			return Cell{text, Date}
		}
	}
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(math.Abs(number), 'e', excelDigits-1, 64), 64)
	if err != nil {
		rounded = math.Abs(number)
	}
	text := strconv.FormatFloat(rounded, 'f', -1, 64)
	whole, _, _ := strings.Cut(text, ".")
	text = strings.Repeat("0", max(0, int(f.zeros)-len(whole))) + text
	if number < 0 {
		text = "-" + text
	}
	return Cell{text, Number}
}

func (f numberFormat) date(serial float64, date1904 bool) string {
	ms := int64(math.Round(serial * secondsPerDay * 1000))
	if f.finest < milliseconds {
		ms = int64(math.Round(serial*secondsPerDay)) * 1000
	}
	if ms >= 0 && (f.elapsed || (!f.hasDate && serial < 1)) {
		clock := time.UnixMilli(ms).UTC().Format(":04:05.000")
		return fmt.Sprintf("%02d", ms/3600000) + clock[:[...]int{minutes: 3, seconds: 6, milliseconds: 10}[f.finest]]
	}
	epoch := serialEpoch()
	switch {
	case f.elapsed:
		return ""
	case date1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case serial >= 1 && serial < 60:
		// Excel counts a 29 February 1900. Negative serials come from programs that do not.
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.UnixMilli(epoch.UnixMilli() + ms).UTC()
	if moment.Year() < 1 || moment.Year() > 9999 {
		return ""
	}
	return f.iso(moment)
}

func serialEpoch() time.Time { return time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC) }

func (f numberFormat) iso(moment time.Time) string {
	const layout = "2006-01-02T15:04:05.000"
	return moment.Format(layout[:[...]int{years: 4, months: 7, days: 10, minutes: 16, seconds: 19, milliseconds: 23}[f.finest]])
}
