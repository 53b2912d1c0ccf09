package coradata

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"kartotek/internal/text"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

var (
	declaredEncoding = text.Pattern(`^\s*<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.-]+)["']`)
	plainLabel       = strings.NewReplacer("-", "", "_", "", " ", "")
	labelAliases     = map[string]string{"latin1": "iso88591", "latin9": "iso885915", "cp1252": "windows1252"}
)

// toUTF8 follows the declaration only where the bytes need it, since editors convert a file
// and leave its declaration as it was.
func toUTF8(source string) (string, error) {
	if utf8.ValidString(source) {
		return source, nil
	}
	if declared := declaredEncoding().FindStringSubmatch(source); declared != nil {
		if charset := singleByteEncoding(declared[1]); charset != nil {
			return charset.NewDecoder().String(source)
		}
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

func singleByteEncoding(label string) encoding.Encoding {
	label = plainLabel.Replace(strings.ToLower(label))
	if name, isAlias := labelAliases[label]; isAlias {
		label = name
	}
	for _, charset := range charmap.All {
		if strings.EqualFold(plainLabel.Replace(fmt.Sprint(charset)), label) {
			return charset
		}
	}
	return nil
}
