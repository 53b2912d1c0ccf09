// Package charset decides what encoding text is in: by a name, a declaration, a byte order mark or the bytes.
package charset

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"

	"kartotek/internal/text"
)

// Lookup finds an encoding by its IANA name, its WHATWG label or a loose spelling such as "1252".
func Lookup(name string) (encoding.Encoding, error) {
	// IANA comes first, because WHATWG gives Latin-1's names to Windows-1252.
	found, _ := ianaindex.IANA.Encoding(name)
	if found == nil {
		found = looselyNamed(name)
	}
	if found == nil {
		found, _ = htmlindex.Get(name)
	}
	if found == nil || found == encoding.Replacement {
		return nil, fmt.Errorf("the encoding %q is not known; name one such as utf-8, utf-16, windows-1252, iso-8859-2, macintosh or cp850", name)
	}
	// ASCII's own decoder would replace every other byte without a word.
	if standard, _ := ianaindex.IANA.Name(found); standard == "US-ASCII" {
		return unicode.UTF8, nil
	}
	return found, nil
}

var (
	filler = strings.NewReplacer("-", "", "_", "", " ", "", "ibm code page", "", "windows code page", "", "windows", "", "ibm", "", "cp", "")
	// aliases are the loose spellings that are not the name of an encoding.
	aliases = map[string]encoding.Encoding{
		"ascii":       unicode.UTF8,
		"utf8":        unicode.UTF8,
		"utf16":       eitherEndian,
		"utf16be":     bigEndian,
		"utf16le":     littleEndian,
		"utf8sig":     unicode.UTF8,
		"65001":       unicode.UTF8,
		"932":         japanese.ShiftJIS,
		"936":         simplifiedchinese.GBK,
		"949":         korean.EUCKR,
		"950":         traditionalchinese.Big5,
		"maccyrillic": charmap.MacintoshCyrillic,
		"latin9":      charmap.ISO8859_15,
		"macroman":    charmap.Macintosh,
	}
)

func looselyNamed(name string) encoding.Encoding {
	key := filler.Replace(strings.ToLower(name))
	for _, known := range slices.Concat(charmap.All, japanese.All, korean.All) {
		if filler.Replace(strings.ToLower(fmt.Sprint(known))) == key {
			return known
		}
	}
	if found := aliases[key]; found != nil {
		return found
	}
	found, _ := ianaindex.IANA.Encoding(key)
	return found
}

var declaration = text.Pattern(`<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)`)

// Declared is the encoding that an XML declaration names, or nil if there is nothing to convert from.
func Declared(xml string) encoding.Encoding {
	match := declaration().FindStringSubmatch(xml)
	if match == nil {
		return nil
	}
	found, err := Lookup(match[1])
	// A declaration that could be read byte by byte is not in UTF-16, whatever it says.
	if err != nil || found == unicode.UTF8 || isUTF16(found) {
		return nil
	}
	return found
}

// Superset is the Windows code page that web servers mean when they name an ISO encoding. Any other stays as it is.
func Superset(named encoding.Encoding) encoding.Encoding {
	switch named {
	case charmap.ISO8859_1:
		return charmap.Windows1252
	case charmap.ISO8859_9:
		return charmap.Windows1254
	}
	return named
}

func isUTF16(e encoding.Encoding) bool {
	name, _ := ianaindex.IANA.Name(e)
	return strings.HasPrefix(name, "UTF-16")
}
