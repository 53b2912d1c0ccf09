package infer

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/text"
)

// maxDigits is how many a number keeps in any program that reads JSON.
const maxDigits = 15

// numbers takes only the spellings that come back as they were, but for a decimal comma.
type numbers struct {
	evidence
	// sign is the decimal sign of those that are typed as text.
	sign byte
	// hasFraction is set by 1.5 and not by 12.0, and isSignSure by 1.5 and not by 1.500.
	hasFraction, isSignSure bool
	// roundOnes are such as 12.0, and groupedOnes such as 1.500.
	roundOnes, groupedOnes tally
}

// bareNumber is a number as a spreadsheet shows it, with no unit or other text.
var bareNumber = text.Pattern(`^[-−]?(\d+|\d{1,3}([\pZ,.']\d{3})+)([.,]\d+)?$`)

func (n *numbers) add(cell sheet.Cell, row int, decimal rune) {
	whole, sign, fraction, fits := splitNumber(cell.Text)
	switch {
	case !fits:
	case cell.Kind == sheet.Number:
		fits = cell.Shown == "" || bareNumber().MatchString(cell.Shown)
	case cell.Kind != sheet.Text || cell.Shown != "":
		fits = false
	case sign != 0:
		fits = n.takeSign(sign, decimal)
		if len(fraction) == 3 && len(whole) <= 3 && whole != "0" && decimal == 0 {
			n.groupedOnes.note(row, cell.Text)
			// An import cannot tell this one from a thousand, whatever the others are like.
			fits = fits && sign == '.'
		} else {
			n.isSignSure = true
		}
	}
	n.evidence.add(fits, row, cmp.Or(cell.Shown, cell.Text))
	if strings.Trim(fraction, "0") != "" {
		n.hasFraction = true
	} else if fraction != "" {
		n.roundOnes.note(row, cell.Text)
	}
}

func (n *numbers) takeSign(sign byte, decimal rune) bool {
	n.sign = cmp.Or(n.sign, byte(decimal), sign)
	return sign == n.sign
}

// splitNumber refuses leading zeros, a plus sign, an exponent, parted thousands and minus zero.
func splitNumber(value string) (whole string, sign byte, fraction string, fits bool) {
	if len(value) > maxDigits+len("-.") {
		return "", 0, "", false
	}
	whole, isNegative := strings.CutPrefix(value, "-")
	if at := strings.IndexAny(whole, ".,"); at >= 0 {
		whole, sign, fraction = whole[:at], whole[at], whole[at+1:]
	}
	fits = isDigits(whole) && (sign == 0 || isDigits(fraction)) && len(whole)+len(fraction) <= maxDigits
	if whole == "0" {
		return whole, sign, fraction, fits && (!isNegative || strings.Trim(fraction, "0") != "")
	}
	return whole, sign, fraction, fits && whole[0] != '0'
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// doubt says why a column that looks like numbers is none, or is "".
func (n *numbers) doubt() string {
	switch {
	case n.groupedOnes.count > 0 && (n.holds() && !n.isSignSure || n.against.count > 0 && n.against.row == n.groupedOnes.row):
		return n.groupedOnes.example() + " may have thousands or decimals; if they are decimals, say so with --decimal"
	case n.holds() && n.roundOnes.count > 0 && !n.hasFraction:
		return n.roundOnes.example() + " would change as a whole number"
	case n.nearlyHolds():
		return n.against.example() + " would not be kept as a number"
	}
	return ""
}

// truthWords are the pairs that an import reads. A column keeps to one, since no and ja are also languages.
var truthWords = [][2]string{
	{"yes", "no"}, {"true", "false"}, {"y", "n"}, {"ja", "nej"}, {"ja", "nein"}, {"sant", "falskt"}, {"wahr", "falsch"}, {"x", ""},
}

type truths struct {
	words    []string
	isRuined bool
}

func (t *truths) add(cell sheet.Cell) {
	if t.isRuined {
		return
	}
	if word := strings.ToLower(cell.Text); !slices.Contains(t.words, word) {
		t.words = append(t.words, word)
	}
	t.isRuined = len(t.words) > 2
}

func (t *truths) hold() bool {
	isLoneNo := len(t.words) == 1 && (t.words[0] == "no" || t.words[0] == "n")
	return len(t.words) > 0 && !t.isRuined && !isLoneNo && slices.ContainsFunc(truthWords, func(pair [2]string) bool {
		return !slices.ContainsFunc(t.words, func(word string) bool { return word != pair[0] && word != pair[1] })
	})
}

func isDate(cell sheet.Cell) bool {
	value := cell.Text
	if cell.Kind == sheet.Date {
		value = strings.TrimSuffix(value, "T00:00:00")
	} else if cell.Shown != "" {
		return false
	}
	if len(value) != len(time.DateOnly) || value[4] != '-' {
		return false
	}
	_, err := time.Parse(time.DateOnly, value)
	return err == nil
}

// listSeparator is what an export puts between the values of a list.
const listSeparator = " | "

// lists takes only the cells that an export would write again as they are.
type lists struct {
	several  int
	isRuined bool
	parts    []string
}

// add gives the cell's values, until it is called again.
func (l *lists) add(value string) []string {
	l.parts = slices.AppendSeq(l.parts[:0], strings.SplitSeq(value, listSeparator))
	if len(l.parts) > 1 {
		l.several++
	}
	l.isRuined = l.isRuined || slices.ContainsFunc(l.parts, func(part string) bool {
		return isBlank(part) || len(part) > maxShort || strings.ContainsAny(part, "|\\\r\n")
	})
	return l.parts
}
