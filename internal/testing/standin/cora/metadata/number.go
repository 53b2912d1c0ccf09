package metadata

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

var javaDouble = regexp.MustCompile(`^[+-]?(?:NaN|Infinity|(?:` +
	`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|` +
	`0[xX](?:[[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)[pP][+-]?\d+` +
	`)[fFdD]?)$`)

func parseDouble(text string) (float64, error) {
	text = strings.TrimFunc(text, func(r rune) bool { return r <= ' ' })
	switch {
	case !javaDouble.MatchString(text):
		return 0, data.Message(`For input string: "` + text + `"`)
	case strings.HasSuffix(text, "NaN"):
		return math.NaN(), nil
	}
	number, _ := strconv.ParseFloat(strings.TrimRight(text, "fFdD"), 64) // too large a number is infinite, as in Java
	return number, nil
}

func (v *validation) number(d *Definition, text string) {
	var numbers [3]float64
	for i, spelt := range []string{text, d.source.Text("min"), d.source.Text("max")} {
		var err error
		if numbers[i], err = parseDouble(spelt); !v.passes(err) {
			return
		}
	}
	value, least, most := numbers[0], numbers[1], numbers[2]
	if value < least || value > most {
		v.say("NumberVariable with nameInData: %s is NOT valid, value %s is outside range of %s - %s",
			d.Name, grouped(value), grouped(least), grouped(most))
	}
	_, decimals, _ := strings.Cut(text, ".")
	if allowed := limit(d.source.Text("numberOfDecimals")); len(decimals) > allowed {
		v.say("NumberVariable with nameInData: %s is NOT valid, value %s has more decimals than the allowed %d", d.Name, text, allowed)
	}
}

// grouped writes a number as Java does in an English message: 1,006.9.
func grouped(number float64) string {
	if number < 0 {
		return "-" + grouped(-number)
	}
	if math.IsInf(number, 1) {
		return "∞"
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(number, 'f', 3, 64), ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		whole = whole[:at] + "," + whole[at:]
	}
	return strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), ".")
}
