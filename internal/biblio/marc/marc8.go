package marc

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/hint"
)

const (
	escape = 0x1B
	// firstAccent is where ANSEL's combining marks begin.
	firstAccent = 0xE0
	// referenceStart begins a character that MARC-8 lacks: "&#x2019;".
	referenceStart = "&#x"
)

// ansel is the high half of MARC-8 (ANSI/NISO Z39.47), with MARC 21's additions.
var ansel = [256]rune{
	0x88: '\u0098', 0x89: '\u009C', 0x8D: '\u200D', 0x8E: '\u200C', // around words that do not sort; joiner, non-joiner

	0xA1: 'Ł', 'Ø', 'Đ', 'Þ', 'Æ', 'Œ', 'ʹ', '·', '♭', '®', '±', 'Ơ', 'Ư', 'ʼ',
	0xB0: 'ʻ', 'ł', 'ø', 'đ', 'þ', 'æ', 'œ', 'ʺ', 'ı', '£', 'ð',
	0xBC: 'ơ', 'ư',
	0xC0: '°', 'ℓ', '℗', '©', '♯', '¿', '¡', 'ß', '€',

	0xE0: '\u0309', '\u0300', '\u0301', '\u0302', // hook above, grave, acute, circumflex
	0xE4: '\u0303', '\u0304', '\u0306', '\u0307', // tilde, macron, breve, dot above
	0xE8: '\u0308', '\u030C', '\u030A', '\uFE20', // diaeresis, caron, ring above, a tie's left half
	0xEC: '\uFE21', '\u0315', '\u030B', '\u0310', // its right half, comma above right, double acute, candrabindu
	0xF0: '\u0327', '\u0328', '\u0323', '\u0324', // cedilla, ogonek, dot below, two dots below
	0xF4: '\u0325', '\u0333', '\u0332', '\u0326', // ring below, double underline, underline, comma below
	0xF8: '\u031C', '\u032E', '\uFE22', '\uFE23', // half ring below, breve below, a double tilde's halves
	0xFE: '\u0313', // comma above
}

// smallSets stand in for ASCII after an escape and their letter.
var smallSets = map[byte]map[byte]rune{
	'b': paired("0123456789+-()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎"),
	'p': paired("0123456789+-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"),
	'g': paired("abc", "αβγ"),
}

func paired(codes, characters string) map[byte]rune {
	set := map[byte]rune{' ': ' '}
	for i, character := range []rune(characters) {
		set[codes[i]] = character
	}
	return set
}

// scripts names the sets that are not read, by the last byte of their escape sequence.
var scripts = map[string]string{
	"1": "Chinese, Japanese or Korean", "2": "Hebrew", "3": "Arabic", "4": "Arabic", "N": "Cyrillic", "Q": "Cyrillic", "S": "Greek",
}

var errNotMARC8 = hint.With(errors.New("the record is neither in UTF-8 nor in MARC-8, but perhaps in Latin-1"), inUTF8)

func hasEscapes(raw string) bool { return strings.IndexByte(raw, escape) >= 0 }

// marc8 decodes the texts of one record.
type marc8 struct {
	// small is the set that stands in for ASCII, if any.
	small map[byte]rune
	// usual counts accented letters that Unicode has, and odd those that it has not.
	usual, odd int
}

func (r Record) decodeMARC8() error {
	var decoder marc8
	var err error
	for i := range r.Fields {
		field := &r.Fields[i]
		decoder.small = nil
		if field.Text, err = decoder.decode(field.Text); err != nil {
			return err
		}
		for j, subfield := range field.Subfields {
			if field.Subfields[j].Text, err = decoder.decode(subfield.Text); err != nil {
				return err
			}
		}
	}
	// Latin-1's small letters are MARC-8's accents, and then land on letters that never have them.
	if decoder.odd > 2*decoder.usual {
		return errNotMARC8
	}
	return nil
}

func (m *marc8) decode(source string) (string, error) {
	if m.small == nil && isPrintableASCII(source) && !strings.Contains(source, referenceStart) {
		return source, nil
	}
	decoded := make([]byte, 0, len(source)+8)
	var accents []byte
	for source != "" {
		if source[0] == escape {
			var err error
			if source, err = m.designate(source[1:]); err != nil {
				return "", err
			}
			continue
		}
		character, size := m.character(source)
		switch {
		case character == 0 && source[0] != 0:
			return "", errNotMARC8
		case source[0] >= firstAccent:
			accents = utf8.AppendRune(accents, character)
		default:
			// An accent comes before its letter in MARC-8, and after it in Unicode.
			decoded = m.appendLetter(decoded, character, accents)
			accents = accents[:0]
		}
		source = source[size:]
	}
	if len(accents) > 0 {
		return "", errNotMARC8
	}
	return string(decoded), nil
}

func (m *marc8) appendLetter(to []byte, letter rune, accents []byte) []byte {
	if len(accents) == 0 {
		return utf8.AppendRune(to, letter)
	}
	written := string(letter) + string(accents)
	composed := norm.NFC.String(written)
	first, _ := utf8.DecodeRuneInString(composed)
	// Ties and the marks of romanisation have no composed forms.
	if first != letter || strings.ContainsAny(written, "\uFE21\uFE22\u0326\u031C\u0310") {
		m.usual++
	} else {
		m.odd++
	}
	return append(to, composed...)
}

// character gives the first one of source, or 0 if MARC-8 has none such.
func (m *marc8) character(source string) (character rune, size int) {
	switch first := source[0]; {
	case first >= utf8.RuneSelf:
		return ansel[first], 1
	case m.small != nil:
		return m.small[first], 1
	case strings.HasPrefix(source, referenceStart):
		digits, _, ends := strings.Cut(source[len(referenceStart):min(len(source), len("&#x10FFFF;"))], ";")
		if value, err := strconv.ParseUint(digits, 16, 21); ends && err == nil && value > 0 {
			return rune(value), len(referenceStart) + len(digits) + len(";")
		}
	}
	return rune(source[0]), 1
}

// designate follows an escape sequence, and gives what comes after it.
func (m *marc8) designate(sequence string) (rest string, err error) {
	rest = strings.TrimLeft(sequence, "(,)-$!")
	if rest == "" {
		return "", errNotMARC8
	}
	half, set := sequence[:len(sequence)-len(rest)], rest[:1]
	switch {
	case half == "" && (set == "s" || smallSets[set[0]] != nil):
		m.small = smallSets[set[0]]
	case set == "B" && (half == "(" || half == ","):
		m.small = nil
	case set == "E" && strings.ContainsAny(half, ")-"):
	default:
		script := cmp.Or(scripts[set], "an unknown")
		return "", hint.With(fmt.Errorf("the record has %s script in MARC-8, of which only Latin script is read", script), inUTF8)
	}
	return rest[1:], nil
}
