package jsonschema

import (
	"net/mail"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/dlclark/regexp2/v2"
	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/text"
)

// standardFormats are those where the library differs from JSON Schema.
var standardFormats = map[string]func(string) bool{
	"uri":           func(s string) bool { return library.Formats["uri"](s) && isASCII(s) && isEscaped(s) },
	"uri-reference": func(s string) bool { return library.Formats["uri-reference"](s) && isASCII(s) && isEscaped(s) },
	"iri":           func(s string) bool { return library.Formats["iri"](s) && isEscaped(s) },
	"iri-reference": func(s string) bool { return library.Formats["iri-reference"](s) && isEscaped(s) },
	"hostname":      func(s string) bool { return library.Formats["hostname"](s) && !strings.Contains(s, ".-") },
	"email":         func(s string) bool { return library.Formats["email"](s) && isASCII(s) && s == strings.TrimSpace(s) },
	"regex":         isPattern,
}

// cordraFormats are all that Cordra refuses a record for, as its validator reads them.
var cordraFormats = map[string]func(string) bool{
	"date-time": isCordraTime,
	"email":     func(s string) bool { _, err := mail.ParseAddress(s); return err == nil },
	"hostname":  func(s string) bool { return len(s) <= 254 && cordraHostname().MatchString(s) },
	"ipv4":      func(s string) bool { return library.Formats["ipv4"](s) },
	"ipv6":      func(s string) bool { return library.Formats["ipv6"](s) },
	"uri":       isEscaped,
	"regex":     isPattern,
}

var (
	// unescaped finds what no address may hold as it is.
	unescaped      = text.Pattern("[\\p{Z}\\p{Cc}\"<>\\\\^`{|}]|%(?:[^[:xdigit:]]|.[^[:xdigit:]]|.?$)|#.*#")
	cordraHostname = text.Pattern(`^(?:[^[:punct:]\s](?:(?:[-_]|[^[:punct:]\s]){0,61}[^[:punct:]\s])?\.)*[^[:punct:]\s\d](?:(?:[-_]|[^[:punct:]\s]){0,61}[^[:punct:]\s])?\.?$`)
	cordraTime     = text.Pattern(`^(.{19})(?:\.\d{1,3})?(?:[Zz]|[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)$`)
)

func isEscaped(address string) bool { return !unescaped().MatchString(address) }

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII })
}

// isPattern does not go through compilePattern, whose cache would keep every value.
func isPattern(s string) bool {
	if _, err := regexp.Compile(s); err == nil {
		return true
	}
	_, err := regexp2.Compile(s, regexp2.ECMAScript)
	return err == nil
}

func isCordraTime(s string) bool {
	match := cordraTime().FindStringSubmatch(s)
	if match == nil {
		return false
	}
	_, err := time.Parse("2006-01-02T15:04:05", strings.ToUpper(match[1]))
	return err == nil
}

// formatCheck is the check of whoever judges the records, or else JSON Schema's. It is nil for an unknown format.
func (s *Schema) formatCheck(format string) func(string) bool {
	switch {
	case s.options.CordraFormats && cordraFormats[format] != nil:
		return cordraFormats[format]
	case standardFormats[format] != nil:
		return standardFormats[format]
	case library.Formats[format] != nil:
		return func(value string) bool { return library.Formats[format](value) }
	}
	return nil
}

// teachFormats puts our checks in the place of the library's.
func (s *Schema) teachFormats(compiler *library.Compiler) {
	for format := range library.Formats {
		check := s.formatCheck(format)
		compiler.Formats[format] = func(value any) bool {
			typed, isText := value.(string)
			return !isText || check(typed)
		}
	}
}
