// Package backtrack bounds the time and memory of the patterns that no linear engine can match.
package backtrack

import (
	"sync/atomic"
	"time"

	"github.com/dlclark/regexp2/v2"
)

const (
	// Timeout bounds one match.
	Timeout = 250 * time.Millisecond
	// MaxTimeouts is how often a pattern may run out of time before it is no longer tried.
	// Without it a long list would take a Timeout for each value.
	MaxTimeouts = 10
)

// StackLimit is the option that bounds the memory of one match.
var StackLimit = regexp2.OptionMaxBacktrackingStackSize(1 << 22)

// Pattern is safe for concurrent use.
type Pattern struct {
	engine   *regexp2.Regexp
	timeouts atomic.Int32
}

// Bound takes over an engine.
func Bound(engine *regexp2.Regexp) *Pattern {
	p := &Pattern{engine: engine}
	p.Allow(Timeout)
	return p
}

// Allow gives each match another time than Timeout. It must be called before the first.
func (p *Pattern) Allow(timeout time.Duration) { p.engine.MatchTimeout = timeout }

// Matches leaves a value undecided if that would take too long.
func (p *Pattern) Matches(value string) (matches, isDecided bool) {
	if p.timeouts.Load() >= MaxTimeouts {
		return false, false
	}
	matches, err := p.engine.MatchString(value)
	if err != nil {
		p.timeouts.Add(1)
	}
	return matches && err == nil, err == nil
}
