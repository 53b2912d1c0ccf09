// Package javaregex matches values against Java's regular expressions, as a Cora server does.
//
// A pattern is parsed by the rules of Java 25 and translated: for Go's regexp, which takes linear
// time, where that means the same, and otherwise for regexp2, which backtracks under a time limit.
//
// The answer can differ from Java's in these corners:
//   - Categories, scripts and case follow Go's edition of Unicode, which may lack the newest characters.
//   - A back-reference under (?i) ignores the case of all letters, not only of ASCII ones.
//   - A back-reference does not see what Java leaves in a group from an attempt that it gave up.
//   - A look-behind steps over a character beyond U+FFFF whole, where Java may stop halfway.
package javaregex

import (
	"errors"
	"regexp"

	"github.com/dlclark/regexp2/v2"

	"kartotek/schema/internal/backtrack"
)

// ErrUndecided means that only the server can say whether a value matches. Either matching took
// too long, or the pattern is vast or works on whole graphemes: \X, \b{g} or the flag c.
var ErrUndecided = errors.New("the value cannot be checked against its pattern here; the server will check it")

// Pattern is a compiled regular expression. It is safe for concurrent use.
type Pattern struct {
	// With neither engine set, every value is undecided.
	linear       *regexp.Regexp
	backtracking *backtrack.Pattern
}

// Compile is Java's Pattern.compile without flags. It fails for the patterns that Java refuses.
func Compile(pattern string) (*Pattern, error) {
	tree, err := parse(pattern)
	if err != nil {
		return nil, err
	}
	if linear := compileLinear(tree); linear != nil {
		return &Pattern{linear: linear}, nil
	}
	return &Pattern{backtracking: compileBacktracking(tree)}, nil
}

// compileLinear gives nil if Go's regexp cannot mean the same, or refuses a count above 1000.
func compileLinear(tree *node) *regexp.Regexp {
	source, exact := linearSource(tree)
	if !exact {
		return nil
	}
	engine, err := regexp.Compile(source)
	if err != nil {
		return nil
	}
	return engine
}

// compileBacktracking gives nil if regexp2 cannot mean the same.
func compileBacktracking(tree *node) *backtrack.Pattern {
	source, exact := backtrackingSource(tree)
	if !exact {
		return nil
	}
	engine, err := regexp2.Compile(source, backtrack.StackLimit)
	if err != nil {
		return nil
	}
	return backtrack.Bound(engine)
}

// Matches reports whether the whole value matches. The only error is ErrUndecided.
func (p *Pattern) Matches(value string) (bool, error) {
	if p.linear != nil {
		return p.linear.MatchString(value), nil
	}
	if p.backtracking != nil {
		if matches, isDecided := p.backtracking.Matches(value); isDecided {
			return matches, nil
		}
	}
	return false, ErrUndecided
}
