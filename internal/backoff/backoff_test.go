package backoff

import (
	"testing"
	"time"
)

func TestTheDelayDoublesUntilThePolicyGivesUp(t *testing.T) {
	policy := Policy{First: 1, Max: 5, Tries: 100, MaxRetryAfter: 60}
	for _, c := range []struct {
		try              int
		retryAfter, want time.Duration
	}{{1, 0, 1}, {3, 0, 4}, {4, 0, 5}, {99, 0, 5}, {100, 0, 0}, {3, 2, 4}, {1, 60, 60}, {1, 61, 0}} {
		if got, again := policy.Next(t.Context(), c.try, c.retryAfter); got != c.want || again != (c.want > 0) {
			t.Errorf("%+v: got %d, %t", c, got, again)
		}
	}
}
