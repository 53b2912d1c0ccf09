package bulk

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
)

// carrier takes a run's pending items in order. Most go many at a time; some have to go alone, between the others.
type carrier struct {
	*Engine
	run *store.Running
	// groups is nil where the repository commits one write at a time.
	groups *save.Groups
	// ahead are the items that have been read and not taken, and read is the number of the last of them.
	ahead    []store.Item
	read     int64
	progress client.Progress
}

func (c *carrier) carry(ctx context.Context) error {
	c.progress = client.Progress{Doing: "Saving", Unit: "records", Total: int64(c.run.Tally.Total())}
	c.advance(ctx, c.run.Tally.Total()-c.run.Tally.Pending)
	together := c.inParallel
	if c.groups != nil {
		together = c.inGroups
		defer c.groups.Close(ctx)
	}
	for {
		switch hasMore, err := c.readAhead(ctx); {
		case err != nil || !hasMore:
			return err
		case !c.goesAlone(c.ahead[0]):
			if err := together(ctx); err != nil {
				return err
			}
		default:
			if err := c.carryAlone(ctx, c.take()); err != nil {
				return err
			}
			c.advance(ctx, 1)
		}
	}
}

func (c *carrier) advance(ctx context.Context, count int) {
	c.progress.Done += int64(count)
	client.Report(ctx, c.progress)
}

func (c *carrier) readAhead(ctx context.Context) (hasMore bool, err error) {
	if len(c.ahead) == 0 {
		if c.ahead, err = c.run.PendingAfter(ctx, c.read); len(c.ahead) > 0 {
			c.read = c.ahead[len(c.ahead)-1].Number
		}
	}
	return len(c.ahead) > 0, err
}

func (c *carrier) take() store.Item {
	item := c.ahead[0]
	c.ahead = c.ahead[1:]
	return item
}

// goesAlone is true of what other items depend on, where they could overtake it, and of what must not keep a group waiting.
func (c *carrier) goesAlone(item store.Item) bool {
	if item.Effect == store.ChangesTypes || item.Part != store.Content || isPlainDeletion(item) {
		return true
	}
	if c.groups != nil {
		return item.Entry != 0 || item.IsRestored
	}
	return c.run.IsOrdered || item.StandIn != "" || client.StandInOf(item.ID) != ""
}

func isPlainDeletion(item store.Item) bool { return item.Effect == store.Deletes && item.Undoes == 0 }

// carryAlone deletes a record only if all that was to be saved first has been, since that is where its values went.
func (c *carrier) carryAlone(ctx context.Context, item store.Item) error {
	if isPlainDeletion(item) && item.Entry == 0 {
		if isWhole, err := c.run.IsWholeUpTo(ctx, item); err != nil {
			return err
		} else if !isWhole {
			item.State, item.Note = store.Failed, "it stays, since not all of the steps before it were saved"
			return c.run.Conclude(ctx, item)
		}
	}
	return c.carryOne(ctx, c.run, item)
}

// upToLoneItem visits the items before the next that goes alone.
func (c *carrier) upToLoneItem(ctx context.Context, visit func(store.Item) error) error {
	for {
		if hasMore, err := c.readAhead(ctx); err != nil || !hasMore || c.goesAlone(c.ahead[0]) {
			return err
		}
		if err := visit(c.take()); err != nil {
			return err
		}
	}
}

func (c *carrier) inParallel(ctx context.Context) error {
	return InOrder(ctx, c.writers(), c.inBatches(ctx, c.upToLoneItem), func(ctx context.Context, batch []store.Item) (int, error) {
		if len(batch) > 1 {
			return len(batch), c.createAll(ctx, c.run, batch)
		}
		return 1, c.carryOne(ctx, c.run, batch[0])
	}, func(count int) error {
		c.advance(ctx, count)
		return nil
	})
}

// inGroups has a group of each page of items, and plans the next ones while one is written.
func (c *carrier) inGroups(ctx context.Context) error {
	return InOrder(ctx, 1, func(ctx context.Context, give func([]store.Item) error) error {
		var page []store.Item
		err := c.upToLoneItem(ctx, func(item store.Item) (err error) {
			if page = append(page, item); len(c.ahead) == 0 || c.goesAlone(c.ahead[0]) {
				err, page = give(page), nil
			}
			return err
		})
		return err
	}, c.Saver.PlanAhead, func(tasks []save.Task) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := c.commit(ctx, tasks)
		if errors.Is(err, save.ErrGroupFailed) {
			err = c.oneByOne(ctx, tasks)
		}
		if err == nil {
			c.advance(ctx, len(tasks))
		}
		return err
	})
}

func (c *carrier) commit(ctx context.Context, tasks []save.Task) error {
	writing, done := withGrace(ctx)
	defer done()
	return c.groups.Commit(writing, tasks, func(ctx context.Context, saver save.Saver, task save.Task) (store.Item, error) {
		result, err := saver.Do(ctx, task, optionsFor(c.run, task.Item))
		if save.StopsAll(err) {
			return task.Item, err
		}
		return c.concluded(ctx, task.Item, result, err), nil
	})
}

// oneByOne finds out which of a group's tasks made it fail.
func (c *carrier) oneByOne(ctx context.Context, tasks []save.Task) error {
	if err := c.Saver.LogGroups(ctx, c.run); err != nil {
		return err
	}
	for _, task := range tasks {
		now, err := c.run.Reread(ctx, task.Item)
		if err == nil && now.State == store.Pending {
			err = c.carryOne(ctx, c.run, task.Item)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
