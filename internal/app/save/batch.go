package save

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"kartotek/client"
	"kartotek/internal/hook"
)

// Creation is one new record of a batch, and what became of it.
type Creation struct {
	Plan    Plan
	Options Options
	Result  Result
	Err     error
}

// CreateAll is Commit for new records in one request to a client.BatchCreator. Each is journalled, and if need be settled, on its own.
func (s Saver) CreateAll(ctx context.Context, batch []*Creation) {
	var (
		sent     []*Creation
		attempts []*attempt
		records  []client.Record
	)
	refusal := s.Allow(ctx, Create)
	for _, c := range batch {
		a := s.newAttempt(c.Options)
		defer a.close()
		c.Err = refusal
		if c.Err == nil {
			c.Plan, c.Err = a.withRealLinks(ctx, c.Plan)
		}
		c.Err = cmp.Or(c.Err, c.Plan.Objection(c.Options.Force))
		if c.Err == nil {
			c.Err = a.checkUnique(ctx, c.Plan)
		}
		if c.Err == nil {
			c.Err = a.takeBaseline(ctx, c.Plan)
		}
		if c.Err == nil {
			c.Err = a.note(ctx, c.Plan.Edit(), c.Plan.HasNewSecrets())
		}
		if c.Err == nil {
			sent, attempts = append(sent, c), append(attempts, a)
			records = append(records, client.Record{ID: c.Plan.id, Type: c.Plan.Type.Name, Content: c.Plan.Content})
		}
	}
	outcomes, err := s.Repository.(client.BatchCreator).CreateAll(ctx, records)
	if err != nil {
		outcomes = slices.Repeat([]client.Outcome{{Err: err}}, len(sent))
	}
	conclude := func(ctx context.Context, i int) {
		c := sent[i]
		c.Result, c.Err = attempts[i].adopt(ctx, c.Plan, outcomes[i].Record, outcomes[i].Err)
		c.Err = attempts[i].abandon(ctx, c.Err)
	}
	// Those that are known go first, so that the others are not taken for them.
	var lost []int
	for i, outcome := range outcomes {
		if _, isLost := errors.AsType[*client.UnknownOutcomeError](outcome.Err); isLost {
			lost = append(lost, i)
		} else {
			conclude(ctx, i)
		}
	}
	var concluding sync.WaitGroup
	for _, i := range lost {
		concluding.Go(func() { conclude(hook.Task(ctx, i), i) }) // each may have to wait for the server
	}
	concluding.Wait()
}
