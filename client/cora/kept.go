package cora

import (
	"context"
	"sync/atomic"
)

// turn is a lock that a caller stops waiting for when its context ends.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turn) release() { <-t }

// kept is a value that is fetched once, however many ask at a time. A failure is not kept.
type kept[T any] struct {
	turn turn
	// era counts the calls of forget, so that a fetch that one overtook is not kept.
	era   atomic.Int64
	entry *keptEntry[T]
}

type keptEntry[T any] struct {
	value T
	era   int64
}

func (k *kept[T]) get(ctx context.Context, fetch func(context.Context) (T, error)) (value T, err error) {
	if err := k.turn.take(ctx); err != nil {
		return value, err
	}
	defer k.turn.release()
	era := k.era.Load()
	if k.entry != nil && k.entry.era == era {
		return k.entry.value, nil
	}
	if value, err = fetch(ctx); err == nil {
		k.entry = &keptEntry[T]{value, era}
	}
	return value, err
}

// forget never waits.
func (k *kept[T]) forget() { k.era.Add(1) }
