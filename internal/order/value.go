package order

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"kartotek/internal/condition"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Field is what a record sorts by at a path: its first value there, and a code's label.
// For a link it also gives the target, whose title's Text is the better key where that is at hand.
func (c *Collation) Field(root *schema.Slot, path record.Path) (key, target string) {
	for _, slot := range root.Matching(path) {
		for _, leaf := range slot.Values() {
			if key = c.leaf(leaf); key != "" {
				return key, leaf.Target()
			}
		}
	}
	return "", ""
}

func (c *Collation) leaf(leaf *schema.Slot) string {
	if leaf.Field.Kind == schema.Choice {
		return c.Value(leaf.Display(nil))
	}
	return c.Value(leaf.EditText())
}

// Value is Text for what may be a number or a date. Those come first, together with any text that starts with a number.
func (c *Collation) Value(s string) string {
	const maxExact = 1 << 53
	s = strings.TrimSpace(s)
	if number, isNumber := condition.NumberIn(s); isNumber && math.Abs(number) < maxExact {
		return numberKey(number)
	} else if isNumber {
		return numberKey(number) + c.Text(s)
	}
	first := strings.IndexFunc(s, isDigit)
	if first < 0 {
		return c.Text(s)
	}
	if at, err := time.Parse(time.RFC3339, s); err == nil {
		return numberKey(float64(at.UTC().Year())) + c.Text(at.UTC().Format("2006-01-02T15:04:05.000000000"))
	}
	if from, _ := condition.PeriodOf(s); !from.IsZero() && !isShelfLetter(s[:first]) {
		return numberKey(float64(from.Year())) + c.Text(s[first:])
	}
	if first == 0 {
		return numberKey(leadingNumber(s)) + c.Text(s)
	}
	return c.Text(s)
}

// isShelfLetter tells the start of C 123 or Ca 1200 from that of c. 123 or Ca. 1200.
func isShelfLetter(prefix string) bool {
	prefix = strings.TrimSpace(prefix)
	return prefix != "" && len(prefix) <= 2 && unicode.IsUpper(rune(prefix[0])) && !strings.HasSuffix(prefix, ".")
}

// leadingNumber takes decimals too, so that 823.9 STR stays beside 823.9.
func leadingNumber(s string) float64 {
	end := countDigits(s)
	if decimals, has := strings.CutPrefix(s[end:], "."); has {
		end += 1 + countDigits(decimals)
	}
	number, _ := strconv.ParseFloat(s[:end], 64) // out of range gives an infinity
	return number
}

// numberKey sorts as bytes the way that numbers do.
func numberKey(number float64) string {
	bits := math.Float64bits(number) | 1<<63
	if number < 0 {
		bits = ^bits
	}
	return string(binary.BigEndian.AppendUint64([]byte(numberMark), bits))
}

// Compare orders two keys, with "" last in both directions.
func Compare(a, b string, descending bool) int {
	switch {
	case a == "" || b == "":
		return min(len(b), 1) - min(len(a), 1)
	case descending:
		return strings.Compare(b, a)
	}
	return strings.Compare(a, b)
}
