package xmlscan

import (
	"encoding/xml"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

func isLegal(r rune) bool {
	return r >= ' ' && r != 0xFFFE && r != 0xFFFF && r <= unicode.MaxRune && !utf16.IsSurrogate(r) || r == '\t' || r == '\n' || r == '\r'
}

var predefined = [...]struct {
	reference string
	character rune
}{{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}}

// reference reads the one that source starts with, which may be to an illegal character. Its length is 0 if there is none.
func reference(source string) (character rune, length int) {
	if !strings.HasPrefix(source, "&#") {
		for _, entity := range predefined {
			if strings.HasPrefix(source, entity.reference) {
				return entity.character, len(entity.reference)
			}
		}
		return 0, 0
	}
	start, base, digits := len("&#"), 10, "0123456789"
	if strings.HasPrefix(source, "&#x") {
		start, base, digits = len("&#x"), 16, "0123456789abcdefABCDEF"
	}
	end := len(source) - len(strings.TrimLeft(source[start:], digits))
	if end == start || !strings.HasPrefix(source[end:], ";") {
		return 0, 0
	}
	number, _ := strconv.ParseInt(source[start:end], base, 32) // too large a number gives the largest, which is illegal
	return rune(number), end + 1
}

// Unescape replaces the references that XML defines.
func Unescape(escaped string) string {
	at := strings.IndexByte(escaped, '&')
	if at < 0 {
		return escaped
	}
	var plain strings.Builder
	plain.Grow(len(escaped))
	for ; at >= 0; at = strings.IndexByte(escaped, '&') {
		character, length := reference(escaped[at:])
		if length == 0 {
			character, length = '&', 1
		}
		plain.WriteString(escaped[:at])
		plain.WriteRune(character)
		escaped = escaped[at+length:]
	}
	plain.WriteString(escaped)
	return plain.String()
}

func hasOnlyLegalReferences(source string) bool {
	for at := strings.IndexByte(source, '&'); at >= 0; at = strings.IndexByte(source, '&') {
		character, length := reference(source[at:])
		if !isLegal(character) {
			return false
		}
		source = source[at+length:]
	}
	return true
}

func (r *Repairs) mendReferences(source string) string {
	if hasOnlyLegalReferences(source) {
		return source
	}
	var mended strings.Builder
	mended.Grow(len(source))
	for at := strings.IndexAny(source, "&<"); at >= 0; at = strings.IndexAny(source, "&<") {
		mended.WriteString(source[:at])
		source = source[at:]
		length := literalLength(source)
		if length < 0 {
			break
		}
		length = max(length, 1)
		replacement := source[:length]
		if source[0] == '&' {
			replacement, length = r.mendReference(source)
		}
		mended.WriteString(replacement)
		source = source[length:]
	}
	mended.WriteString(source)
	return mended.String()
}

func (r *Repairs) mendReference(source string) (replacement string, length int) {
	character, length := reference(source)
	if isLegal(character) {
		return source[:length], length
	}
	if length > 0 {
		second, more := reference(source[length:])
		if pair := utf16.DecodeRune(character, second); pair != unicode.ReplacementChar {
			return string(pair), length + more
		}
		r.Illegal++
		return "", length
	}
	r.Ampersands++
	end := 1 + nameLength(source[1:])
	if entity, known := xml.HTMLEntity[source[1:end]]; known && strings.HasPrefix(source[end:], ";") {
		return entity, end + 1
	}
	return "&amp;", 1
}
