// Package paging keeps the pages of a list within a number of bytes, however large the records are.
package paging

import (
	"context"
	"slices"

	"kartotek/client"
)

const (
	// Rows is the most records on a page of a list.
	Rows = 200
	// MaxBytes bounds a page, unless that has only one record.
	MaxBytes = 8 << 20
)

// ReplyLimit is the transport's Limit for a page of so many records.
func ReplyLimit(rows int) int64 {
	if rows == 1 {
		return 0 // the transport's own, which is that of any record
	}
	return MaxBytes
}

// Shrink gives the size to try after a page of so many records was too large.
func Shrink(rows int) int { return max(rows/6, 1) }

// Grow gives the size of the next page, after one of so many records and bytes. It stays within most.
func Grow(rows, bytes, most int) int {
	if bytes < MaxBytes/4 {
		rows *= 2
	}
	return min(rows, most)
}

// Reader reads the records with some ids, but stops once it has MaxBytes. It skips those
// that are gone, and says how many of the ids it has dealt with.
type Reader func(ctx context.Context, ids []string) (records []client.Record, done int, err error)

// ByIDs lists the records whose ids were found at one moment, so that no write can move one out of sight.
func ByIDs(ctx context.Context, ids []string, harvest client.Harvest, read Reader, take func(client.Batch) error) error {
	total := len(ids)
	ids = slices.DeleteFunc(ids, func(id string) bool { return harvest.Seen[id] })
	for {
		records, done, err := read(ctx, ids[:min(len(ids), Rows)])
		if err != nil {
			return err
		}
		ids = ids[done:]
		if err := take(client.Batch{Records: records, Total: total, IsWhole: true}); err != nil || len(ids) == 0 {
			return err
		}
	}
}
