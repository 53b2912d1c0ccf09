package save

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// IDMeanwhile is the id to link to the plan's new record by, given its stand-in.
func (p Plan) IDMeanwhile(standIn string) string { return p.Type.LinkName() + "/" + standIn }

// giveStandIn gives a journalled new record one, unless it has had one before.
func (a *attempt) giveStandIn() string {
	if a.entry.ID == "" && a.entry.StandIn == "" {
		a.entry.StandIn = fmt.Sprintf("queued:%d", a.entry.Number)
	}
	return a.entry.StandIn
}

// WaitingError is a save that needs the id of a record that has not been created yet.
type WaitingError struct{ StandIn string }

func (e *WaitingError) Error() string {
	return fmt.Sprintf("it links to %s, a new record that was not saved yet; push that first (or save it, if it is a draft again), or remove the link", e.StandIn)
}

// realID gives any other id back as it is.
func (s Saver) realID(ctx context.Context, id string) (string, error) {
	standIn := client.StandInOf(id)
	if standIn == "" || s.Journal == nil {
		return id, nil
	}
	became, err := s.became(ctx, standIn)
	if err == nil && became == "" {
		err = &WaitingError{standIn}
	}
	return became, err
}

func (s Saver) became(ctx context.Context, standIn string) (string, error) {
	if s.group != nil {
		return s.group.Became(ctx, standIn)
	}
	return s.Journal.Store.Became(ctx, s.Journal.Scope, standIn)
}

// StandInsOf lists those of the new records that an edit has to wait for.
func StandInsOf(edit store.Edit) (standIns []string) {
	add := func(id string) {
		if standIn := client.StandInOf(id); standIn != "" && !slices.Contains(standIns, standIn) {
			standIns = append(standIns, standIn)
		}
	}
	add(edit.ID)
	for _, difference := range edit.Differences {
		for _, id := range difference.Links {
			add(id)
		}
	}
	return standIns
}

func standInLinks(recordType *schema.Type, content *record.Node) []*schema.Slot {
	return slices.DeleteFunc(recordType.Links(content), func(link *schema.Slot) bool { return client.StandInOf(link.Target()) == "" })
}

func (s Saver) withRealLinks(ctx context.Context, plan Plan) (Plan, error) {
	if len(standInLinks(plan.Form(), plan.Content)) == 0 {
		return plan, nil
	}
	var failure error
	content := plan.Form().MapValues(plan.Content, func(slot *schema.Slot) *record.Node {
		if failure != nil || client.StandInOf(slot.Target()) == "" {
			return slot.Node
		}
		var id string
		stored := slot.Node
		id, failure = s.realID(ctx, slot.Target())
		if failure == nil {
			stored, failure = slot.Field.Link.Codec.Store(id)
		}
		if failure != nil {
			return slot.Node
		}
		return stored
	})
	return plan.withContent(content), failure
}

// breakCircle is for new records that wait for each other. It splits one of them
// in two: the record without those links, and then the links.
func (s Saver) breakCircle(ctx context.Context, waiting []Pushed) bool {
	waitsFor := map[string]string{}
	for _, p := range waiting {
		if cause, is := errors.AsType[*WaitingError](p.Err); is && p.Entry.StandIn != "" {
			waitsFor[p.Entry.StandIn] = cause.StandIn
		}
	}
	return slices.ContainsFunc(waiting, func(p Pushed) bool {
		next := waitsFor[p.Entry.StandIn]
		for steps := 0; next != "" && next != p.Entry.StandIn && steps < len(waitsFor); steps++ {
			next = waitsFor[next]
		}
		return next != "" && next == p.Entry.StandIn && s.postponeLinks(ctx, p.Entry.Number) == nil
	})
}

func (s Saver) postponeLinks(ctx context.Context, number int64) error {
	sending, err := s.Journal.Store.OpenEntry(ctx, s.Journal.Scope, number)
	if err != nil {
		return err
	}
	defer sending.Close()
	whole, err := s.planOf(ctx, sending.Entry)
	if err != nil {
		return err
	}
	content := whole.Content
	for _, link := range slices.Backward(standInLinks(whole.Form(), content)) {
		content = whole.Form().Bind(content).Nearest(link.Path()).Discard()
	}
	first := whole.withContent(content)
	if err := first.Objection(sending.Force); err != nil {
		return err
	}
	// The links are queued first, so that a crash in between loses nothing.
	created := client.Record{ID: sending.StandIn, Type: sending.Type, Content: first.Content}
	if _, err := s.Queue(ctx, Plan{Type: whole.Type, Base: &created, Content: whole.Content}, Options{Force: sending.Force}); err != nil {
		return err
	}
	(&attempt{Saver: s, entry: sending}).enter(first.Edit(), store.Queued)
	return sending.Put(ctx)
}
