package bulk

import (
	"cmp"
	"context"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
)

// batchSize is small, since each record of a batch whose reply is lost has to be looked for.
const batchSize = 25

// inBatches gives the items one by one, but new records together if they are many and the repository can take them so.
func (c *carrier) inBatches(ctx context.Context, items func(context.Context, func(store.Item) error) error) func(context.Context, func([]store.Item) error) error {
	creator, isCreator := c.Saver.Repository.(client.BatchCreator)
	isLarge := isCreator && c.run.Tally.Pending >= 2*batchSize
	return func(halted context.Context, give func([]store.Item) error) error {
		var batch []store.Item
		flush := func() (err error) {
			if len(batch) > 0 {
				err, batch = give(batch), nil
			}
			return err
		}
		err := items(halted, func(item store.Item) error {
			if !isLarge || item.ID != "" || item.Entry != 0 || item.IsRestored || !creator.CanBatch(ctx) {
				return give([]store.Item{item})
			}
			batch = append(batch, item)
			if len(batch) < batchSize {
				return nil
			}
			return flush()
		})
		if err != nil {
			return err
		}
		return flush()
	}
}

func (e *Engine) createAll(ctx context.Context, run *store.Running, items []store.Item) (stop error) {
	batch := make([]*save.Creation, len(items))
	for i, item := range items {
		plan, err := e.Saver.PlanOf(ctx, item.Edit)
		if err != nil {
			return err
		}
		batch[i] = &save.Creation{Plan: plan, Options: optionsFor(run, item)}
	}
	if err := e.pace.wait(ctx); err != nil {
		return err
	}
	writing, done := withGrace(ctx)
	defer done()
	e.Saver.CreateAll(writing, batch)
	for i, c := range batch {
		// One by one, they wait for a busy server, and a batch that is too large for it is no obstacle.
		if _, again := retryDelay(ctx, 1, c.Err); again && stop == nil {
			items[i].Entry = entryOf(c.Err)
			stop = e.carryOne(ctx, run, items[i])
		} else if !again {
			stop = cmp.Or(stop, e.conclude(ctx, run, items[i], c.Result, c.Err))
		}
	}
	return stop
}
