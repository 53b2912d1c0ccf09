package transport

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"kartotek/internal/backoff"
)

var retryPolicy = backoff.Policy{First: 200 * time.Millisecond, Max: time.Second, Jitter: 100 * time.Millisecond, Tries: 3, MaxRetryAfter: 10 * time.Second}

// retryDelay says whether a request is worth another try, and after how long.
func retryDelay(ctx context.Context, try int, reply *Reply, err error) (time.Duration, bool) {
	switch {
	case MayPass(err):
		return retryPolicy.Next(ctx, try, 0)
	case err == nil && isBusy(reply.Status):
		return retryPolicy.Next(ctx, try, reply.RetryAfter())
	}
	return 0, false
}

// MayPass reports whether a request failed in a way that another try may well get past.
func MayPass(err error) bool {
	failed, is := errors.AsType[*failure](err)
	return is && failed.passing
}

func wasTurnedAway(err error) bool {
	failed, is := errors.AsType[*failure](err)
	return is && failed.turnedAway
}

func isBusy(status int) bool {
	return status == http.StatusTooManyRequests || status == http.StatusBadGateway ||
		status == http.StatusServiceUnavailable || status == http.StatusGatewayTimeout
}

// RetryAfter is how long the server asks to be left alone; 0 if it does not say.
func (r *Reply) RetryAfter() time.Duration {
	value := r.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(value); err == nil {
		return max(0, time.Until(at))
	}
	return 0
}

// Sleep waits, unless the context ends first.
func Sleep(ctx context.Context, pause time.Duration) error { return backoff.Sleep(ctx, pause) }
