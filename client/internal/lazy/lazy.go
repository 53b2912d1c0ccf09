// Package lazy holds what a client fetches once and shares between its callers.
package lazy

import (
	"context"
	"sync"
	"sync/atomic"

	"kartotek/internal/hook"
)

// Turn is a lock that a caller stops waiting for when its context ends. The zero Turn is free.
type Turn struct {
	once  sync.Once
	taken chan struct{}
}

// Take waits for the turn. Unless it fails, Release must follow.
func (t *Turn) Take(ctx context.Context) error {
	t.once.Do(func() { t.taken = make(chan struct{}, 1) })
	select {
	case t.taken <- struct{}{}:
		hook.Yield(ctx)
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Release ends the turn.
func (t *Turn) Release() { <-t.taken }

// Value is fetched once, however many ask at a time. A failure is not kept.
type Value[T any] struct {
	turn Turn
	// era counts the calls of Forget, so that a fetch that one overtook is not kept.
	era   atomic.Int64
	entry *entry[T]
}

type entry[T any] struct {
	value T
	era   int64
}

// Get calls fetch unless the value is there.
func (v *Value[T]) Get(ctx context.Context, fetch func(context.Context) (T, error)) (value T, err error) {
	if err := v.turn.Take(ctx); err != nil {
		return value, err
	}
	defer v.turn.Release()
	era := v.era.Load()
	if v.entry != nil && v.entry.era == era {
		return v.entry.value, nil
	}
	if value, err = fetch(ctx); err == nil {
		v.entry = &entry[T]{value, era}
	}
	return value, err
}

// Forget has the next Get fetch again. It never waits.
func (v *Value[T]) Forget() { v.era.Add(1) }

// WasForgotten reports whether Forget has ever been called.
func (v *Value[T]) WasForgotten() bool { return v.era.Load() > 0 }
