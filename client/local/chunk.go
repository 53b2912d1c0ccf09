package local

import (
	"context"
	"database/sql"
	"hash/crc32"
	"slices"

	"kartotek/internal/packing"
	"kartotek/internal/sqlite"
)

const (
	// chunkSize is how many revisions a chunk spans. One chunk is made or stored in a transaction, so that writers hardly wait.
	chunkSize = 4096
	// maxCell is the size of the largest cell that is kept. A record with a larger one is read each time.
	maxCell = 16 << 10
	// maxStoredColumns is how many columns a catalogue holds. The one that was written longest ago goes first.
	maxStoredColumns = 32
)

// chunk is the part of a column for a span of revisions. It is not changed once it is made.
// What a revision holds never changes, so a chunk can only lack the newest cells, or have some that no search asks for.
type chunk struct {
	number int64
	// covered is how many of the span's revisions had been given out when it was made.
	covered int
	// offsets are the revisions of the cells, in order, from the start of the span.
	offsets []uint16
	cells   []string
	// unsaved counts the cells that the stored chunk lacks.
	unsaved int
}

func (c chunk) first() int64 { return c.number * chunkSize }

// next is the first revision that it does not cover.
func (c chunk) next() int64 { return c.first() + int64(c.covered) }

// inChunks divides ordered revisions by their chunk.
func inChunks(revisions []int64) (parts [][]int64) {
	for len(revisions) > 0 {
		end, _ := slices.BinarySearch(revisions, (revisions[0]/chunkSize+1)*chunkSize)
		parts = append(parts, revisions[:end])
		revisions = revisions[end:]
	}
	return parts
}

func (c chunk) pack() []byte {
	packed := packing.Number(nil, c.covered)
	packed = packing.Number(packed, len(c.cells))
	for i, cell := range c.cells {
		packed = packing.Number(packed, int(c.offsets[i]))
		packed = packing.Texts(packed, cell)
	}
	return packed
}

// unpackChunk gives an empty chunk for a damaged one, which is then made again.
func unpackChunk(number int64, packed string) chunk {
	from := packing.Reader{Rest: packed}
	c := chunk{number: number, covered: from.Number()}
	count := from.Count()
	c.offsets, c.cells = make([]uint16, count), make([]string, count)
	for i := range count {
		c.offsets[i], c.cells[i] = uint16(from.Number()), from.Text()
	}
	if from.Failed {
		return chunk{number: number}
	}
	return c
}

func (v *view) storedChunk(ctx context.Context, name string, number int64) (chunk, error) {
	found := chunk{number: number}
	err := v.Each(ctx, `SELECT checksum, packed FROM columns WHERE name = ? AND chunk = ?`, []any{name, number}, func(rows *sql.Rows) error {
		var checksum int64
		var packed sql.RawBytes
		err := rows.Scan(&checksum, &packed)
		if err == nil && checksum == int64(crc32.ChecksumIEEE(packed)) {
			found = unpackChunk(number, string(packed))
		}
		return err
	})
	return found, err
}

// extend adds the cells of the records that have been written since a chunk was made.
func (v *view) extend(ctx context.Context, f field, c chunk) (chunk, error) {
	now, err := v.revision(ctx)
	if err != nil {
		return c, err
	}
	end := min(now+1, c.first()+chunkSize)
	c.offsets, c.cells = slices.Clip(c.offsets), slices.Clip(c.cells)
	err = v.eachStored(ctx, f.needsContent, `revision >= ? AND revision < ? ORDER BY revision`, []any{c.next(), end}, func(r storedRow) error {
		// A damaged record fails only the searches that find it.
		if cell, err := v.cellOf(ctx, f, r); err == nil && len(cell) <= maxCell {
			c.offsets = append(c.offsets, uint16(r.revision-c.first()))
			c.cells = append(c.cells, cell)
			c.unsaved++
		}
		return ctx.Err()
	})
	c.covered = int(end - c.first())
	return c, err
}

// storeChunk reports whether it could. If the catalogue is read-only, busy or full, the chunk is made again by the next process.
func (c *Catalogue) storeChunk(ctx context.Context, of *column, made chunk) bool {
	packed := made.pack()
	err := sqlite.TryWrite(ctx, c.db, func(tx *sql.Tx) error {
		v := newView(c, tx)
		now, err := v.revision(ctx)
		if err != nil || !of.isOfHistory(now) {
			return err
		}
		err = v.Exec(ctx, `INSERT OR REPLACE INTO columns VALUES (?, ?, ?, ?)`, of.name, made.number, int64(crc32.ChecksumIEEE(packed)), packed)
		if err != nil {
			return err
		}
		return v.Exec(ctx, `DELETE FROM columns WHERE rowid IN (SELECT rowid FROM columns
			WHERE name NOT IN (SELECT name FROM columns GROUP BY name ORDER BY max(rowid) DESC LIMIT ?1)
			OR name = ?2 AND NOT EXISTS (SELECT 1 FROM records WHERE revision >= chunk * ?3 AND revision < (chunk + 1) * ?3))`,
			maxStoredColumns, of.name, chunkSize)
	})
	return err == nil
}

// dropColumns follows a change of definitions.
func (b *Batch) dropColumns(ctx context.Context) error { return b.Exec(ctx, `DELETE FROM columns`) }
