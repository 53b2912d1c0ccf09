// Package hook is where the simulation takes hold of a running command: it delays and fails
// transactions, and decides the order of parallel work. Without one in the context, each call does the plain thing.
package hook

import (
	"context"
	"math/rand/v2"
	"time"
)

// Simulator stands in for the scheduler and the disk.
type Simulator interface {
	Transaction(ctx context.Context, isWrite bool, run func() error) error
	Task(ctx context.Context, number int) context.Context
}

type key struct{}

// With puts all that is done in a context under a simulator.
func With(ctx context.Context, simulator Simulator) context.Context {
	return context.WithValue(ctx, key{}, simulator)
}

// Transaction runs one transaction of a database.
func Transaction(ctx context.Context, isWrite bool, run func() error) error {
	if simulator, isSimulated := ctx.Value(key{}).(Simulator); isSimulated {
		return simulator.Transaction(ctx, isWrite, run)
	}
	return run()
}

// Task starts one of several pieces of work that run at once, and gives its context.
func Task(ctx context.Context, number int) context.Context {
	if simulator, isSimulated := ctx.Value(key{}).(Simulator); isSimulated {
		return simulator.Task(ctx, number)
	}
	return ctx
}

// Jitter is a random time below a limit. A simulation has delays of its own, which it can replay.
func Jitter(ctx context.Context, limit time.Duration) time.Duration {
	if ctx.Value(key{}) != nil {
		return 0
	}
	return rand.N(limit)
}

// Yield follows a wait for another goroutine. In a simulation it lets that one go first, since
// two that go on in the same instant would run in an order that cannot be replayed.
func Yield(ctx context.Context) {
	if ctx.Value(key{}) != nil {
		time.Sleep(time.Nanosecond)
	}
}
