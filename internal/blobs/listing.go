package blobs

import (
	"context"
	"database/sql"

	"kartotek/internal/sqlite"
)

// Listed is content that a catalogue knows of.
type Listed struct {
	Blob
	// Record has it as its file FileName. Both are "" for content that is kept only to be brought back.
	Record, FileName string
}

// ListedIn reads a catalogue of any format, as it is and without changing it.
func ListedIn(ctx context.Context, catalogue string) (all []Listed, err error) {
	const query = `SELECT f.checksum, f.size, coalesce(max(h.record), ''), coalesce(h.name, '')
		FROM files f LEFT JOIN held_files h USING (number) GROUP BY f.checksum ORDER BY f.checksum`
	err = sqlite.Salvage(ctx, catalogue, func(tx *sql.Tx) error {
		all = nil
		statements := sqlite.NewStatements(tx)
		if keepsFiles, err := sqlite.Value[bool](ctx, statements, `SELECT 1 FROM sqlite_schema WHERE name = 'files'`); !keepsFiles {
			return err
		}
		return statements.Each(ctx, query, nil, func(rows *sql.Rows) error {
			var listed Listed
			err := rows.Scan(&listed.Checksum, &listed.Size, &listed.Record, &listed.FileName)
			all = append(all, listed)
			return err
		})
	})
	return all, err
}
