package cordra

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Limits on what is asked for one value. A word that exceeds them is left out.
const (
	maxNarrowingWords = 4
	maxWordBytes      = 80
	maxWordSpellings  = 12
)

// anyOf finds at least the records that hold one of some values. It is "" if the index may miss one.
func anyOf(values []string) string {
	var ways []string
	for _, value := range values {
		// JSON is shown in another spelling than it is indexed in, and null is not indexed.
		words := wordsOf(norm.NFC.String(value))
		if words == "" || value == "null" || strings.ContainsAny(value[:1], `"[{`) {
			return ""
		}
		ways = append(ways, "("+words+")")
		if number, _, err := big.ParseFloat(value, 10, 256, big.ToNearestEven); err == nil {
			spelt := numberSpellings(number)
			if spelt == nil {
				return ""
			}
			ways = append(ways, spelt...)
		}
	}
	slices.Sort(ways)
	return strings.Join(slices.Compact(ways), " ")
}

// wordsOf asks for those words of a composed text whose every spelling is known.
func wordsOf(value string) string {
	var clauses []string
	for word := range strings.SplitSeq(value, " ") {
		if all := everySpelling(word); all != nil && len(clauses) < maxNarrowingWords {
			clauses = append(clauses, "+("+terms("", all)+")")
		}
	}
	return strings.Join(clauses, " ")
}

// toneMarks are the older code points of two accents.
var toneMarks = strings.NewReplacer("\u0300", "\u0340", "\u0301", "\u0341")

// everySpelling has each accent composed or not, in any mix. It is nil for a word that cannot be asked for.
func everySpelling(word string) []string {
	if len(word) > maxWordBytes || !strings.ContainsFunc(word, isWordRune) {
		return nil
	}
	all := []string{""}
	for _, r := range word {
		apart := norm.NFD.String(string(r))
		isASCII := '!' <= r && r <= '~' && r != '\\'
		isLetter := unicode.IsLetter(r) && unicode.In(r, unicode.Latin, unicode.Cyrillic) && utf8.RuneCountInString(apart) <= 2
		forms := slices.Compact([]string{string(r), apart, toneMarks.Replace(apart)})
		if !isASCII && !isLetter || len(all)*len(forms) > maxWordSpellings {
			return nil
		}
		var longer []string
		for _, start := range all {
			for _, form := range forms {
				longer = append(longer, start+form)
			}
		}
		all = longer
	}
	return all
}

// numberSpellings has a whole number as Java may write it: 1880, 1880.0, 1.88E+3 or 1.88E3. It is nil for any other.
func numberSpellings(number *big.Float) []string {
	const maxExact = 1 << 53
	whole, accuracy := new(big.Float).Abs(number).Int64()
	if accuracy != big.Exact || whole == 0 || whole >= maxExact {
		return nil
	}
	digits := strconv.FormatInt(whole, 10)
	ways := []string{digits, digits + ".*"}
	for length := len(strings.TrimRight(digits, "0")); length <= len(digits); length++ {
		mantissa := strings.TrimSuffix(digits[:1]+"."+digits[1:length], ".")
		ways = append(ways, fmt.Sprintf(`"%sE+%d"`, mantissa, len(digits)-1), fmt.Sprintf(`"%sE%d"`, mantissa, len(digits)-1))
	}
	return ways
}
