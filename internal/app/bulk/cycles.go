package bulk

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/schema"
)

// Cycle is the finding of records that are each other's parents.
const Cycle FindingKind = "cycle"

func (e *Engine) ancestors() save.Ancestors { return save.AncestorsIn(e.reader(), e.Get) }

// refusingCycles fails the items that would make a cycle, given those before them.
func (e *Engine) refusingCycles(proposals Proposals) Proposals {
	return func(ctx context.Context, take func(store.Item) error) error {
		planned, read := map[string]save.Ancestor{}, e.ancestors()
		asPlanned := func(ctx context.Context, id string) (found save.Ancestor, err error) {
			found, isKnown := planned[id]
			if !isKnown {
				found, err = read(ctx, id)
				planned[id] = found
			}
			return found, err
		}
		return proposals(ctx, func(item store.Item) error {
			// What an undo writes is not known until it is merged.
			if item.State != store.Pending || item.Undoes != 0 || item.Base() == nil || item.After == nil {
				return take(item)
			}
			plan := save.Plan{Type: e.Types.Of(item.Type), Base: item.Base(), Content: item.After}
			moved, isMove := plan.Move()
			if !isMove {
				return take(item)
			}
			err := plan.CheckCycle(ctx, asPlanned)
			if _, isCycle := errors.AsType[*schema.ValueError](err); isCycle {
				item.State, item.Note = store.Failed, e.Saver.Wording.Error(err)
			} else if err != nil {
				return err
			} else {
				planned[strings.Clone(item.ID)] = moved
			}
			return take(item)
		})
	}
}

// cycleFinder notes the parents of the records that a check goes through.
type cycleFinder struct {
	*Engine
	mutex   sync.Mutex
	parents map[string]string
}

func (e *Engine) newCycleFinder() *cycleFinder {
	return &cycleFinder{Engine: e, parents: map[string]string{}}
}

func (f *cycleFinder) audit(ctx context.Context, r Selected) (audit, error) {
	if parent := r.Type.ParentOf(r.Content); parent != "" && r.Err == nil {
		f.mutex.Lock()
		f.parents[strings.Clone(r.ID)] = strings.Clone(parent)
		f.mutex.Unlock()
	}
	return f.Engine.audit(ctx, r)
}

// report gives one finding for each cycle that has a checked record in it. It passes each record once.
func (f *cycleFinder) report(ctx context.Context, take func(Finding) error) error {
	read, isPassed := f.ancestors(), map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(f.parents)) {
		var upwards []string
		for id != "" && !isPassed[id] {
			upwards, isPassed[id] = append(upwards, id), true
			parent, isChecked := f.parents[id]
			if !isChecked {
				above, err := read(ctx, id)
				if save.StopsAll(err) {
					return err
				}
				parent = above.Parent // the check of its links has told of any other failure
			}
			id = parent
		}
		if start := slices.Index(upwards, id); start >= 0 {
			if err := f.reportOne(ctx, upwards[start:], take); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *cycleFinder) reportOne(ctx context.Context, members []string, take func(Finding) error) error {
	first := slices.IndexFunc(members, func(id string) bool { return f.parents[id] != "" })
	if first < 0 {
		return nil
	}
	members = slices.Concat(members[first:], members[:first])
	titles, read := make([]string, len(members)), f.ancestors()
	for i, id := range members {
		member, err := read(ctx, id)
		if err != nil {
			return err
		}
		titles[i] = member.Title
	}
	r, err := f.Get(ctx, members[0])
	if err != nil {
		return err
	}
	finding := Finding{ID: r.ID, Type: r.Type, Title: titles[0], Kind: Cycle, Message: "It is part of itself: " + save.CycleText(titles)}
	if link := r.TypeIn(f.Types).ParentLink(); link != nil {
		finding.Path = link.Path
	}
	return take(finding)
}
