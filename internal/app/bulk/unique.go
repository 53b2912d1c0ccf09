package bulk

import (
	"context"
	"fmt"
	"slices"

	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// PageSize is how many proposals are looked into at a time, where that takes a query.
const PageSize = 500

func (e *Engine) holders(ctx context.Context, recordType *schema.Type, field *schema.Field, values []string) (holders map[string][]string, err error) {
	if slices.Contains(e.coming, recordType.Name) {
		return map[string][]string{}, nil
	}
	err = e.pace.do(ctx, func() (err error) {
		holders, err = save.Holders(ctx, e.reader(), recordType, field, values)
		return err
	})
	return holders, err
}

// Uniqueness follows the values of unique fields through a job's items, so that the preview shows what the save path will refuse.
type Uniqueness struct {
	engine *Engine
	// claimed has the row of the item that takes each value, or 0.
	claimed Digests
	// freed are the values that earlier items give up.
	freed map[record.Digest]bool
}

// Digests is a number for each of a million digests. Halved, a digest needs no padding beside it.
type Digests map[[2]uint32]int32

// KeyOf is a digest as a key of Digests.
func KeyOf(d record.Digest) [2]uint32 { return [2]uint32{uint32(d >> 32), uint32(d)} }

// NewUniqueness is for one pass over the items.
func (e *Engine) NewUniqueness() *Uniqueness {
	return &Uniqueness{engine: e, claimed: Digests{}, freed: map[record.Digest]bool{}}
}

// uniqueChange is an item that gives a unique field another value.
type uniqueChange struct {
	item     *store.Item
	old, new string
}

// Check fails those of the next items that would repeat a value.
func (u *Uniqueness) Check(ctx context.Context, items []*store.Item) error {
	for _, recordType := range u.engine.Types {
		if !slices.ContainsFunc(items, func(item *store.Item) bool { return item.Type == recordType.Name }) {
			continue
		}
		for _, field := range recordType.UniqueFields() {
			if err := u.checkField(ctx, recordType, field, items); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *Uniqueness) checkField(ctx context.Context, recordType *schema.Type, field *schema.Field, items []*store.Item) error {
	var changes []uniqueChange
	var wanted []string
	for _, item := range items {
		change := uniqueChange{item, field.UniqueValue(item.Before), field.UniqueValue(item.After)}
		if item.State == store.Pending && item.Type == recordType.Name && change.old != change.new {
			changes, wanted = append(changes, change), append(wanted, change.new)
		}
	}
	holders, err := u.engine.holders(ctx, recordType, field, slices.DeleteFunc(wanted, func(value string) bool { return value == "" }))
	if save.StopsAll(err) {
		return err
	}
	digestOf := func(value string) record.Digest { return record.DigestOfText(recordType.Name, field.Name, value) }
	for _, change := range changes {
		if holder := u.holderOf(digestOf(change.new), holders[change.new]); holder != "" && change.new != "" {
			change.item.State, change.item.Note = store.Failed, "invalid: "+save.Taken(field, change.new, holder).WithPath()
			continue
		}
		u.claimed[KeyOf(digestOf(change.new))] = int32(change.item.Row)
		if change.old != "" {
			u.freed[digestOf(change.old)] = true
		}
	}
	return nil
}

func (u *Uniqueness) holderOf(value record.Digest, stored []string) string {
	switch row, isClaimed := u.claimed[KeyOf(value)]; {
	case row != 0:
		return fmt.Sprintf("row %d", row)
	case isClaimed:
		return "another of these records"
	case len(stored) > 0 && !u.freed[value]:
		return stored[0]
	}
	return ""
}

// KeepingUnique puts proposals through a Uniqueness, unless they are forced.
func (e *Engine) KeepingUnique(force bool, proposals Proposals) Proposals {
	if force || !slices.ContainsFunc(e.Types, func(t *schema.Type) bool { return !t.Root.Element && len(t.UniqueFields()) > 0 }) {
		return proposals
	}
	return func(ctx context.Context, take func(store.Item) error) error {
		uniqueness := e.NewUniqueness()
		pages := Pager[*store.Item]{Take: func(page []*store.Item) error {
			err := uniqueness.Check(ctx, page)
			for i := 0; i < len(page) && err == nil; i++ {
				err = take(*page[i])
			}
			return err
		}}
		if err := proposals(ctx, func(item store.Item) error { return pages.Add(&item, item.After.Size()) }); err != nil {
			return err
		}
		return pages.Flush()
	}
}

// Pager gathers things into pages.
type Pager[T any] struct {
	Take  func([]T) error
	page  []T
	bytes int
}

// Add takes a thing and about its size.
func (p *Pager[T]) Add(thing T, bytes int) error {
	const pageBytes = 2 << 20
	p.page, p.bytes = append(p.page, thing), p.bytes+bytes
	if len(p.page) < PageSize && p.bytes < pageBytes {
		return nil
	}
	return p.Flush()
}

// Flush hands on what there is.
func (p *Pager[T]) Flush() error {
	page := p.page
	p.page, p.bytes = nil, 0
	if len(page) == 0 {
		return nil
	}
	return p.Take(page)
}
