package jsonschema

import (
	"regexp"
	"strings"

	"github.com/dlclark/regexp2/v2"
	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/internal/backtrack"
)

// patternKeyword replaces "pattern", which the library would read as Go does, and not as JavaScript does.
const patternKeyword = "kartotekPattern"

// matcher leaves a value undecided if it would take too long.
type matcher func(string) (matches, isDecided bool)

type compiledPattern struct {
	matches matcher
	// backtracks says that it can leave a value undecided.
	backtracks bool
	err        error
}

var patterns cache[string, compiledPattern]

func compilePattern(pattern string) compiledPattern {
	return patterns.get(pattern, func() compiledPattern {
		source := withJavaScriptClasses(pattern)
		if linear, err := regexp.Compile(source); err == nil {
			return compiledPattern{matches: func(value string) (bool, bool) { return linear.MatchString(value), true }}
		}
		backtracking, err := regexp2.Compile(source, regexp2.ECMAScript|regexp2.Unicode, backtrack.StackLimit)
		if err != nil {
			backtracking, err = regexp2.Compile(source, backtrack.StackLimit)
		}
		if err != nil {
			return compiledPattern{err: err}
		}
		return compiledPattern{matches: backtrack.Bound(backtracking).Matches, backtracks: true}
	})
}

// mayMatch is false only for a value that is known not to match.
func mayMatch(pattern, value string) bool {
	compiled := compilePattern(pattern)
	if compiled.err != nil {
		return true
	}
	matches, isDecided := compiled.matches(value)
	return matches || !isDecided
}

func patternOf(source string) schema.Pattern {
	return schema.Pattern{Source: source, Matches: func(value string) bool { return mayMatch(source, value) }}
}

// JavaScript's \s, \S and line ends, as the insides of a class. Go's are only those of ASCII.
const (
	spaces    = "\t-\r \u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff"
	nonSpaces = "\x00-\b\x0e-\x1f!-\u009f\u00a1-\u167f\u1681-\u1fff\u200b-\u2027\u202a-\u202e\u2030-\u205e\u2060-\u2fff\u3001-\ufefe\uff00-\U0010ffff"
	lineEnds  = "\n\r\u2028\u2029"
)

// patternTokens finds a class, an escape or a dot.
var patternTokens = text.Pattern(`(?s)\[\^?(?:\[:\w+:\]|\\.|[^\]\\])+\]|\\.|\.`)

// A hyphen beside a set is itself, and must not become a range with the set's first or last character.
var withinClass = strings.NewReplacer(
	`\\`, `\\`, `\-`, `\-`, `-\s`, `\-`+spaces, `\s-`, spaces+`\-`, `\s`, spaces, `-\S`, `\-`+nonSpaces, `\S-`, nonSpaces+`\-`, `\S`, nonSpaces,
)

func withJavaScriptClasses(pattern string) string {
	return patternTokens().ReplaceAllStringFunc(pattern, func(token string) string {
		switch {
		case token == "." && !strings.Contains(pattern, "(?s"):
			return "[^" + lineEnds + "]"
		case token == `\s`:
			return "[" + spaces + "]"
		case token == `\S`:
			return "[^" + spaces + "]"
		case token[0] == '[':
			return withinClass.Replace(token)
		}
		return token
	})
}

// ownPatterns teaches the library patternKeyword.
type ownPatterns struct{ judge *judge }

func (o ownPatterns) Compile(_ library.CompilerContext, keywords map[string]any) (library.ExtSchema, error) {
	var check library.ExtSchema
	// A pattern that nothing can read has had its warning.
	if pattern, found := keywords[patternKeyword].(string); found && compilePattern(pattern).err == nil {
		if !o.judge.isSettled && compilePattern(pattern).backtracks {
			o.judge.backtracks = true
		}
		check = patternCheck{o.judge, compilePattern(pattern).matches}
	}
	return check, nil
}

type patternCheck struct {
	judge   *judge
	matches matcher
}

// Validate notes an undecided value, and does not fail it: inside "not", a failure would count as a pass.
func (c patternCheck) Validate(context library.ValidationContext, value any) error {
	typed, isText := value.(string)
	if !isText {
		return nil
	}
	switch matches, isDecided := c.matches(typed); {
	case !isDecided && c.judge.backtracks:
		c.judge.undecided[typed] = true
	case isDecided && !matches:
		return context.Error("pattern", "does not match")
	}
	return nil
}
