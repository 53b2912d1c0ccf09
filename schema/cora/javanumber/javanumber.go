// Package javanumber reads numbers as Java does, and so as a Cora server does.
package javanumber

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"kartotek/internal/text"
)

const (
	decimal     = `(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`
	hexadecimal = `0[xX](?:[[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)[pP][+-]?\d+`
)

// finite captures a number without its type suffix, which has no effect on the value.
var finite = text.Pattern(`^([+-]?(?:` + decimal + `|` + hexadecimal + `))[dDfF]?$`)

// Parse is Java's Double.parseDouble. A number too large to hold is infinite.
func Parse(text string) (float64, bool) {
	text = strings.TrimFunc(text, func(r rune) bool { return r <= ' ' })
	switch text {
	case "NaN", "+NaN", "-NaN":
		return math.NaN(), true
	case "Infinity", "+Infinity":
		return math.Inf(1), true
	case "-Infinity":
		return math.Inf(-1), true
	}
	match := finite().FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	value, err := strconv.ParseFloat(match[1], 64)
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}
