package sheet

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"kartotek/internal/text"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

const (
	becameError    = "has been turned into a spreadsheet error"
	becameExponent = "has been turned into E notation"
	becameFormula  = "has been taken for a formula"
	lostLetters    = "has lost letters that the file's encoding lacks"
	garbled        = "has letters garbled by a wrong encoding"
)

var (
	// Errors as Excel, LibreOffice and Google Sheets show them in English, Swedish and German.
	errorValue = text.Pattern(`^(#(NAME\?|NAMN\?|N/A|NV|DIV/0!|(DIVISION/0|VALUE|VÄRDEFEL|VÄRDE|WERT|REF|REFERENS|BEZUG|NUM|OGILTIGT|ZAHL|NULL|SKÄRNING|SAKNAS|SPILL|ÜBERLAUF|CALC|KALK|ERROR)!)|(Err|Fel|Fehler):5\d\d)$`)
	// Spreadsheets write a capital E, a sign and two digits or more, which people seldom do.
	longExponent = text.Pattern(`^-?\d([.,]\d+)?E\+(1[1-9]|[2-9]\d|\d{3})$`)
)

// Suspicious says in a clause what sure sign of a spreadsheet's damage the cell shows, or gives "".
func Suspicious(cell string) string {
	switch {
	case len(cell) > 4 && strings.Trim(cell, "#") == "":
		return "holds only the # signs of a column that was too narrow"
	case len(cell) < 20 && strings.ContainsAny(cell, "#:") && errorValue().MatchString(cell):
		return becameError
	case strings.Contains(cell, "E+") && longExponent().MatchString(cell):
		return becameExponent
	case strings.Contains(cell, "\ufffd"):
		return lostLetters
	case hasMojibake(cell):
		return garbled
	}
	return ""
}

// Damage says in a clause what a spreadsheet program did to old to make now of it, or gives "" for an ordinary edit.
func Damage(old, now string) string {
	if old == now || old == "" || now == "" {
		return ""
	}
	if sign := Suspicious(now); sign != "" && sign != Suspicious(old) {
		return sign
	}
	if damage := textDamage(old, now); damage != "" {
		return damage
	}
	// What follows is about numbers and dates, which are short, and which lose their outer spaces when they are converted.
	old = strings.TrimSpace(old)
	if old == strings.TrimSpace(now) || len(old) > 400 || len(now) > 400 {
		return ""
	}
	for _, find := range []func(old, now string) string{truthDamage, numberDamage, amountDamage, dateDamage, formulaDamage} {
		if damage := find(old, now); damage != "" {
			return damage
		}
	}
	return ""
}

func textDamage(old, now string) string {
	// Half a surrogate pair cannot be kept, so the cut may come one short.
	if strings.HasPrefix(old, now) && excelLength(old) > MaxXLSXCellLength && slices.Contains([]int{MaxXLSXCellLength - 1, MaxXLSXCellLength}, excelLength(now)) {
		return "has been cut at 32,767 characters"
	}
	if old == "'"+now {
		return "has lost its leading apostrophe"
	}
	if now == guard(old) {
		return "has kept the apostrophe that guards it in CSV, as happens when CSV is saved as XLSX"
	}
	if hasQuestionMarks(old, now) {
		return lostLetters
	}
	if len(now) > len(old) {
		for _, wrong := range []*charmap.Charmap{charmap.Windows1252, charmap.ISO8859_1, charmap.Macintosh} {
			if misread, err := wrong.NewDecoder().String(old); err == nil && misread == now {
				return garbled
			}
		}
	}
	return ""
}

// hasQuestionMarks reports whether now is old saved as Windows-1252, in which Windows also drops some accents.
func hasQuestionMarks(old, now string) bool {
	lost := false
	for _, r := range old {
		got, size := utf8.DecodeRuneInString(now)
		now = now[size:]
		if got == r {
			continue
		}
		if _, fits := charmap.Windows1252.EncodeRune(r); fits {
			return false
		}
		if got == '?' {
			lost = true
			if r > 0xffff {
				now = strings.TrimPrefix(now, "?")
			}
		} else if !strings.HasPrefix(norm.NFD.String(string(r)), string(got)) && !strings.ContainsRune("ŁłĐđı", r) {
			return false
		}
	}
	return lost && now == ""
}

// hasMojibake looks for UTF-8 that was read as Windows-1252. Real text can spell valid UTF-8 by chance,
// as „Fuß“ and “AMANHÃ” do, so only what nobody would write counts.
func hasMojibake(s string) bool {
	for i, r := range s {
		if r < 'Â' || r > 'ð' {
			continue
		}
		meant, rest := misreadRune(s[i:])
		if meant == utf8.RuneError {
			continue
		}
		before, _ := utf8.DecodeLastRuneInString(s[:i])
		second, _ := utf8.DecodeRuneInString(s[i+utf8.RuneLen(r):])
		following, _ := misreadRune(rest)
		// After capitals, or alone as in »Å«, a capital and punctuation may well be meant.
		innocent := !unicode.IsLower(before) && strings.ContainsRune("”“’‘»«›‹…–—\u00a0\u00ad®™", second)
		switch {
		case meant >= 0x2000 && meant <= 0x2122, meant == 0xfeff, meant >= 0x1f300 && meant <= 0x1faff, following != utf8.RuneError:
			return true
		case r == 'Ã' && innocent && !unicode.IsLetter(before):
			return true // Ã–stberg: no word starts with Ã and a dash
		case r <= 'Ã' && !innocent:
			return true
		case (r == 'Ä' || r == 'Å' || r == 'Ì') && unicode.IsLower(before):
			return true
		}
	}
	return false
}

// misreadRune gives the character beyond ASCII whose UTF-8 the start of s spells in Windows-1252, and what follows it.
func misreadRune(s string) (rune, string) {
	var spelt []byte
	for _, r := range s {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if r < 0xa0 {
			b, ok = byte(r), r >= utf8.RuneSelf
		}
		if !ok {
			break
		}
		s = s[utf8.RuneLen(r):]
		spelt = append(spelt, b)
		if utf8.FullRune(spelt) {
			meant, _ := utf8.DecodeRune(spelt)
			return meant, s
		}
	}
	return utf8.RuneError, ""
}

func truthDamage(old, now string) string {
	for _, words := range [][]string{{"TRUE", "SANT", "WAHR"}, {"FALSE", "FALSKT", "FALSCH"}} {
		if slices.Contains(words, now) && slices.Contains(words, strings.ToUpper(old)) {
			return "has been turned into a spreadsheet's word for true or false"
		}
	}
	return ""
}
