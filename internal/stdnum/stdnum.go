// Package stdnum reads ISBNs, ISSNs, ORCIDs and ISNIs as people write them, and knows their check digits and normal forms.
package stdnum

import (
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
)

// Scheme is a kind of standard number. The zero value is none.
type Scheme string

// The schemes.
const (
	ISBN  Scheme = "ISBN"
	ISSN  Scheme = "ISSN"
	ORCID Scheme = "ORCID"
	ISNI  Scheme = "ISNI"
)

var schemeWord = text.Pattern(`(?i)^(?:[elp]|print|online)?(isbn|issn|orcid|isni)(?:s|l|id|10|13)?$`)

// Named is the scheme that a word such as "isbn13" or "eISSN" names, if any.
func Named(word string) Scheme {
	if match := schemeWord().FindStringSubmatch(word); match != nil {
		return Scheme(strings.ToUpper(match[1]))
	}
	return ""
}

// Lengths lists how many digits a number may have, with its check digit.
func (s Scheme) Lengths() []int {
	switch s {
	case ISBN:
		return []int{10, 13}
	case ISSN:
		return []int{8}
	case ORCID, ISNI:
		return []int{16}
	}
	return nil
}

// Example is a valid number of the scheme, in its usual spelling.
func (s Scheme) Example() string {
	return map[Scheme]string{ISBN: "978-0-306-40615-7", ISSN: "2049-3630", ORCID: "0000-0002-1825-0097", ISNI: "0000 0001 2146 438X"}[s]
}

// Number is a standard number, right or wrong.
type Number struct {
	Scheme Scheme
	// groups are its digits, parted as they were written.
	groups []string
}

// Bounds on a text that is worth reading as a number.
const minDigits, maxWritten = 7, 64

// MayBe is a quick test that rules most other text out.
func MayBe(written string) bool {
	if len(written) > maxWritten {
		return false
	}
	digits := 0
	for i := range len(written) {
		if isDigit(written[i]) {
			digits++
		}
	}
	return digits >= minDigits
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

var (
	// label is what comes along when a number is copied from a title page or the web.
	label      = text.Pattern(`(?i)^(?:(?:https?://)?(?:www\.)?(?:orcid\.org|isni\.org(?:/isni)?)/|(?:urn:)?(?:[ep]-?)?(?:isbn(?:-?1[03]\b)?|issn(?:-l)?|orcid(?: id)?|isni):?)`)
	onlyDigits = text.Pattern(`^[0-9]+X?$`)
)

// isSeparator includes the invisible marks that web pages put around a number.
func isSeparator(r rune) bool { return unicode.IsSpace(r) || unicode.In(r, unicode.Dash, unicode.Cf) }

// Parse reads digits of any count, with spaces, dashes and a leading label or address. It reports false for other text.
func (s Scheme) Parse(written string) (Number, bool) {
	if s == "" || !MayBe(written) {
		return Number{}, false
	}
	bare := label().ReplaceAllString(strings.TrimFunc(written, isSeparator), "")
	bare = strings.TrimPrefix(strings.TrimFunc(bare, isSeparator), ":")
	n := Number{s, strings.FieldsFunc(strings.ToUpper(bare), isSeparator)}
	return n, onlyDigits().MatchString(n.Compact())
}

// Compact is the digits alone.
func (n Number) Compact() string { return strings.Join(n.groups, "") }

// IsComplete reports whether the number has as many digits as it should.
func (n Number) IsComplete() bool { return slices.Contains(n.Scheme.Lengths(), len(n.Compact())) }

// IsValid reports whether the number is complete and its check digit right.
func (n Number) IsValid() bool {
	digits := n.Compact()
	return n.IsComplete() && digits == withCheckDigit(digits[:len(digits)-1])
}

// Normal is the same for every spelling of one number. For an ISBN it is the ISBN-13.
func (n Number) Normal() string {
	if digits := n.Compact(); len(digits) == 10 && n.IsValid() {
		return withCheckDigit("978" + digits[:9])
	}
	return n.Compact()
}

// Equivalents lists the compact numbers that mean the same: an ISBN may have both 13 digits and 10.
func (n Number) Equivalents() []string {
	normal := n.Normal()
	if n.Scheme == ISBN && n.IsValid() && strings.HasPrefix(normal, "978") {
		return []string{normal, withCheckDigit(normal[3:12])}
	}
	return []string{normal}
}

// Spellings lists ways to write the same digits, the most usual first.
func (n Number) Spellings() []string {
	digits := n.Compact()
	switch {
	case !n.IsComplete():
		return nil
	case n.Scheme == ISBN:
		// Where the hyphens go depends on the publisher, so only the writer's own are known.
		return []string{strings.Join(n.groups, "-"), digits, strings.Join(n.groups, " ")}
	}
	var fours []string
	for at := 0; at < len(digits); at += 4 {
		fours = append(fours, digits[at:at+4])
	}
	hyphenated, spaced := strings.Join(fours, "-"), strings.Join(fours, " ")
	switch n.Scheme {
	case ORCID:
		return []string{hyphenated, "https://orcid.org/" + hyphenated, "http://orcid.org/" + hyphenated, digits, spaced}
	case ISNI:
		return []string{spaced, digits, "https://isni.org/isni/" + digits, hyphenated}
	}
	return []string{hyphenated, digits, spaced}
}
