package importexport

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/schema"
)

// maxWaiting bounds the memory that rows take while they wait for one further down.
const maxWaiting = 50_000

// sequencer hands each proposal on after the new records that it links to, and its files after it.
type sequencer struct {
	*importer
	take     func(store.Item) error
	attacher *attacher
	// passed has what became of the records that have stand-ins.
	passed map[string]passedRecord
	// waiting are held back, by the first stand-in that each lacks.
	waiting map[string][]proposal
	held    int
}

type passedRecord struct {
	// id is set if the record turned out to be there already.
	id        string
	hasFailed bool
}

func (im *importer) newSequencer(take func(store.Item) error) *sequencer {
	return &sequencer{importer: im, take: take, attacher: im.newAttacher(), passed: map[string]passedRecord{}, waiting: map[string][]proposal{}}
}

func (o *sequencer) add(ctx context.Context, first proposal) error {
	for queue := []proposal{first}; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if lacking := o.lacking(p); lacking != "" {
			o.waiting[lacking] = append(o.waiting[lacking], p)
			if o.held++; o.held > maxWaiting {
				return fmt.Errorf("more than %d rows link to rows further down; sort the sheet so that most wholes stand above their parts", maxWaiting)
			}
			continue
		}
		if err := o.pass(ctx, p); err != nil {
			return err
		}
		if len(o.waiting) > 0 {
			standIn := o.links.standInOf(p.Row)
			queue, o.held = append(queue, o.waiting[standIn]...), o.held-len(o.waiting[standIn])
			delete(o.waiting, standIn)
		}
	}
	return nil
}

// lacking is the stand-in of the first row that a proposal has to wait for, or "".
func (o *sequencer) lacking(p proposal) string {
	for _, standIn := range save.StandInsOf(p.Edit) {
		if _, hasPassed := o.passed[standIn]; !hasPassed && p.State == store.Pending && o.links.rowOf(standIn) != 0 {
			return standIn
		}
	}
	return ""
}

func (o *sequencer) pass(ctx context.Context, p proposal) (err error) {
	if p.State == store.Pending {
		if p.Item, err = o.withLinksSettled(ctx, p.Item); err != nil {
			return err
		}
	}
	_, isLinkedTo := o.links.targets[p.Row]
	isNew := p.ID == "" && p.State == store.Pending
	if isNew && (isLinkedTo || len(p.files) > 0) {
		p.StandIn = o.links.standInOf(p.Row)
	}
	if isLinkedTo && client.StandInOf(p.ID) == "" {
		o.passed[o.links.standInOf(p.Row)] = passedRecord{id: p.ID, hasFailed: p.ID == "" && !isNew}
	}
	// A record that a file was matched with is no item itself.
	if !p.isFromFile || p.Type != "" {
		if err := o.take(o.worded(p.Item)); err != nil {
			return err
		}
	}
	return o.attacher.proposeAll(ctx, p, o.take)
}

// withLinksSettled proposes the records that an item needs to be created, and fails it if one of those does.
func (o *sequencer) withLinksSettled(ctx context.Context, item store.Item) (store.Item, error) {
	ids := map[string]string{}
	for _, standIn := range save.StandInsOf(item.Edit) {
		if _, hasPassed := o.passed[standIn]; !hasPassed {
			if err := o.proposeMissing(ctx, standIn); err != nil {
				return item, err
			}
		}
		if o.passed[standIn].hasFailed {
			item.State, item.Note = store.Failed, fmt.Sprintf("it links to %s, which would fail", o.links.nameOf(standIn))
			return item, nil
		}
		if id := o.passed[standIn].id; id != "" {
			ids[standIn] = id
		}
	}
	if len(ids) == 0 {
		return item, nil
	}
	return o.proposeAgain(ctx, item, item.Base(), o.Types.Of(item.Type).MapValues(item.After, func(slot *schema.Slot) *record.Node {
		if id := ids[client.StandInOf(slot.Target())]; id != "" {
			if stored, err := slot.Field.Link.Codec.Store(id); err == nil {
				return stored
			}
		}
		return slot.Node
	}))
}

func (o *sequencer) proposeAgain(ctx context.Context, item store.Item, base *client.Record, content *record.Node) (store.Item, error) {
	again, err := o.Engine.Propose(ctx, o.Types.Of(item.Type), base, content, o.Force)
	again.Row, again.RowKey, again.Twin = item.Row, item.RowKey, item.Twin
	return again, err
}

func (o *sequencer) proposeMissing(ctx context.Context, standIn string) error {
	missing := o.links.missingOne(standIn)
	if missing.recordType == nil {
		o.passed[standIn] = passedRecord{} // it is one of the outbox, which the file names
		return nil
	}
	item := store.Item{Edit: store.Edit{Type: missing.recordType.Name, Title: missing.name}, State: store.Failed}
	var err error
	content := missing.content
	if content == nil {
		content, err = missing.recordType.Creating().WithTitle(missing.recordType.New(), missing.name)
	}
	if err != nil {
		item.Note = o.Saver.Wording.Error(err)
	} else if item, err = o.Engine.Propose(ctx, missing.recordType, nil, content, o.Force); err != nil {
		return err
	}
	item.StandIn, o.passed[standIn] = standIn, passedRecord{hasFailed: item.State != store.Pending}
	return o.take(item)
}

// worded names the new records that an item links to.
func (o *sequencer) worded(item store.Item) store.Item {
	for i, difference := range item.Differences {
		for _, id := range difference.Links {
			if standIn := client.StandInOf(id); strings.HasPrefix(standIn, o.links.prefix) {
				item.Differences[i].New = strings.ReplaceAll(item.Differences[i].New, id, o.links.nameOf(standIn))
			}
		}
	}
	return item
}

// finish deals with the rows that wait for each other.
func (o *sequencer) finish(ctx context.Context) error {
	for len(o.waiting) > 0 {
		byRow := map[int]proposal{}
		for _, waiting := range o.waiting {
			for _, p := range waiting {
				byRow[p.Row] = p
			}
		}
		// Each waits for another, so following them ends in a circle, or at a row that the import has skipped.
		for _, row := range slices.Sorted(maps.Keys(byRow)) {
			if err := o.breakCircleAbove(ctx, byRow, row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (o *sequencer) breakCircleAbove(ctx context.Context, byRow map[int]proposal, row int) error {
	var path []proposal
	for seen := map[int]bool{}; !seen[row]; row = o.links.rowOf(o.lacking(byRow[row])) {
		p, isThere := byRow[row]
		if !isThere {
			return o.add(ctx, proposal{Item: store.Item{Row: row, State: store.Failed, Note: "it was skipped, but other rows link to it"}})
		}
		if !o.isWaiting(p) {
			return nil
		}
		seen[row], path = true, append(path, p)
	}
	circle := path[slices.IndexFunc(path, func(p proposal) bool { return p.Row == row }):]
	if at := slices.IndexFunc(circle, func(p proposal) bool { return !o.waitsForParent(p) }); at >= 0 {
		return o.postponeLinks(ctx, o.release(circle[at]))
	}
	rows := make([]string, len(circle))
	for i, p := range circle {
		rows[i] = o.links.nameOf(o.links.standInOf(p.Row))
	}
	p := o.release(circle[0])
	p.State, p.Note = store.Failed, "it would be part of itself: "+strings.Join(append(rows, rows[0]), " is in ")
	return o.add(ctx, p)
}

func (o *sequencer) isWaiting(p proposal) bool {
	return slices.ContainsFunc(o.waiting[o.lacking(p)], p.isOfSameRow)
}

func (p proposal) isOfSameRow(other proposal) bool { return p.Row == other.Row }

func (o *sequencer) waitsForParent(p proposal) bool {
	return client.StandInOf(o.Types.Of(p.Type).ParentOf(p.After)) == o.lacking(p)
}

func (o *sequencer) release(p proposal) proposal {
	lacking := o.lacking(p)
	if o.waiting[lacking] = slices.DeleteFunc(o.waiting[lacking], p.isOfSameRow); len(o.waiting[lacking]) == 0 {
		delete(o.waiting, lacking)
	}
	o.held--
	return p
}

// postponeLinks splits a new record in two steps: the record without its links to rows that wait, and then those links.
func (o *sequencer) postponeLinks(ctx context.Context, whole proposal) error {
	recordType, content := o.Types.Of(whole.Type), whole.After
	parent := recordType.ParentOf(content)
	for _, link := range slices.Backward(recordType.Creating().Links(content)) {
		standIn := client.StandInOf(link.Target())
		if _, hasPassed := o.passed[standIn]; !hasPassed && o.links.rowOf(standIn) != 0 && (link.Target() != parent || standIn == o.lacking(whole)) {
			content = recordType.Creating().Bind(content).Nearest(link.Path()).Discard()
		}
	}
	first := whole
	var err error
	if first.Item, err = o.proposeAgain(ctx, whole.Item, nil, content); err != nil {
		return err
	}
	if err := o.add(ctx, first); err != nil || first.State != store.Pending {
		return err
	}
	created := client.Record{ID: o.links.standInOf(whole.Row), Type: whole.Type, Content: first.After}
	second := store.Item{Edit: save.Describe(recordType, &created, whole.After), Row: whole.Row, State: store.Pending}
	return o.add(ctx, proposal{Item: second})
}
