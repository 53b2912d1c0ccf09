package bulk

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/hook"
)

const (
	firstPause = 250 * time.Millisecond
	// maxPause is the longest that a server may ask for. Beyond it the work stops, and can be resumed.
	maxPause = 2 * time.Minute
	maxTries = 8
)

// pacer holds all requests back when one has been told that the server is busy.
type pacer struct {
	mutex sync.Mutex
	until time.Time
}

// do tries a request until it is not turned away. It must be one that is safe to repeat then.
func (p *pacer) do(ctx context.Context, request func() error) error {
	for try := 0; ; try++ {
		if err := p.wait(ctx); err != nil {
			return err
		}
		err := request()
		pause, again := pauseAfter(err, try)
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

func pauseAfter(err error, try int) (time.Duration, bool) {
	pause := firstPause << try
	if try+1 == maxTries {
		return 0, false
	}
	// The next try looks for such a write before it sends anything.
	if unsettled, isUnsettled := errors.AsType[*save.UnsettledError](err); isUnsettled {
		err = unsettled.Cause
	}
	if busy, isBusy := errors.AsType[*client.BusyError](err); isBusy {
		return max(pause, busy.Wait), busy.Wait <= maxPause
	}
	// A write that got lost has been waited for already. One that gets lost again is likely to be what the server chokes on.
	_, isNotStored := errors.AsType[*save.NotStoredError](err)
	return pause, isNotStored && try == 0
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
		select {
		case <-time.After(left + hook.Jitter(ctx, firstPause/2)):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
