package offline

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"kartotek/client"
	"kartotek/internal/sqlite"
)

// writer changes the copy, in one transaction after another. Each leaves the records and their index in step.
type writer struct {
	*view
	db    *sql.DB
	tx    *sql.Tx
	alive bitset
	pulls []*pull
	// last is nil until a record is added.
	last *segment
}

// write runs work as the only writer. What it has not committed is dropped.
func (c *Copy) write(ctx context.Context, timeout time.Duration, work func(*writer) error) error {
	lock, err := c.lock(timeout)
	if err != nil {
		return err
	}
	defer lock.Close()
	w := &writer{view: &view{}}
	if w.db, err = c.open(ctx, true); err != nil {
		return err
	}
	if err = w.begin(ctx); err != nil {
		return c.explain(err)
	}
	defer w.rollBack()
	if w.view, err = c.newView(ctx, w.tx); err == nil || errors.Is(err, client.ErrNoCopy) {
		w.alive, err = w.live(ctx)
	}
	if err == nil {
		w.pulls, err = w.loadPulls(ctx)
	}
	if err == nil {
		err = c.reindex(ctx, w)
	}
	if err == nil {
		err = work(w)
	}
	return c.explain(err)
}

func (w *writer) rollBack() {
	if w.tx != nil {
		_ = w.tx.Rollback() // there is nothing to lose
	}
}

// begin outlives a cancellation, so that what has come can still be committed.
func (w *writer) begin(ctx context.Context) (err error) {
	if w.tx, err = w.db.BeginTx(context.WithoutCancel(ctx), nil); err != nil {
		return err
	}
	w.Statements = sqlite.NewStatements(w.tx)
	// The index of ids is written all over, and should stay in memory: 16 MB.
	return w.Exec(ctx, `PRAGMA cache_size = -16000`)
}

func (w *writer) setState(ctx context.Context, name string, value []byte) error {
	return w.Exec(ctx, `INSERT OR REPLACE INTO state VALUES (?, coalesce(?, x''))`, name, value)
}

func (w *writer) commit(ctx context.Context) error {
	w.Copied, w.Gaps = ageOf(w.pulls)
	encoded, err := json.Marshal(w.about)
	err = errors.Join(err, w.writeLast(ctx), w.setState(ctx, "about", encoded), w.setState(ctx, "live", w.alive.pack()), w.writePulls(ctx))
	if err == nil {
		err = w.tx.Commit()
	}
	if err != nil {
		return err
	}
	return w.begin(ctx)
}

func (w *writer) writeLast(ctx context.Context) error {
	if w.last == nil || !w.last.isDirty {
		return nil
	}
	return w.last.write(ctx, w.view, w.alive)
}

// stored is what became of an entry.
type stored struct {
	number int
	// old is the number that the record had, or -1.
	old       int
	isChanged bool
}

func (w *writer) put(ctx context.Context, e entry) (stored, error) {
	if w.header(e.typeName()) < 0 {
		header := headerOf(e.recordType)
		header.Name = e.typeName()
		w.Types = append(w.Types, header)
	}
	result, oldType, isSame := stored{old: -1}, "", false
	err := w.Each(ctx, `SELECT number, type, (type, created, modified, terms, packed) = (?, ?, ?, ?, ?) FROM records WHERE id = ?`,
		[]any{e.typeName(), e.keys.created, e.keys.modified, e.checksum, e.packed, e.id},
		func(rows *sql.Rows) error { return rows.Scan(&result.old, &oldType, &isSame) })
	result.number = result.old
	if err != nil || isSame {
		return result, err
	}
	if err := w.makeRoom(ctx); err != nil {
		return result, err
	}
	result.number, result.isChanged = w.Next, true
	w.Next++
	w.alive.add(result.number)
	w.last.add(result.number, e)
	if result.old >= 0 {
		for _, p := range w.pulls {
			p.renumber(result.old, result.number, oldType != e.typeName())
		}
		if err := w.remove(ctx, result.old); err != nil {
			return result, err
		}
	}
	return result, w.Exec(ctx, `INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
		result.number, e.id, e.typeName(), e.keys.title, e.keys.created, e.keys.modified, e.checksum, e.packed)
}

// makeRoom has the segment at hand that the next number belongs to.
func (w *writer) makeRoom(ctx context.Context) (err error) {
	if w.last != nil && w.last.number == w.Next/segmentSize {
		return nil
	}
	if err = w.writeLast(ctx); err == nil {
		w.last, err = w.loadSegment(ctx, w.Next/segmentSize)
	}
	return err
}

// remove leaves the record's terms where they are, until its whole segment is empty.
func (w *writer) remove(ctx context.Context, number int) error {
	if !w.alive.remove(number) {
		return errDamaged
	}
	for _, p := range w.pulls {
		p.members.remove(number)
		p.seen.remove(number)
	}
	if segment := number / segmentSize; w.alive.segment(segment).isEmpty() {
		if err := dropSegment(ctx, w.Statements, segment); err != nil {
			return err
		}
	}
	return w.Exec(ctx, `DELETE FROM records WHERE number = ?`, number)
}

// removeID reports whether the record was there.
func (w *writer) removeID(ctx context.Context, id string) (bool, error) {
	found, err := w.identified(ctx, selectKeys, id)
	if err != nil || found.ID == "" {
		return false, err
	}
	return true, w.remove(ctx, found.number)
}
