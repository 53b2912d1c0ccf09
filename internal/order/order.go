// Package order makes the keys that texts and fields are sorted by, in the user's language.
// Keys are bytes, not text. The key "" stands for no value, which belongs last in both directions.
package order

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// version changes whenever the keys do, so that stored ones are made again.
const version = "1"

// The first byte of a key puts numbers and dates before other text.
const (
	numberMark = "n"
	textMark   = "t"
)

// maxText is how many bytes of a text decide its place.
const maxText = 200

// Collation is the order of one language. It may be used from several goroutines.
type Collation struct {
	tag language.Tag

	mutex    sync.Mutex
	collator *collate.Collator // nil until it is needed
	buffer   collate.Buffer
}

// OfUser is the order that the environment asks for.
func OfUser() *Collation {
	return Of(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_COLLATE"), os.Getenv("LANG")))
}

// Of takes a locale such as sv_SE.UTF-8. C, POSIX and any that is unknown give Unicode's root order.
func Of(locale string) *Collation {
	name, _, _ := strings.Cut(locale, ".")
	name, _, _ = strings.Cut(name, "@")
	tag, err := language.Parse(name)
	if err != nil {
		tag = language.Und
	}
	// The library sorts Norwegian by the root order. Danish has the same alphabet.
	if base, _, _ := tag.Raw(); slices.Contains([]string{"no", "nb", "nn"}, base.String()) {
		tag = language.Danish
	}
	return &Collation{tag: tag}
}

// Name is the same for two collations only if their keys are. Whatever stores keys stores it too.
func (c *Collation) Name() string {
	return c.tag.String() + "/" + collate.CLDRVersion + "/" + version
}

// Text sorts word by word, with numbers by value. It ignores case, punctuation, and the accents that make no letter of their own.
func (c *Collation) Text(s string) string {
	words := spaced(s)
	if len(words) == 0 {
		return ""
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.collator == nil {
		c.collator = collate.New(c.tag, collate.Loose)
	}
	c.buffer.Reset()
	return textMark + string(c.collator.Key(&c.buffer, words))
}

// spaced keeps a text's words, one space apart, with each number after its length.
func spaced(s string) []byte {
	words := make([]byte, 0, min(len(s), maxText)+16)
	isAfterGap := false
	for s != "" && len(words) < maxText {
		r, size := utf8.DecodeRuneInString(s)
		isInWord := unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r)
		if isInWord && isAfterGap && len(words) > 0 {
			words = append(words, ' ')
		}
		switch {
		case isDigit(r):
			size = countDigits(s)
			words = appendNumber(words, s[:size])
		case isInWord:
			words = append(words, s[:size]...)
		}
		if r != '\'' && r != '’' {
			isAfterGap = !isInWord
		}
		s = s[size:]
	}
	return words
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func countDigits(s string) int { return len(s) - len(strings.TrimLeftFunc(s, isDigit)) }

// appendNumber puts the count of digits first, so that a longer number comes later.
func appendNumber(words []byte, digits string) []byte {
	const maxDigits = 99
	digits = strings.TrimLeft(digits, "0")
	length := min(len(digits), maxDigits)
	words = append(words, byte('0'+length/10), byte('0'+length%10))
	return append(words, digits[:length]...)
}
