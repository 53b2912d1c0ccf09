package xmlscan

import (
	"errors"
	"math/bits"
	"strings"
	"unicode/utf8"

	"kartotek/internal/charset"

	"golang.org/x/text/encoding/charmap"
)

// Why Clean finds no document.
var (
	ErrNoRoot = errors.New("the root element is missing")
	ErrCutOff = errors.New("the root element has no end")
)

// Repairs counts what Clean had to change.
type Repairs struct {
	// Illegal are characters that XML forbids, raw or as references. They are removed.
	Illegal int
	// Stray are bytes that are not UTF-8. They are read as Windows-1252.
	Stray int
	// Ampersands are bare ones, which are escaped, and HTML's entities, which are replaced.
	Ampersands int
}

// Clean cuts out the element whose local name is root, whatever comes before and after it, and makes
// its characters and references legal. The encoding goes by a byte order mark, then by the declaration.
func Clean(body, root string) (string, Repairs, error) {
	var repairs Repairs
	decoded := charset.Decode(body)
	isUnicode := decoded != body || strings.HasPrefix(body, "\uFEFF")
	body = decoded
	start, name := findRoot(body, root)
	if start < 0 {
		return "", repairs, ErrNoRoot
	}
	length := rootLength(body[start:], name)
	if length < 0 {
		return "", repairs, ErrCutOff
	}
	document := body[start : start+length]
	if declared := charset.Declared(body[:start]); declared != nil && !isUnicode {
		document, _ = charset.Superset(declared).NewDecoder().String(document) // what is broken becomes U+FFFD
	}
	document = repairs.mendReferences(repairs.mendCharacters(document))
	return document, repairs, nil
}

func findRoot(body, root string) (start int, name string) {
	for at := 0; ; {
		next := strings.IndexByte(body[at:], '<')
		if next < 0 {
			return -1, ""
		}
		start, at = at+next, at+next+1
		if strings.HasPrefix(body[start:], "<!--") {
			length := literalLength(body[start:])
			if length < 0 {
				return -1, ""
			}
			at = start + length
		} else if name = body[at : at+nameLength(body[at:])]; name[strings.IndexByte(name, ':')+1:] == root {
			return start, name
		}
	}
}

func rootLength(document, name string) int {
	end := strings.LastIndex(document, "</"+name)
	if end < 0 {
		return -1
	}
	rest := strings.TrimLeft(document[end+len("</")+len(name):], " \t\r\n")
	if !strings.HasPrefix(rest, ">") {
		return -1
	}
	return len(document) - len(rest) + 1
}

// legalLength measures the start of source that needs no repair.
func legalLength(source string) int {
	const spaces, highBits = 0x2020202020202020, 0x8080808080808080
	at := 0
	for at < len(source) {
		if b := source[at:]; len(b) >= 8 {
			word := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 | uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
			// A high bit shows a byte that is below the space, or beyond ASCII. The lowest is never a false alarm.
			unusual := (word | (word - spaces)) & highBits
			if unusual == 0 {
				at += 8
				continue
			}
			at += bits.TrailingZeros64(unusual) / 8
		}
		r, size := utf8.DecodeRuneInString(source[at:])
		if !isLegal(r) || r == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return at
}

func (r *Repairs) mendCharacters(source string) string {
	length := legalLength(source)
	if length == len(source) {
		return source
	}
	var mended strings.Builder
	mended.Grow(len(source))
	for ; length < len(source); length = legalLength(source) {
		mended.WriteString(source[:length])
		character, size := utf8.DecodeRuneInString(source[length:])
		if character == utf8.RuneError {
			r.Stray++
			mended.WriteRune(charmap.Windows1252.DecodeByte(source[length]))
		} else {
			r.Illegal++
		}
		source = source[length+size:]
	}
	mended.WriteString(source)
	return mended.String()
}
