package local

import (
	"context"
	"database/sql"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/sqlite"
	"kartotek/schema"
)

var _ client.UniqueIndex = (*Catalogue)(nil)

// Holders implements client.UniqueIndex.
func (c *Catalogue) Holders(ctx context.Context, typeName, field string, values []string) (map[string][]string, error) {
	return read(ctx, c, func(v *view) (map[string][]string, error) {
		t, err := v.storedTypeNamed(ctx, typeName)
		if err != nil {
			return nil, err
		}
		holders := map[string][]string{}
		for _, value := range values {
			err := v.Each(ctx, `SELECT id FROM uniques WHERE type = ? AND field = ? AND value = ?`, []any{t.number, field, value}, func(rows *sql.Rows) error {
				var id string
				err := rows.Scan(&id)
				holders[value] = append(holders[value], id)
				return err
			})
			if err != nil {
				return nil, err
			}
		}
		return holders, nil
	})
}

// swapUniques follows a write. Either row may have no content.
func (b *Batch) swapUniques(ctx context.Context, t recordType, id string, old, now *record.Node) error {
	for _, field := range t.UniqueFields() {
		was, is := field.UniqueValue(old), field.UniqueValue(now)
		if was != is && was != "" {
			if err := b.Exec(ctx, `DELETE FROM uniques WHERE type = ? AND field = ? AND value = ? AND id = ?`, t.stored.number, field.Name, was, id); err != nil {
				return err
			}
		}
		if was != is && is != "" {
			if err := b.Exec(ctx, `INSERT OR IGNORE INTO uniques VALUES (?, ?, ?, ?)`, t.stored.number, field.Name, is, id); err != nil {
				return err
			}
		}
	}
	return nil
}

// dropUniques is for a record that goes. Its content or type may be damaged, and then the whole index is looked through.
func (b *Batch) dropUniques(ctx context.Context, old row) error {
	if t, err := b.typeNamed(ctx, old.Type); err == nil && old.Content != nil {
		return b.swapUniques(ctx, t, old.ID, old.Content, nil)
	}
	return b.Exec(ctx, `DELETE FROM uniques WHERE id = ?`, old.ID)
}

// holderOf is the id of the one record that has a text in a unique field, or "". Codes are often typed in small letters.
func (v *view) holderOf(ctx context.Context, typed string) (string, error) {
	if typed = schema.AsUnique(typed); typed == "" {
		return "", nil
	}
	ids, err := sqlite.Column[string](ctx, v, `SELECT DISTINCT id FROM uniques WHERE value IN (?, ?) LIMIT 2`, typed, strings.ToUpper(typed))
	if len(ids) != 1 {
		return "", err
	}
	return ids[0], nil
}
