package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"kartotek/client"
	"kartotek/internal/text"
)

var runItems = ledger{table: "run_item", noun: "item", columns: "run, row, state, note, undoes, entry, row_key, restored, effect, twin", listedBy: "runs show"}

// ItemState is how far one record of a run has come.
type ItemState string

// The states. They are stored, and scripts read them.
const (
	Pending   ItemState = "pending"
	Changed   ItemState = "changed"
	Unchanged ItemState = "unchanged"
	Conflict  ItemState = "conflict"
	Failed    ItemState = "failed"
	LeftOut   ItemState = "left_out"
)

// Item is one record of a run. It has its trees only while it is pending.
type Item struct {
	Edit
	Run int64
	// Row is where it stands in an imported file, or 0.
	Row   int
	State ItemState
	// Note says what stood in the way, or what else the user should know. It may have several lines.
	Note string
	// Undoes is the number of the change that it reverses, in place of an edit of its own; or 0.
	Undoes int64
	// Entry is its number in the outbox while its write is on its way, or 0.
	Entry int64
	// RowKey is the same for imported rows that would make the same new record.
	RowKey string
	// IsRestored is set when it came back from a backup, and so may have been carried out since.
	IsRestored bool
	// Effect may be left out of a proposal where its edit shows it. Use Does.
	Effect Effect
	// Twin is nil unless an imported row looks like a record or a row that is there.
	Twin *Twin
	// plannedAt is where its trees were read from, if that was a bundle.
	plannedAt place
}

// Twin is the likely duplicate of a row.
type Twin struct {
	// ID is "" if it is an earlier Row of the same file.
	ID        string  `json:"id,omitempty"`
	Row       int     `json:"row,omitempty"`
	Title     string  `json:"title"`
	Why       string  `json:"why"`
	Certainty float64 `json:"certainty"`
}

// Name is its id, or its row.
func (t Twin) Name() string { return cmp.Or(t.ID, fmt.Sprint("row ", t.Row)) }

// Notes is the lines of the Note, after one for the Twin.
func (i Item) Notes() (lines []string) {
	if i.Twin != nil {
		lines = append(lines, fmt.Sprintf("it looks like %s, %s: %s", i.Twin.Name(), text.Shorten(i.Twin.Title, 60), i.Twin.Why))
	}
	return append(lines, strings.FieldsFunc(i.Note, func(r rune) bool { return r == '\n' })...)
}

// Effect is what an item does.
type Effect string

// The effects. They are stored, and scripts read them.
const (
	Creates      Effect = "create"
	Updates      Effect = "update"
	Deletes      Effect = "delete"
	ChangesTypes Effect = "types"
	ChangesFiles Effect = "files"
)

func (p Part) effect() Effect {
	switch p {
	case Types:
		return ChangesTypes
	case Files:
		return ChangesFiles
	default:
		return ""
	}
}

// RecordID is "" where the item is of no record that is there yet.
func (i Item) RecordID() string {
	return text.If(i.Part != Types && client.StandInOf(i.ID) == "", i.ID)
}

// Does is the item's effect.
func (i Item) Does() Effect {
	if i.ID == "" {
		return cmp.Or(i.Effect, Creates)
	}
	return cmp.Or(i.Effect, i.Part.effect(), Updates)
}

func (i *Item) own() []any {
	return []any{&i.Run, &i.Row, &i.State, &i.Note, &i.Undoes, &i.Entry, &i.RowKey, &i.IsRestored, &i.Effect, twinColumn{&i.Twin}}
}

func scanItem(rows *sql.Rows, i *Item) error { return i.scan(rows, i.own()...) }

// How many items, and about how many bytes of them, are written or read whole at a time.
const itemBatch, batchBytes = 500, 2 << 20

// Add puts an item last in a run that has not started.
func (r *Running) Add(ctx context.Context, item Item) error {
	item.Run, item.Scope, item.Effect = r.Number, r.Scope, item.Does()
	if item.State != Pending {
		item.Before, item.After = nil, nil
	}
	r.Tally.Add(item.State, item.Effect, 1)
	r.waiting = append(r.waiting, item)
	r.waitingBytes += item.Before.Size() + item.After.Size()
	if len(r.waiting) < itemBatch && r.waitingBytes < batchBytes {
		return nil
	}
	return r.Flush(ctx)
}

// Flush stores the items that Add has held back.
func (r *Running) Flush(ctx context.Context) error {
	waiting := r.waiting
	r.waiting, r.waitingBytes = nil, 0
	if len(waiting) == 0 {
		return nil
	}
	return r.store.write(ctx, func(tx *sql.Tx) error {
		ctx := context.WithoutCancel(ctx) // the driver starts a goroutine for each statement that can be cancelled
		bundles := bundler{codec: r.store.codec, tx: tx, run: r.Number}
		for i := range waiting {
			if err := bundles.add(ctx, &waiting[i].Edit); err != nil {
				return err
			}
		}
		if err := bundles.flush(ctx); err != nil {
			return err
		}
		return runItems.addAll(ctx, tx, len(waiting), func(i int) []any { return waiting[i].columns(waiting[i].own()...) })
	})
}

// PendingAfter reads the next pending items in order, with their trees. It gives none at the end.
// An item that undoes a change has no trees, but counts as large as those that it will need.
// SQLite answers typeof and octet_length without reading a large value.
func (r *Running) PendingAfter(ctx context.Context, number int64) ([]Item, error) {
	return list(ctx, r.store, scanItem, runItems.selectWhole()+`number IN (
		SELECT number FROM (
			SELECT number, sum(size) OVER (ORDER BY number) - size AS above FROM (
				SELECT number, CASE
					WHEN typeof(after) = 'integer' THEN (after % ? = 0) * ?
					WHEN typeof(before) != 'null' OR typeof(after) != 'null' THEN coalesce(octet_length(before), 0) + coalesce(octet_length(after), 0)
					ELSE coalesce((SELECT coalesce(octet_length(h.before), 0) + coalesce(octet_length(h.after), 0) FROM history AS h WHERE h.number = run_item.undoes), 0)
				END AS size
				FROM run_item INDEXED BY item_of_run WHERE run = ? AND state = ? AND number > ? ORDER BY number LIMIT ?))
		WHERE above < ?) ORDER BY number`, positions, bundleBytes, r.Number, Pending, number, itemBatch, batchBytes)
}

// EachPending visits the pending items in order, with their trees.
func (r *Running) EachPending(ctx context.Context, visit func(Item) error) error {
	return inPages(func(after int64) ([]Item, error) { return r.PendingAfter(ctx, after) }, 0, func(i Item) int64 { return i.Number }, visit)
}

// IsWholeUpTo reports whether every item before one has been saved, or had nothing to save.
func (r *Running) IsWholeUpTo(ctx context.Context, item Item) (bool, error) {
	gaps, err := list(ctx, r.store, scanNumber, `SELECT number FROM run_item WHERE run = ? AND number < ? AND state NOT IN (?, ?) LIMIT 1`,
		r.Number, item.Number, Changed, Unchanged)
	return len(gaps) == 0, err
}

// Reread gives an item as it is now, without its trees.
func (r *Running) Reread(ctx context.Context, item Item) (Item, error) {
	found, err := list(ctx, r.store, scanItem, runItems.selectHeads()+`number = ?`, item.Number)
	return one(runItems, item.Number, found, err)
}

// Conclude notes what became of an item. One that the save path has marked as changed stays so.
func (r *Running) Conclude(ctx context.Context, item Item) error {
	return r.store.exec(context.WithoutCancel(ctx),
		`UPDATE run_item SET state = ?1, note = ?2, before = NULL, after = NULL WHERE number = ?3 AND state IN (?1, ?4)`, item.State, item.Note, item.Number, Pending)
}

// LeaveOut takes pending items out of a run that has not started.
func (r *Running) LeaveOut(ctx context.Context, numbers []int64) error {
	return r.store.exec(ctx, `UPDATE run_item SET state = ?, before = NULL, after = NULL WHERE state = ? AND number IN (SELECT value FROM json_each(?))`,
		LeftOut, Pending, asJSON(&numbers))
}

// GiveUp fails all that is still pending.
func (r *Running) GiveUp(ctx context.Context, note string) error {
	return r.store.exec(ctx, `UPDATE run_item SET state = ?, note = ?, before = NULL, after = NULL WHERE run = ? AND state = ?`, Failed, note, r.Number, Pending)
}

// EachItem visits a run's items in order, without their trees.
func (s *Store) EachItem(ctx context.Context, run int64, visit func(Item) error) error {
	return inPages(func(after int64) ([]Item, error) {
		return list(ctx, s, scanItem, runItems.selectHeads()+`run = ? AND number > ? ORDER BY number LIMIT ?`, run, after, itemBatch)
	}, 0, func(i Item) int64 { return i.Number }, visit)
}

// inPages never holds the store while visit works, which may well write to it.
func inPages[T any](read func(from int64) ([]T, error), from int64, number func(T) int64, visit func(T) error) error {
	for {
		page, err := read(from)
		if err != nil || len(page) == 0 {
			return err
		}
		for _, row := range page {
			if err := visit(row); errors.Is(err, Enough) {
				return nil
			} else if err != nil {
				return err
			}
		}
		from = number(page[len(page)-1])
	}
}

// CreatedFrom finds, by key, the items that have made, or may still make, a record from some rows of an imported file. The oldest come first.
func (s *Store) CreatedFrom(ctx context.Context, scope Scope, rowKeys []string) (map[string][]Item, error) {
	found, err := list(ctx, s, scanItem, runItems.selectHeads()+`number IN (
		SELECT item FROM imported_row WHERE key IN (SELECT value FROM json_each(?))) AND profile = ? ORDER BY number`, asJSON(&rowKeys), scope)
	byKey := map[string][]Item{}
	for _, item := range found {
		if item.State == Changed || item.State == Pending || item.Entry != 0 {
			byKey[item.RowKey] = append(byKey[item.RowKey], item)
		}
	}
	return byKey, err
}

// noteRows indexes a run's rows as it starts. Their keys are random, so all at once is far quicker than one by one.
func (r *Running) noteRows(ctx context.Context, tx *sql.Tx) error {
	_, err := tx.ExecContext(ctx, `INSERT INTO imported_row SELECT row_key, number FROM run_item WHERE run = ? AND row_key != '' ORDER BY row_key`, r.Number)
	return err
}

func (s *Store) forgetRowsOfGoneRuns(ctx context.Context) error {
	return s.remove(ctx, `NOT EXISTS (SELECT 1 FROM run_item WHERE number = item)`, nil, "imported_row")
}

// Reached is a record that a run has changed or, unless IsDone, may have.
type Reached struct {
	Run    int64
	IsDone bool
}

// ReachedByUnfinished gives, by id, what the unfinished fixes with some summary have written to. Imported rows and undos do not count.
func (s *Store) ReachedByUnfinished(ctx context.Context, scope Scope, summary string) (map[string]Reached, error) {
	reached := map[string]Reached{}
	_, err := list(ctx, s, func(rows *sql.Rows, id *string) error {
		var r Reached
		err := rows.Scan(id, &r.Run, &r.IsDone)
		reached[*id] = r
		return err
	}, `SELECT id, run, state = 'changed' FROM run_item WHERE row = 0 AND undoes = 0 AND (state = 'changed' OR entry != 0 OR restored AND state = 'pending')
		AND run IN (SELECT number FROM run WHERE profile = ? AND summary = ? AND `+unfinished+`)`, scope, summary)
	return reached, err
}
