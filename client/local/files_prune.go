package local

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/blobs"
	"kartotek/internal/sqlite"
)

// stale is the condition for a row that no record has had since the time ?1.
const stale = `(held_at < ?1 AND (removed OR NOT EXISTS (SELECT 1 FROM records WHERE id = record)))`

// removedAtOnce bounds how long pruning has the write lock.
const removedAtOnce = 200

// PruneFiles implements client.FileRestorer. Content that no row lists stays, since it may be that of a catalogue that was moved away.
func (c *Catalogue) PruneFiles(ctx context.Context, before time.Time, dryRun bool) (pruned client.PrunedFiles, err error) {
	folder, since := c.folder(), before.UnixMilli()
	if _, err := os.Stat(string(folder)); errors.Is(err, fs.ErrNotExist) {
		return pruned, nil
	}
	unwanted, err := read(ctx, c, func(v *view) ([]blobs.Blob, error) { return v.staleContent(ctx, since) })
	if err != nil || dryRun {
		return tally(pruned, unwanted), err
	}
	release, err := folder.Hold()
	if err != nil {
		return pruned, err
	}
	defer release()
	folder.Sweep()
	for some := range slices.Chunk(unwanted, removedAtOnce) {
		err := c.Write(ctx, func(b *Batch) error {
			removed, err := b.removeStale(ctx, some, since)
			pruned = tally(pruned, removed)
			return err
		})
		if err != nil {
			return pruned, err
		}
	}
	// These rows share their content with others.
	const shared = stale + ` AND checksum IN (SELECT checksum FROM files WHERE NOT ` + stale + `)`
	return pruned, c.Write(ctx, func(b *Batch) error { return b.Exec(ctx, `DELETE FROM files WHERE `+shared, since) })
}

func tally(pruned client.PrunedFiles, more []blobs.Blob) client.PrunedFiles {
	for _, blob := range more {
		pruned.Files++
		pruned.Bytes += blob.Size
	}
	return pruned
}

func (v *view) staleContent(ctx context.Context, since int64) (found []blobs.Blob, err error) {
	err = v.Each(ctx, `SELECT checksum, size FROM files GROUP BY checksum HAVING min(`+stale+`)`, []any{since}, func(rows *sql.Rows) error {
		var blob blobs.Blob
		err := rows.Scan(&blob.Checksum, &blob.Size)
		found = append(found, blob)
		return err
	})
	return found, err
}

// removeStale looks again under the write lock, since another process may have attached the same content meanwhile.
func (b *Batch) removeStale(ctx context.Context, unwanted []blobs.Blob, since int64) (removed []blobs.Blob, err error) {
	folder := b.catalogue.folder()
	for _, blob := range unwanted {
		isWanted, err := sqlite.Value[bool](ctx, b.view, `SELECT 1 FROM files WHERE checksum = ?2 AND NOT `+stale+` LIMIT 1`, since, blob.Checksum)
		if err != nil {
			return removed, err
		}
		if isWanted {
			continue
		}
		if err := b.Exec(ctx, `DELETE FROM files WHERE checksum = ?`, blob.Checksum); err != nil {
			return removed, err
		}
		if err := folder.Remove(blob); err != nil {
			return removed, err
		}
		removed = append(removed, blob)
	}
	return removed, nil
}
