package client

import (
	"context"
	"fmt"
)

// Progress is how far a long transfer has come.
type Progress struct {
	// Doing is for people: "Fetching the definitions", "Uploading map.tif".
	Doing string
	// Done and Total count bytes. Total is 0 if it is not known.
	Done, Total int64
}

func (p Progress) String() string {
	const megabyte = 1e6
	if p.Total > 0 {
		return fmt.Sprintf("%s: %d%% of %.1f MB", p.Doing, p.Done*100/p.Total, float64(p.Total)/megabyte)
	}
	return fmt.Sprintf("%s: %.1f MB", p.Doing, float64(p.Done)/megabyte)
}

type progressKey struct{}

// WithProgress has the work done under a context report to watch, which must be
// quick and safe to call from several goroutines.
func WithProgress(ctx context.Context, watch func(Progress)) context.Context {
	return context.WithValue(ctx, progressKey{}, watch)
}

// Report tells whoever watches the context. It is cheap enough to call on every read.
func Report(ctx context.Context, progress Progress) {
	if watch, watched := ctx.Value(progressKey{}).(func(Progress)); watched {
		watch(progress)
	}
}
