package bulk

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/backoff"
	"kartotek/internal/hook"
)

// retryPolicy leaves jitter to the pacer. Beyond its limits the work stops, and can be resumed.
var retryPolicy = backoff.Policy{First: 250 * time.Millisecond, Max: time.Minute, Tries: 8, MaxRetryAfter: 2 * time.Minute}

// pacer holds all requests back when one has been told that the server is busy.
type pacer struct {
	mutex sync.Mutex
	until time.Time
}

// do tries a request until it is not turned away. It must be one that is safe to repeat then.
func (p *pacer) do(ctx context.Context, request func() error) error {
	for try := 1; ; try++ {
		if err := p.wait(ctx); err != nil {
			return err
		}
		err := request()
		pause, again := retryDelay(ctx, try, err)
		if !again {
			return err
		}
		p.mutex.Lock()
		if until := time.Now().Add(pause); until.After(p.until) {
			p.until = until
		}
		p.mutex.Unlock()
		client.Report(ctx, client.Progress{Doing: fmt.Sprintf("The server is busy; waiting %s", pause.Round(100*time.Millisecond))})
	}
}

func retryDelay(ctx context.Context, try int, err error) (time.Duration, bool) {
	// The next try looks for such a write before it sends anything.
	if unsettled, isUnsettled := errors.AsType[*save.UnsettledError](err); isUnsettled {
		err = unsettled.Cause
	}
	if busy, isBusy := errors.AsType[*client.BusyError](err); isBusy {
		return retryPolicy.Next(ctx, try, busy.Wait)
	}
	// A write that got lost has been waited for already. One that gets lost again is likely to be what the server chokes on.
	if _, isNotStored := errors.AsType[*save.NotStoredError](err); isNotStored && try == 1 {
		return retryPolicy.Next(ctx, try, 0)
	}
	return 0, false
}

func (p *pacer) wait(ctx context.Context) error {
	for {
		p.mutex.Lock()
		left := time.Until(p.until)
		p.mutex.Unlock()
		if left <= 0 {
			return ctx.Err()
		}
		// The requests that have waited do not all come back at once.
		jitter := hook.Jitter(ctx, retryPolicy.First/2)
		if err := backoff.Sleep(ctx, left+jitter); err != nil {
			return err
		}
	}
}
