// Package number respells JSON numbers as Java and JavaScript do when they read
// a document and write it again. Its functions take valid JSON numbers.
package number

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// maxExponent keeps exact arithmetic on absurd numbers quick.
const maxExponent = 10_000

// decimal is digits × 10^exponent.
type decimal struct {
	negative bool
	digits   string
	exponent int64
}

func parse(spelling string) decimal {
	unsigned, negative := strings.CutPrefix(spelling, "-")
	mantissa, power, _ := strings.Cut(strings.ToLower(unsigned), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	exponent, _ := strconv.ParseInt(power, 10, 32) // 0 if absent, the nearest if out of range
	digits := strings.TrimLeft(whole+fraction, "0")
	if digits == "" {
		digits, negative = "0", false
	}
	return decimal{negative, digits, exponent - int64(len(fraction))}
}

func (d decimal) trimmed() decimal {
	if d.digits == "0" {
		return decimal{digits: "0"}
	}
	digits := strings.TrimRight(d.digits, "0")
	return decimal{d.negative, digits, d.exponent + int64(len(d.digits)-len(digits))}
}

func (d decimal) sign() string {
	if d.negative {
		return "-"
	}
	return ""
}

// String follows Java's BigDecimal.
func (d decimal) String() string {
	point := int64(len(d.digits)) + d.exponent
	switch {
	case d.exponent == 0:
		return d.sign() + d.digits
	case d.exponent < 0 && point > 0:
		return d.sign() + d.digits[:point] + "." + d.digits[point:]
	case d.exponent < 0 && point > -6:
		return d.sign() + "0." + strings.Repeat("0", int(-point)) + d.digits
	}
	return fmt.Sprintf("%s%sE%+d", d.sign(), strings.TrimSuffix(d.digits[:1]+"."+d.digits[1:], "."), point-1)
}

// IsInteger reports whether the number is written without a point or an exponent.
func IsInteger(spelling string) bool { return !strings.ContainsAny(spelling, ".eE") }

// Decimal is the spelling of a BigDecimal: 1.10 stays, and 1e3 becomes 1E+3.
func Decimal(spelling string) string { return parse(spelling).String() }

// Trimmed is Decimal without trailing zeros, unless the number is an integer:
// 1.10 becomes 1.1 and 100.0 becomes 1E+2.
func Trimmed(spelling string) string {
	if IsInteger(spelling) {
		return Decimal(spelling)
	}
	return parse(spelling).trimmed().String()
}

// Double is the spelling after JavaScript has rounded the number, or "null"
// beyond the range of a double.
func Double(spelling string) string {
	value, err := strconv.ParseFloat(spelling, 64)
	switch size := math.Abs(value); {
	case err != nil:
		return "null"
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strings.Replace(strconv.FormatFloat(value, 'e', -1, 64), "e-0", "e-", 1)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Value is the number itself, exact unless its exponent is beyond ±10,000.
func Value(spelling string) *big.Rat {
	d := parse(spelling)
	value, _ := new(big.Rat).SetString(fmt.Sprintf("%s%se%d", d.sign(), d.digits, min(max(d.exponent, -maxExponent), maxExponent)))
	return value
}
