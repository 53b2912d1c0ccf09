package sheet

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/text"
)

var (
	numberShapes = [...]struct {
		mark  string
		shape func() *regexp.Regexp
	}{
		{".", text.Pattern(`^([-+−]?)(\d*|[1-9]\d{0,2}(?:[, '’\x{a0}\x{202f}]\d{3})+)(?:\.(\d*))?(?:[eE]([-+]?\d{1,3}))?([ \x{a0}]?%)?$`)},
		{",", text.Pattern(`^([-+−]?)(\d*|[1-9]\d{0,2}(?:[. '’\x{a0}\x{202f}]\d{3})+)(?:,(\d*))?(?:[eE]([-+]?\d{1,3}))?([ \x{a0}]?%)?$`)},
	}
	wholeSum      = text.Pattern(`^[-+] ?\d+( ?[-+] ?\d+)+$`)
	money         = text.Pattern(`^(?:[$€£¥] ?([\d.,]+)|([\d., \x{a0}]+?)[ \x{a0}]?(?:kr|€))$`)
	mixedFraction = text.Pattern(`^(\d+) (\d+)/(\d+)$`)
	sumTerm       = text.Pattern(`[-+]\d+`)
)

// numeral is one way to read a text as a number.
type numeral struct {
	value                            float64
	digits                           string // the significant ones
	whole, fraction, mark            string
	step                             float64 // the worth of its last digit
	plus, grouped, percent, exponent bool
}

// numerals reads a text both with a decimal point and with a decimal comma.
func numerals(s string) (found []numeral) {
	for _, way := range numberShapes {
		m := way.shape().FindStringSubmatch(s)
		if m == nil || m[2]+m[3] == "" {
			continue
		}
		n := numeral{fraction: m[3], mark: way.mark, plus: m[1] == "+", exponent: m[4] != "", percent: m[5] != ""}
		n.whole = strings.Join(strings.FieldsFunc(m[2], func(r rune) bool { return r < '0' || r > '9' }), "")
		n.grouped, n.digits = n.whole != m[2], strings.Trim(n.whole+n.fraction, "0")
		power, _ := strconv.Atoi(m[4])
		if n.percent {
			power -= 2
		}
		var err error
		if n.value, err = strconv.ParseFloat("0"+n.whole+"."+n.fraction+"e"+strconv.Itoa(power), 64); err != nil {
			continue
		}
		if m[1] != "" && !n.plus {
			n.value = -n.value
		}
		n.step = math.Pow10(power - len(n.fraction))
		found = append(found, n)
	}
	return found
}

func numberDamage(old, now string) string {
	for _, b := range numerals(now) {
		for _, a := range numerals(old) {
			damage := rounding(a, b)
			if a.value == b.value && a.digits == b.digits {
				damage = respelling(a, b)
			}
			if damage != "" {
				return damage
			}
		}
	}
	return ""
}

// respelling names the change between two spellings of one number. Adding zeros or a plus is something that only people do.
func respelling(a, b numeral) string {
	switch {
	case b.exponent:
		return becameExponent
	case a.exponent:
		return "has been taken for a number in E notation"
	case a.percent || b.percent:
		return "has been rewritten as a percentage or a fraction"
	case a.plus && !b.plus:
		return "has lost its plus sign"
	case len(a.whole) > len(b.whole) && b.whole != "":
		return "has lost its leading zeros"
	case len(a.fraction) > len(b.fraction):
		return "has lost its trailing zeros"
	case a.grouped && !b.grouped:
		return "has lost its thousands separators"
	case b.grouped && a.whole == b.whole:
		return "has been given a spreadsheet's thousands separators"
	case a.whole == "" && b.whole == "0":
		return "has been given a zero before its decimal mark"
	case a.fraction != "" && a.mark != b.mark:
		return "has had its decimal mark changed"
	}
	return ""
}

func rounding(a, b numeral) string {
	const shownDigits = 9 // the General format shows at least so many
	gap := math.Abs(a.value - b.value)
	switch {
	case len(b.digits) >= len(a.digits):
		return ""
	case b.exponent && gap <= b.step*0.51:
		return becameExponent
	case len(a.digits) > excelDigits && len(b.digits) <= excelDigits && gap <= math.Abs(a.value)*1e-14:
		return "has lost its digits after the 15th"
	case len(a.fraction) > len(b.fraction) && len(b.whole+b.fraction) >= shownDigits && gap <= b.step*0.51:
		return "has been rounded"
	}
	return ""
}

// amountDamage finds text that only a spreadsheet takes for a number, such as the year (1897), the ordinal 5. or the size 1 1/2.
func amountDamage(old, now string) string {
	if strings.HasSuffix(old, ")") && strings.HasPrefix(old, "(") && sameNumber("-"+old[1:len(old)-1], now) {
		return "has been taken for a negative number"
	}
	if whole, ok := strings.CutSuffix(old, "."); ok && whole == now && strings.Trim(whole, "0123456789") == "" {
		return "has been taken for a number, and has lost its full stop"
	}
	if m := money().FindStringSubmatch(old); m != nil {
		if n := money().FindStringSubmatch(now); n != nil && currency(old) == currency(now) {
			now = n[1] + n[2]
		}
		if sameNumber(m[1]+m[2], now) {
			return "has been rewritten as an amount of money"
		}
	}
	if m := mixedFraction().FindStringSubmatch(old); m != nil {
		whole, _ := strconv.ParseFloat(m[1], 64)
		above, _ := strconv.ParseFloat(m[2], 64)
		below, _ := strconv.ParseFloat(m[3], 64)
		if slices.ContainsFunc(numerals(now), func(n numeral) bool { return math.Abs(n.value-whole-above/below) < 1e-8 }) {
			return "has had its fraction turned into decimals"
		}
	}
	return ""
}

func currency(amount string) string { return strings.Trim(amount, "0123456789., \u00a0") }

func sameNumber(a, b string) bool {
	return slices.ContainsFunc(numerals(a), func(x numeral) bool {
		return slices.ContainsFunc(numerals(b), func(y numeral) bool { return x.value == y.value })
	})
}

// formulaDamage finds text that was run, such as the telephone number +46-8-123, or that was made ready to run.
func formulaDamage(old, now string) string {
	if old == "" || strings.IndexByte("=+-@", old[0]) < 0 {
		return ""
	}
	if now == "="+old || (old[0] != '=' && now == "="+old[1:]) {
		return becameFormula
	}
	result := numerals(now)
	if len(result) == 0 {
		return ""
	}
	if old[0] == '=' {
		return becameFormula
	}
	if !wholeSum().MatchString(old) {
		return ""
	}
	var sum float64
	for _, term := range sumTerm().FindAllString(strings.ReplaceAll(old, " ", ""), -1) {
		value, _ := strconv.ParseFloat(term, 64)
		sum += value
	}
	if sum != result[0].value {
		return ""
	}
	return becameFormula
}
