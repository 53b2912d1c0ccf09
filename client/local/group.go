package local

import (
	"cmp"
	"context"
	"database/sql"

	"kartotek/client"
)

var _ client.GroupWriter = (*Catalogue)(nil)

// groupsFormat also has the index of unique fields.
const groupsFormat = `CREATE TABLE receipts (key TEXT PRIMARY KEY, user TEXT NOT NULL, content BLOB NOT NULL) STRICT;
CREATE TABLE uniques (type INTEGER, field TEXT, value TEXT, id TEXT, PRIMARY KEY (value, type, field, id)) STRICT, WITHOUT ROWID;
-- At the usual 10 percent, a run that changes every record has the whole index merged again at each commit.
INSERT INTO words (words, rank) VALUES ('deletemerge', 60)`

// group is a batch that calls of the catalogue take part in.
type group struct {
	*Batch
	// broken is the failure of a write that was partly made. A savepoint for each would have FTS5 write a segment for each.
	broken error
}

type groupKey struct{ catalogue *Catalogue }

// groupIn is nil outside a group.
func (c *Catalogue) groupIn(ctx context.Context) *group {
	g, _ := ctx.Value(groupKey{c}).(*group)
	return g
}

func (g *group) write(work func(*Batch) error) error {
	if g.broken != nil {
		return g.broken
	}
	before := g.statements
	err := work(g.Batch)
	if err != nil && g.statements != before {
		g.broken = err
	}
	return err
}

// WriteGroup implements client.GroupWriter.
func (c *Catalogue) WriteGroup(ctx context.Context, spent []string, work func(context.Context) (client.Receipt, error)) error {
	return c.Write(ctx, func(b *Batch) error {
		g := &group{Batch: b}
		// The driver starts a goroutine for each statement that can be cancelled, and a group is soon done.
		ctx := context.WithValue(context.WithoutCancel(ctx), groupKey{c}, g)
		receipt, err := work(ctx)
		if err = cmp.Or(g.broken, err); err != nil {
			return err
		}
		if err := b.dropReceipts(ctx, spent); err != nil {
			return err
		}
		return b.Exec(ctx, `INSERT OR REPLACE INTO receipts VALUES (?, ?, ?)`, receipt.Key, c.user, receipt.Content)
	})
}

// Receipts implements client.GroupWriter.
func (c *Catalogue) Receipts(ctx context.Context) ([]client.Receipt, error) {
	return read(ctx, c, func(v *view) (receipts []client.Receipt, err error) {
		err = v.Each(ctx, `SELECT key, content FROM receipts WHERE user = ? ORDER BY rowid`, []any{c.user}, func(rows *sql.Rows) error {
			var receipt client.Receipt
			err := rows.Scan(&receipt.Key, &receipt.Content)
			receipts = append(receipts, receipt)
			return err
		})
		return receipts, err
	})
}

// DropReceipts implements client.GroupWriter.
func (c *Catalogue) DropReceipts(ctx context.Context, keys []string) error {
	return c.Write(ctx, func(b *Batch) error { return b.dropReceipts(ctx, keys) })
}

func (b *Batch) dropReceipts(ctx context.Context, keys []string) error {
	return b.Exec(ctx, `DELETE FROM receipts WHERE key IN (SELECT value FROM json_each(?))`, jsonList(keys))
}
