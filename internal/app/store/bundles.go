package store

import (
	"context"
	"database/sql"
	"errors"
	"sync"

	"github.com/klauspost/compress/zstd"

	"kartotek/internal/packing"
	"kartotek/internal/record"
)

// The trees and differences of a run's edits repeat each other, so they are compressed together, in bundles.
// A row then holds only the place of its edit. An item, and the change that it led to, can share one.

// place is the number of a bundle and the position of an edit in it. It is never 0.
type place int64

const (
	positions = 1 << 10
	// A list of changes may need a bundle for each line, so they are small, and a large edit stays in its row.
	bundleBytes, maxBundledEdit = 256 << 10, 32 << 10
	// maxInflated is far above any bundle or receipt, and keeps a damaged one from filling the memory.
	maxInflated = 1 << 30
)

// codec is made as it is needed. Each store has its own, since a simulated clock cannot share their channels.
type codec struct {
	encoder func() (*zstd.Encoder, error)
	decoder func() (*zstd.Decoder, error)
}

func newCodec() codec {
	return codec{
		encoder: sync.OnceValues(func() (*zstd.Encoder, error) {
			return zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(bundleBytes))
		}),
		decoder: sync.OnceValues(func() (*zstd.Decoder, error) {
			return zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxInflated))
		}),
	}
}

func (c codec) compress(plain []byte) ([]byte, error) {
	encoder, err := c.encoder()
	if err != nil {
		return nil, err
	}
	return encoder.EncodeAll(plain, nil), nil
}

// inflate gives the texts that were packed one after another.
func (c codec) inflate(compressed []byte) (texts []string, err error) {
	decoder, err := c.decoder()
	if err != nil {
		return nil, err
	}
	plain, err := decoder.DecodeAll(compressed, nil)
	r := packing.Reader{Rest: string(plain), Failed: err != nil}
	for r.Rest != "" {
		texts = append(texts, r.Text())
	}
	if r.Failed {
		return nil, errUnreadable
	}
	return texts, nil
}

// packBody appends what a bundle holds of an edit.
func (e *Edit) packBody(packed []byte) []byte {
	packed = packing.Texts(packed, string(record.Snapshot(e.Before)), string(record.Snapshot(e.After)))
	packed = packing.Number(packed, len(e.Differences))
	for _, d := range e.Differences {
		packed = packing.Texts(packed, d.Path, d.Label, d.Old, d.New)
		packed = packing.Texts(packing.Number(packed, len(d.Links)), d.Links...)
	}
	return packed
}

func (e *Edit) unpackBody(body string, withTrees, withDifferences bool) error {
	r := packing.Reader{Rest: body}
	before, after := r.Text(), r.Text()
	var beforeErr, afterErr error
	if withTrees {
		e.Before, beforeErr = record.FromSnapshot([]byte(before))
		e.After, afterErr = record.FromSnapshot([]byte(after))
	}
	if count := r.Count(); withDifferences && count > 0 {
		e.Differences = make([]Difference, count)
		for i := range e.Differences {
			e.Differences[i] = Difference{Path: r.Text(), Label: r.Text(), Old: r.Text(), New: r.Text(), Links: unpackTexts(&r)}
		}
	}
	if r.Failed || beforeErr != nil || afterErr != nil {
		return errUnreadable
	}
	return nil
}

func unpackTexts(r *packing.Reader) (texts []string) {
	for range r.Count() {
		texts = append(texts, r.Text())
	}
	return texts
}

// moveTo has an edit's row refer to a bundle.
func (e *Edit) moveTo(at place) {
	if e.Before != nil || e.After != nil {
		e.Before, e.After, e.treesAt = nil, nil, at
	}
	e.Differences, e.differencesAt = nil, at
}

// bundler stores edits in bundles of one run. Each has its place once flush has been called.
type bundler struct {
	codec
	tx           *sql.Tx
	run          int64
	edits        []*Edit
	packed, body []byte
}

// add leaves an edit as it is if that is too large, or has nothing to bundle.
func (b *bundler) add(ctx context.Context, e *Edit) error {
	if e.Before == nil && e.After == nil && len(e.Differences) == 0 {
		return nil
	}
	if b.body = e.packBody(b.body[:0]); len(b.body) > maxBundledEdit {
		return nil
	}
	b.packed = append(packing.Number(b.packed, len(b.body)), b.body...)
	b.edits = append(b.edits, e)
	if len(b.packed) < bundleBytes && len(b.edits) < positions {
		return nil
	}
	return b.flush(ctx)
}

func (b *bundler) flush(ctx context.Context) error {
	if len(b.edits) == 0 {
		return nil
	}
	compressed, err := b.compress(b.packed)
	if err != nil {
		return err
	}
	var number int64
	if err := b.tx.QueryRowContext(ctx, `INSERT INTO bundle (run, edits) VALUES (?, ?) RETURNING number`, b.run, compressed).Scan(&number); err != nil {
		return err
	}
	for i, e := range b.edits {
		e.moveTo(place(number*positions + int64(i)))
	}
	b.edits, b.packed = b.edits[:0], b.packed[:0]
	return nil
}

// bundled is a row that may have its edit in a bundle.
type bundled interface{ edit() *Edit }

func (e *Edit) edit() *Edit { return e }

// unbundle completes the rows that were read. Neighbours mostly share a bundle, so only the last is kept.
func unbundle[T any](ctx context.Context, c codec, tx *sql.Tx, rows []T) (err error) {
	var (
		number place
		bodies []string
	)
	for i := range rows {
		row, mayBe := any(&rows[i]).(bundled)
		if !mayBe {
			return nil
		}
		e := row.edit()
		at := max(e.treesAt, e.differencesAt)
		if at == 0 {
			continue
		}
		if at/positions != number {
			number = at / positions
			if bodies, err = c.readBundle(ctx, tx, int64(number)); err != nil {
				return err
			}
		}
		if int(at%positions) >= len(bodies) {
			return errUnreadable
		}
		if err := e.unpackBody(bodies[at%positions], e.treesAt != 0, e.differencesAt != 0); err != nil {
			return err
		}
		if item, isItem := row.(*Item); isItem {
			item.plannedAt = e.treesAt
		}
		e.treesAt, e.differencesAt = 0, 0
	}
	return nil
}

func (c codec) readBundle(ctx context.Context, tx *sql.Tx, number int64) ([]string, error) {
	var compressed []byte
	err := tx.QueryRowContext(ctx, `SELECT edits FROM bundle WHERE number = ?`, number).Scan(&compressed)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, errUnreadable
	} else if err != nil {
		return nil, err
	}
	return c.inflate(compressed)
}
