// Package bulk works on many records at once, for the screens and the commands alike: it selects
// them, proposes a change to each, and carries the proposals out through the save path as one run.
package bulk

import (
	"context"

	"golang.org/x/sync/errgroup"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/hook"
	"kartotek/schema"
)

// How many requests are under way at a time.
const (
	DefaultParallel = 4
	MaxParallel     = 32
)

// Engine works on one repository. It remembers what links lead to, so it is for one job.
type Engine struct {
	Saver save.Saver
	Types schema.Types
	// Parallel is how many requests are under way at a time.
	Parallel int
	// Warn tells of something that did not stop the work. It may be called from any goroutine.
	Warn func(string)

	// OnStart is what proposals want done if their run starts, and may be nil.
	OnStart func(context.Context) error
	// IsOrdered is set by proposals whose items have to be saved one after another, and undone so.
	IsOrdered bool
	session   *session.Session
	pace      pacer
	targets   targets
	// coming names the Types that the run is to make, and that the repository cannot be asked about yet.
	coming []string
}

// New fetches the repository's types.
func New(ctx context.Context, s *session.Session, parallel int) (*Engine, error) {
	e := &Engine{Saver: s.Saver(), Parallel: parallel, Warn: func(string) {}, session: s}
	return e, e.pace.do(ctx, func() (err error) {
		e.Types, err = s.Repository.Types(ctx)
		return err
	})
}

// reader is the copy when the session is offline, where the save path takes the server to be down.
func (e *Engine) reader() client.Repository {
	if e.session != nil {
		return e.session.Repository
	}
	return e.Saver.Repository
}

// Get reads a record, and waits for a server that is busy.
func (e *Engine) Get(ctx context.Context, id string) (found client.Record, err error) {
	err = e.pace.do(ctx, func() (err error) {
		found, err = e.reader().Get(ctx, id)
		return err
	})
	return found, err
}

// InOrder works on what produce gives, on some goroutines at once, and hands the results to
// take in the order that they were given. The first error ends it, once the work that has begun is done.
func InOrder[In, Out any](ctx context.Context, workers int,
	produce func(ctx context.Context, give func(In) error) error, work func(context.Context, In) (Out, error), take func(Out) error,
) error {
	type job struct {
		number int
		in     In
		out    Out
		err    error
		done   chan struct{}
	}
	// The queue is longer than the workers are many, so that one slow record does not hold up the others.
	// It is no longer, since each place in it may hold a large record.
	const ahead = 4
	group, halted := errgroup.WithContext(ctx)
	jobs, queue := make(chan *job, workers*ahead), make(chan *job, workers*ahead)
	for range workers {
		group.Go(func() error {
			for j := range jobs {
				j.err = halted.Err()
				if j.err == nil {
					// Another's failure does not cancel it: a write that is cut off has an unknown outcome.
					j.out, j.err = work(hook.Task(ctx, j.number), j.in)
				}
				close(j.done)
			}
			return nil
		})
	}
	var produceErr error
	group.Go(func() error {
		defer close(queue)
		defer close(jobs)
		given := 0
		produceErr = produce(halted, func(in In) error {
			given++
			j := &job{number: given, in: in, done: make(chan struct{})}
			select {
			case queue <- j:
				jobs <- j
				return nil
			case <-halted.Done():
				return halted.Err()
			}
		})
		return nil
	})
	group.Go(func() error {
		for j := range queue {
			<-j.done
			if j.err != nil {
				return j.err
			}
			if err := take(j.out); err != nil {
				return err
			}
		}
		return produceErr
	})
	return group.Wait()
}
