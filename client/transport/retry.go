package transport

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"
)

const (
	maxTries   = 3
	firstPause = 200 * time.Millisecond
	// maxPause is the longest Retry-After that is waited out. A longer one is reported.
	maxPause = 10 * time.Second
)

// retryPause says whether a request is worth another try, and after how long.
func retryPause(try int, jitter time.Duration, reply *Reply, err error) (time.Duration, bool) {
	if try >= maxTries {
		return 0, false
	}
	backoff := firstPause<<(try-1) + jitter
	if err != nil {
		return backoff, MayPass(err)
	}
	asked := reply.RetryAfter()
	return max(backoff, asked), isBusy(reply.Status) && asked <= maxPause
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
func Sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
