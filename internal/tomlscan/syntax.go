package tomlscan

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// SyntaxError is a mistake in plain words. It quotes nothing, since the line may hold a secret, and leaves naming Line to the caller.
type SyntaxError struct {
	Line          int
	cause, wayOut string
}

func (e *SyntaxError) Error() string { return e.cause }

// Hint implements hint.Hinter.
func (e *SyntaxError) Hint() hint.Hint { return hint.New("%s", e.wayOut) }

// Check gives the first mistake in a file, or nil if it is TOML.
func Check(source string) *SyntaxError {
	err := parse(source)
	if err == nil {
		return nil
	}
	if _, slip := Scan(source); slip != nil {
		return slip
	}
	// Each statement is sound by itself, so two of them clash.
	return &SyntaxError{ErrorLine(err), "this is given a second time", "remove one of the two, or see if a heading is missing between them"}
}

func parse(source string) error { return toml.Unmarshal([]byte(source), new(map[string]any)) }

// slip is a mistake that shows in a statement's outline.
type slip struct {
	pattern       func() *regexp.Regexp
	cause, wayOut string
	// isAtStart is set if the parser stumbles only some lines later.
	isAtStart bool
}

// An outline is a statement without its comments, and with a NUL for each string.
const (
	quoted  = `\x00`
	bareKey = `(?:[\w-]+|` + quoted + `)`
	key     = `\s*` + bareKey + `(?:\s*\.\s*` + bareKey + `)*\s*`
	// plainValue is where a number, a truth value or an unquoted text begins.
	plainValue = `^` + key + `=(?:\s*|\s*\[(?:[^=]*,)?\s*)`
)

// slips are tried in order.
var slips = []slip{
	{pattern: text.Pattern("^\\s*```"), cause: "it is the fence around a code example", wayOut: "remove the lines that start with ```"},
	{pattern: text.Pattern(`^\s*(?:[{<]|---)`), cause: "it looks like JSON, XML, YAML or rich text", wayOut: `write lines like key = "text", and save them as plain text`, isAtStart: true},
	{pattern: text.Pattern(`(?m)^\s*(?:;|--)|(?:^|\s)/[/*]|\s;\s*\w`), cause: "a comment starts with #", wayOut: "write that in place of // or ;"},
	{pattern: text.Pattern(`(?:^|[=\[,]\s*|["'].*)[“”„‘’«»]`), cause: "the quotes are curly", wayOut: `write straight quotes (") in their place`},
	{pattern: text.Pattern(`^\s*\[(?:\[[^\]\n]*\]?|[^\[\]\n]*(?:\]\])?)\s*(?:\n|$)`), cause: "the heading's brackets do not match", wayOut: "close as many as it opens"},
	{pattern: text.Pattern(`^\s*\[.*\]\s*[^\]\s]`), cause: "something follows the heading", wayOut: "move it to the next line"},
	{pattern: text.Pattern(`^\s*\[`), cause: "the heading is no plain name", wayOut: "use only a to z, digits, - and _, or put the name in quotes"},
	{pattern: text.Pattern(`^` + key + `:`), cause: "a colon follows the key", wayOut: "write = in its place"},
	{pattern: text.Pattern(`^[^=]*$`), cause: "the line has no =", wayOut: `write it like key = "text", or start it with # to make it a comment`},
	{pattern: text.Pattern(`^\s*=`), cause: "the key is missing", wayOut: "write it before the ="},
	{pattern: text.Pattern(`^[^=]*(?:[^\w\s.=\x00-]|[\w\x00]\s+[\w\x00])`), cause: "the key has more than a to z, digits, - and _", wayOut: `put it in quotes, as in "title/main" = "text"`},
	{pattern: text.Pattern(`^` + key + `=\s*$`), cause: "the value is missing", wayOut: `write it after the =, on the same line, or "" for an empty text`},
	{pattern: text.Pattern(`^` + key + `=\s*[=>]`), cause: "there is more than one sign after the key", wayOut: "write only ="},
	{pattern: text.Pattern(`=\s*(?:` + quoted + `["']|[\[]?\s*["'])|[\[,]\s*["']`), cause: "a quote is not closed", wayOut: `close it on the same line, or put """ around a text of several lines`, isAtStart: true},
	{pattern: text.Pattern(plainValue + `(?:True|TRUE|False|FALSE|(?i:yes|no|on|off))\s*$`), cause: "a truth value is true or false, in lower case", wayOut: "write one of those, or put a text in quotes"},
	{pattern: text.Pattern(plainValue + `0\d+\s*(?:[,\]]|$)`), cause: "a number cannot start with 0", wayOut: "put it in quotes"},
	{pattern: text.Pattern(`^` + key + `=\s*\[[^\]]*(?:$|\n\s*\[|\n` + key + `=)`), cause: "the list is not closed", wayOut: "end it with ]", isAtStart: true},
	{pattern: text.Pattern(`=\s*\[[^\]]*` + quoted + `\s*;?\s*` + quoted), cause: "a comma is missing in the list", wayOut: "put one between each two items"},
	{pattern: text.Pattern(`=\s*` + quoted + `\s*,\s*` + quoted), cause: "there are several values", wayOut: `put them in brackets, as in ["one", "two"]`},
	{pattern: text.Pattern(`=\s*(?:` + quoted + `|\d+|true|false|\[.*\])\s*[,;]\s*$`), cause: "the line ends in a comma or a semicolon", wayOut: "remove it"},
	{pattern: text.Pattern(`=\s*(?:` + quoted + `|\d+)\s*[,;\s]` + key + `=`), cause: "there are two keys on one line", wayOut: "give each a line of its own"},
	{pattern: text.Pattern(`=\s*` + quoted + `\s*\S`), cause: "the text goes on after its closing quote", wayOut: `put a text that has " between single quotes, and one that has ' between double quotes`},
	{pattern: text.Pattern(`^` + key + `=\s*(?:[^\[{\s]|\[(?:[^=]*,)?\s*\pL)`), cause: "the text is not in quotes", wayOut: `write it like key = "text"`},
}

var escapedLastQuote = text.Pattern(`\\"\s*$`)

// diagnose explains a statement that starts at a line, and at which go-toml failed.
func diagnose(written string, line int, failure error) *SyntaxError {
	// An open bracket makes the rest of the file one statement, and what follows the failure is not to blame.
	lines := strings.SplitAfter(written, "\n")
	written = strings.Join(lines[:min(ErrorLine(failure), len(lines))], "")
	at, outline := line+ErrorLine(failure)-1, outlineOf(written)
	invalid := func(line int, cause, wayOut string) *SyntaxError {
		return &SyntaxError{line, "this is not valid TOML, since " + cause, wayOut}
	}
	switch {
	case !utf8.ValidString(written):
		return &SyntaxError{at, "this is not UTF-8 text", "save the file as UTF-8"}
	case strings.Contains(strings.ReplaceAll(written, "\r\n", ""), "\r"):
		return invalid(at, "a line ends in a carriage return alone", "save the file with Unix or Windows line ends")
	case strings.ContainsFunc(written, isControl):
		return invalid(at, "it has a control character", "type the line again, and save the file as plain text")
	case slices.ContainsFunc(token().FindAllString(written, -1), hasBadEscape), escapedLastQuote().MatchString(outline):
		return invalid(at, `a \ between double quotes starts an escape`, `put text that has a \ between single quotes`)
	}
	for _, r := range outline {
		switch {
		case r == '\u00a0':
			return invalid(at, "it has a no-break space, as text copied from a web page may", "write an ordinary space in its place")
		case r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.Is(unicode.Cf, r)):
			return invalid(at, fmt.Sprintf("it has the invisible character %U", r), "type the line again")
		}
	}
	for _, s := range slips {
		if !s.pattern().MatchString(outline) {
			continue
		}
		if s.isAtStart {
			at = line
		}
		return invalid(at, s.cause, s.wayOut)
	}
	return &SyntaxError{at, "this is not valid TOML", `write it like key = "text", key = ["one", "two"] or [heading]`}
}

func isControl(r rune) bool { return (r < ' ' || r == 0x7f) && !strings.ContainsRune("\t\r\n", r) }

func isString(token string) bool { return len(token) > 1 && (token[0] == '"' || token[0] == '\'') }

func hasBadEscape(token string) bool {
	return isString(token) && strings.Contains(token, `\`) && parse("text = "+token) != nil
}

func outlineOf(written string) string {
	return token().ReplaceAllStringFunc(written, func(token string) string {
		switch {
		case isString(token):
			return "\x00"
		case token[0] == '#':
			return ""
		}
		return token
	})
}
