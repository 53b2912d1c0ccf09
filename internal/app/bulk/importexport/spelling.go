package importexport

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// ParseDecimal reads the name of a decimal sign. No name gives 0.
func ParseDecimal(name string) (rune, error) {
	sign, isKnown := map[string]rune{"": 0, ",": ',', "comma": ',', ".": '.', "point": '.'}[strings.ToLower(name)]
	if !isKnown {
		return 0, fmt.Errorf("%q is not a decimal sign; use comma or point", name)
	}
	return sign, nil
}

// plainTruth reads yes and no as spreadsheets and people write them in English, Swedish and German.
func plainTruth(typed string) string {
	switch word := strings.ToLower(strings.TrimSpace(typed)); word {
	case "sant", "wahr", "ja", "x":
		return "true"
	case "falskt", "falsch", "nej", "nein":
		return "false"
	}
	return typed
}

// A number with each decimal sign, whose thousands may be parted by the other sign, a space or an apostrophe.
var numberForms = sync.OnceValue(func() map[rune]*regexp.Regexp {
	const form = `^([-+]?)(\d*|[1-9]\d{0,2}(?:[%c ']\d{3})+)(?:[%c](\d+))?([eE][-+]?\d{1,3})?$`
	return map[rune]*regexp.Regexp{'.': regexp.MustCompile(fmt.Sprintf(form, ',', '.')), ',': regexp.MustCompile(fmt.Sprintf(form, '.', ','))}
})

// plainNumber spells a number as JSON does, or gives old if that is the same number. What is no number is left for the field to refuse.
func plainNumber(typed, old string, decimal rune, isInteger bool) (string, error) {
	tidy := strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case r == '−':
			return '-'
		}
		return r
	}, strings.TrimSpace(typed))
	point, comma := readNumber(tidy, '.', isInteger), readNumber(tidy, ',', isInteger)
	var readings []string
	switch {
	case decimal == '.', decimal == 0 && point != "" && !strings.Contains(tidy, ","):
		readings = []string{point}
	case decimal == ',':
		readings = []string{comma}
	default:
		readings = []string{point, comma}
	}
	readings = slices.DeleteFunc(readings, func(reading string) bool { return reading == "" })
	switch {
	case slices.ContainsFunc(readings, func(reading string) bool { return areSameNumber(reading, old) }):
		return old, nil
	case len(readings) == 0:
		return typed, nil
	case len(readings) == 2 && (!isInteger || !strings.Contains(comma, ".")):
		return "", fmt.Errorf("%q may be %s or %s; say which sign is decimal, with --decimal comma or --decimal point", typed, point, comma)
	}
	return readings[0], nil
}

func readNumber(typed string, decimal rune, isInteger bool) string {
	match := numberForms()[decimal].FindStringSubmatch(typed)
	if match == nil || match[2]+match[3] == "" {
		return ""
	}
	whole := strings.TrimLeft(withoutSeparators.Replace(match[2]), "0")
	if whole == "" {
		whole = "0"
	}
	if fraction := match[3]; fraction != "" && (!isInteger || strings.Trim(fraction, "0") != "") {
		whole += "." + fraction
	}
	return strings.TrimPrefix(match[1], "+") + whole + match[4]
}

func areSameNumber(a, b string) bool {
	const precision = 512
	x, _, errA := big.ParseFloat(a, 10, precision, big.ToNearestEven)
	y, _, errB := big.ParseFloat(b, 10, precision, big.ToNearestEven)
	return errA == nil && errB == nil && x.Cmp(y) == 0
}

var withoutSeparators = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
