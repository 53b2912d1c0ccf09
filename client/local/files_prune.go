package local

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"kartotek/client"
	"kartotek/internal/blobs"
	"kartotek/internal/sqlite"
)

// stale is the condition for a row that no record has had since a time.
const stale = `held_at < ? AND (removed OR NOT EXISTS (SELECT 1 FROM records WHERE id = record))`

// removedAtOnce bounds how long pruning has the write lock.
const removedAtOnce = 200

// PruneFiles implements client.FileRestorer. The rows go first, so that a crash leaves only content for the next pruning.
func (c *Catalogue) PruneFiles(ctx context.Context, before time.Time, dryRun bool) (pruned client.PrunedFiles, err error) {
	folder := c.folder()
	if _, err := os.Stat(string(folder)); errors.Is(err, fs.ErrNotExist) {
		return pruned, nil
	}
	unwanted, err := c.unwantedContent(ctx, before)
	if err != nil {
		return pruned, err
	}
	if dryRun {
		for _, blob := range unwanted {
			pruned.Files++
			pruned.Bytes += blob.Size
		}
		return pruned, nil
	}
	release, err := folder.Hold()
	if err != nil {
		return pruned, err
	}
	defer release()
	folder.Sweep()
	if err := c.Write(ctx, func(b *Batch) error { return b.Exec(ctx, `DELETE FROM files WHERE `+stale, before.UnixMilli()) }); err != nil {
		return pruned, err
	}
	for some := range slices.Chunk(unwanted, removedAtOnce) {
		if err := c.Write(ctx, func(b *Batch) error { return b.removeUnlisted(ctx, some, &pruned) }); err != nil {
			return pruned, err
		}
	}
	return pruned, nil
}

// unwantedContent has only stale rows, or none, as after a restore or an upload that was killed at its end.
func (c *Catalogue) unwantedContent(ctx context.Context, before time.Time) (unwanted []blobs.Blob, err error) {
	wanted, err := read(ctx, c, func(v *view) ([]string, error) {
		return sqlite.Column[string](ctx, v, `SELECT DISTINCT checksum FROM files WHERE NOT (`+stale+`) ORDER BY checksum`, before.UnixMilli())
	})
	if err != nil {
		return nil, err
	}
	err = c.folder().Each(func(blob blobs.Blob) error {
		if _, isWanted := slices.BinarySearch(wanted, blob.Checksum); !isWanted {
			unwanted = append(unwanted, blob)
		}
		return ctx.Err()
	})
	return unwanted, err
}

// removeUnlisted looks again under the write lock, since another process may have attached the same content meanwhile.
func (b *Batch) removeUnlisted(ctx context.Context, unwanted []blobs.Blob, pruned *client.PrunedFiles) error {
	for _, blob := range unwanted {
		isListed, err := sqlite.Value[bool](ctx, b.view, `SELECT 1 FROM files WHERE checksum = ? LIMIT 1`, blob.Checksum)
		if err != nil {
			return err
		}
		if isListed {
			continue
		}
		if err := b.catalogue.folder().Remove(blob); err != nil {
			return err
		}
		pruned.Files++
		pruned.Bytes += blob.Size
	}
	return nil
}
