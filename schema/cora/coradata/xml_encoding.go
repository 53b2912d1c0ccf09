package coradata

import (
	"unicode/utf8"

	"kartotek/internal/charset"
)

// toUTF8 follows the declaration only where the bytes need it, since editors convert a file
// and leave its declaration as it was.
func toUTF8(source string) (string, error) {
	if utf8.ValidString(source) {
		return source, nil
	}
	if declared := charset.Declared(source); declared != nil {
		return declared.NewDecoder().String(source)
	}
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(source[at:])
		if r == utf8.RuneError && size == 1 {
			return "", syntaxError(source[:at], "the byte 0x%02X is not UTF-8; save the file as UTF-8", source[at])
		}
		at += size
	}
}
