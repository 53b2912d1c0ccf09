package save

import (
	"context"
	"errors"

	"kartotek/client"
	"kartotek/internal/app/store"
)

// group is the saves that a client.GroupWriter commits in one step.
type group struct {
	*store.Group
	// made is what the task in hand has written, or nil.
	made *store.Change
}

// Groups commits the tasks of one run, many at a time. Each takes the same steps as a save by itself.
type Groups struct {
	saver  Saver
	writer client.GroupWriter
	run    *store.Running
	// spent are the keys of the receipts that have been logged.
	spent []string
}

// InGroups is nil where the repository commits one write at a time.
func (s Saver) InGroups(run *store.Running) *Groups {
	if writer, writesGroups := s.Repository.(client.GroupWriter); writesGroups {
		return &Groups{saver: s, writer: writer, run: run}
	}
	return nil
}

// ErrGroupFailed is a group of which nothing was saved, unless LogGroups finds otherwise. Its tasks can be tried one by one.
var ErrGroupFailed = errors.New("the group was not committed")

// Commit calls do for each task, with the saver and the context to use. That gives the item as concluded, or an error that ends the group.
func (g *Groups) Commit(ctx context.Context, tasks []Task, do func(context.Context, Saver, Task) (store.Item, error)) error {
	saver := g.saver
	saver.group = &group{Group: g.run.NewGroup()}
	// The store is asked first, so that the repository is not kept locked for it.
	for _, task := range tasks {
		for _, standIn := range StandInsOf(task.Edit) {
			if _, err := saver.became(ctx, standIn); err != nil {
				return err
			}
		}
	}
	err := g.writer.WriteGroup(ctx, g.spent, func(ctx context.Context) (receipt client.Receipt, err error) {
		for _, task := range tasks {
			saver.group.made = nil
			item, err := do(ctx, saver, task)
			if err != nil {
				return receipt, err
			}
			saver.group.Add(item, saver.group.made)
		}
		receipt.Key = saver.group.ReceiptKey()
		receipt.Content, err = saver.group.Receipt()
		return receipt, err
	})
	if err != nil {
		return errors.Join(ErrGroupFailed, err)
	}
	g.spent = nil
	if err := saver.group.Log(ctx); err != nil {
		return err
	}
	g.spent = []string{saver.group.ReceiptKey()}
	return nil
}

// Close drops the last receipt. If that fails, the next LogGroups does it.
func (g *Groups) Close(ctx context.Context) {
	if len(g.spent) > 0 {
		_ = g.writer.DropReceipts(context.WithoutCancel(ctx), g.spent)
	}
}

// LogGroups puts in the history the groups that were committed by a process which then died.
// It leaves those of a run that is being carried out, unless that is the held one, which may be nil.
func (s Saver) LogGroups(ctx context.Context, held *store.Running) error {
	writer, writesGroups := s.Repository.(client.GroupWriter)
	if !writesGroups || s.Journal == nil {
		return nil
	}
	receipts, err := writer.Receipts(ctx)
	if err != nil {
		return err
	}
	var spent []string
	for _, receipt := range receipts {
		found, err := s.Journal.Store.GroupOf(ctx, s.Journal.Scope, held, receipt.Key, receipt.Content)
		if err == nil && found != nil {
			err = found.Log(ctx)
		}
		if err == nil {
			spent = append(spent, receipt.Key)
		} else if !errors.Is(err, store.ErrInUse) {
			return err
		}
	}
	if len(spent) > 0 {
		_ = writer.DropReceipts(ctx, spent) // logging one again does nothing
	}
	return nil
}
