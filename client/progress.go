package client

import (
	"context"
	"fmt"
)

// Progress is how far a long transfer has come.
type Progress struct {
	// Doing is for people: "Fetching the definitions", "Uploading map.tif".
	Doing string
	// Done and Total count bytes, unless there is a Unit. Total is 0 if it is not known.
	Done, Total int64
	// Unit is a plural, such as "records".
	Unit string
}

func (p Progress) String() string {
	const megabyte = 1e6
	switch {
	case p.Unit != "" && p.Total > 0:
		return fmt.Sprintf("%s: %d of %d %s", p.Doing, p.Done, p.Total, p.Unit)
	case p.Unit != "":
		return fmt.Sprintf("%s: %d %s", p.Doing, p.Done, p.Unit)
	case p.Total == 0 && p.Done == 0:
		return p.Doing + "…"
	case p.Total > 0:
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
