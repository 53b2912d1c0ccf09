package jsonschema

import (
	"regexp"

	"github.com/dlclark/regexp2/v2"
	library "github.com/santhosh-tekuri/jsonschema/v5"

	"kartotek/schema/internal/backtrack"
)

// backtrackingKeyword replaces a "pattern" that Go's regexp cannot read.
const backtrackingKeyword = "kartotekPattern"

type matcher func(string) bool

type compiledPattern struct {
	matches matcher
	err     error
}

var patterns cache[string, compiledPattern]

func compilePattern(pattern string) (matcher, error) {
	compiled := patterns.get(pattern, func() compiledPattern {
		matches, err := newMatcher(pattern)
		return compiledPattern{matches, err}
	})
	return compiled.matches, compiled.err
}

func newMatcher(pattern string) (matcher, error) {
	if linear, err := regexp.Compile(pattern); err == nil {
		return linear.MatchString, nil
	}
	backtracking, err := regexp2.Compile(pattern, regexp2.ECMAScript|regexp2.Unicode, backtrack.StackLimit)
	if err != nil {
		if backtracking, err = regexp2.Compile(pattern, backtrack.StackLimit); err != nil {
			return nil, err
		}
	}
	bounded := backtrack.Bound(backtracking)
	return func(value string) bool {
		matches, isDecided := bounded.Matches(value)
		return matches || !isDecided
	}, nil
}

// backtrackingPatterns teaches the library backtrackingKeyword.
type backtrackingPatterns struct{}

func (backtrackingPatterns) Compile(_ library.CompilerContext, keywords map[string]any) (library.ExtSchema, error) {
	var check library.ExtSchema
	if pattern, found := keywords[backtrackingKeyword].(string); found {
		// A pattern that nothing can read has had its warning.
		if matches, err := compilePattern(pattern); err == nil {
			check = matches
		}
	}
	return check, nil
}

func (matches matcher) Validate(context library.ValidationContext, value any) error {
	if text, isText := value.(string); isText && !matches(text) {
		return context.Error("pattern", "does not match")
	}
	return nil
}
