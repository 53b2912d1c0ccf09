package draft4

import (
	"time"

	"github.com/dlclark/regexp2/v2"
)

const patternTimeout = 5 * time.Second

// compilePattern gives nil for a text that is no ECMA 262 pattern.
func compilePattern(source string) *regexp2.Regexp {
	pattern, err := regexp2.Compile(source, regexp2.ECMAScript)
	if err != nil {
		return nil
	}
	pattern.MatchTimeout = patternTimeout
	return pattern
}

func (s *Schema) pattern(source string) *regexp2.Regexp {
	if s.patterns[source] == nil {
		s.patterns[source] = compilePattern(source)
	}
	return s.patterns[source]
}

func (s *Schema) matches(source, text string) bool {
	found, timedOut := s.pattern(source).MatchString(text)
	return found && timedOut == nil
}
