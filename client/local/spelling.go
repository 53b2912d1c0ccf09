package local

import (
	"context"
	"database/sql"
	"unicode"

	"kartotek/client/internal/index"
)

// Respell implements client.Speller.
func (c *Catalogue) Respell(ctx context.Context, typed string) (string, error) {
	return read(ctx, c, func(v *view) (string, error) {
		return index.Respell(typed, func(initial string, visit func(string, int)) error {
			const query = `SELECT term, doc FROM vocabulary WHERE term >= ? AND term < ?`
			return v.Each(ctx, query, []any{initial, initial + string(unicode.MaxRune)}, func(rows *sql.Rows) error {
				var term string
				var records int
				err := rows.Scan(&term, &records)
				visit(term, records)
				return err
			})
		})
	})
}
