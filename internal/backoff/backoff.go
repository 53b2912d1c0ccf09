// Package backoff says how long to wait before a request is tried again. What is worth another try is for the caller to say.
package backoff

import (
	"context"
	"time"

	"kartotek/internal/hook"
)

// Policy is an exponential backoff.
type Policy struct {
	// First is the delay after the first try. It doubles with each further one, up to Max.
	First, Max time.Duration
	// Jitter is the most that is added at random, so that clients do not all come back at once.
	Jitter time.Duration
	// Tries counts the first one too.
	Tries int
	// MaxRetryAfter is the longest Retry-After that is waited out. A longer one is reported.
	MaxRetryAfter time.Duration
}

// Delay is the wait after a try, counted from 1.
func (p Policy) Delay(ctx context.Context, try int) time.Duration {
	delay := p.First
	for ; try > 1 && delay < p.Max; try-- {
		delay *= 2
	}
	delay = min(delay, p.Max)
	if p.Jitter > 0 {
		delay += hook.Jitter(ctx, p.Jitter)
	}
	return delay
}

// Next says whether a try that failed may be followed by another, and after how long. retryAfter is what the server asked for, or 0.
func (p Policy) Next(ctx context.Context, try int, retryAfter time.Duration) (delay time.Duration, again bool) {
	if try >= p.Tries || retryAfter > p.MaxRetryAfter {
		return 0, false
	}
	return max(p.Delay(ctx, try), retryAfter), true
}

// Sleep waits, unless the context ends first.
func Sleep(ctx context.Context, delay time.Duration) error {
	select {
	case <-time.After(delay):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
