package marc

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

func isWithin(text string, low, high byte) bool {
	for i := range len(text) {
		if text[i]-low > high-low {
			return false
		}
	}
	return true
}

func isASCII(text string) bool          { return isWithin(text, 0, utf8.RuneSelf-1) }
func isPrintableASCII(text string) bool { return isWithin(text, ' ', '~') }
func isDigits(text string) bool         { return text != "" && isWithin(text, '0', '9') }

// printable drops control characters, among them the marks around words that do not sort.
func printable(r rune) rune {
	switch {
	case r == '\n' || r == '\r' || r == '\t':
		return ' '
	case unicode.IsControl(r):
		return -1
	}
	return r
}

// plain is a text on one line, in NFC.
func plain(text string) string {
	if !isPrintableASCII(text) {
		if strings.Contains(text, "\n") {
			text = strings.Join(strings.Fields(text), " ")
		}
		text = norm.NFC.String(strings.Map(printable, text))
	}
	return strings.TrimSpace(text)
}

// withoutSortingMarks takes off the marks that Aleph and Alma put around an article: "<<Der>> Prozess".
func withoutSortingMarks(text string) string {
	before, rest, opens := strings.Cut(text, "<<")
	word, after, closes := strings.Cut(rest, ">>")
	if !opens || !closes || strings.HasPrefix(word, " ") {
		return text
	}
	return before + word + after
}

// abbreviations keep their full stop at the end of a value.
var abbreviations = strings.Fields(`jr sr dr mr mrs st prof esq inc co corp ltd bros dept univ etc al ca
	ed eds rev enl corr repr vol vols no nr pt pp ill illus col ser suppl in ft min sec
	aufl ausg bd bde hrsg verl uppl utg udg éd
	ala ariz calif colo conn fla ga ind kan ky md mich minn mo mont neb nev okla ont pa tenn tex va vt wis wyo`)

func isAbbreviation(word string) bool {
	if utf8.RuneCountInString(word) == 1 {
		return true
	}
	return len(word) <= 5 && slices.Contains(abbreviations, strings.ToLower(word))
}

// withoutSeparator takes off the mark that ISBD puts before the next element.
func withoutSeparator(text string) string {
	for {
		trimmed := strings.TrimRight(text, " ,;:/=")
		trimmed = strings.TrimSuffix(strings.TrimSuffix(trimmed, " +"), " --")
		if len(trimmed) == len(text) {
			return text
		}
		text = trimmed
	}
}

// withoutStop takes off a closing full stop, unless it belongs to an initial, an abbreviation or an ellipsis.
func withoutStop(text string) string {
	rest, stops := strings.CutSuffix(text, ".")
	if !stops || strings.HasSuffix(rest, "..") {
		return text
	}
	before := strings.TrimRightFunc(rest, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsMark(r) })
	last, _ := utf8.DecodeLastRuneInString(before)
	isWord := !unicode.IsDigit(last) && last != '\'' && last != '’'
	if isWord && isAbbreviation(rest[len(before):]) {
		return text
	}
	return withoutSeparator(rest)
}

// unbracketed takes off the brackets around what the cataloguer supplied, which may span several subfields.
func unbracketed(text string) string {
	inner := strings.TrimSuffix(strings.TrimPrefix(text, "["), "]")
	if strings.ContainsAny(inner, "[]") {
		return text
	}
	return inner
}

// firstYear finds the first four digits that stand alone.
func firstYear(text string) string {
	for digits := range strings.FieldsFuncSeq(text, func(r rune) bool { return r < '0' || r > '9' }) {
		if len(digits) == 4 {
			return digits
		}
	}
	return ""
}

func join(first, separator, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + separator + second
}

// maxCompared keeps a record of very many values from taking quadratic time.
const maxCompared = 100

// appendNew appends a value unless it is empty or there already.
func appendNew[T comparable](list []T, value T) []T {
	var empty T
	if value == empty || slices.Contains(list[:min(len(list), maxCompared)], value) {
		return list
	}
	return append(list, value)
}
