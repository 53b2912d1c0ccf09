package text

import (
	"regexp"
	"sync"
)

// Pattern is for a package's own regular expressions. It puts off compiling them, which would slow every launch.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
