package store

import (
	"context"
	"database/sql"
	"os"

	"kartotek/internal/sqlite"
)

// Waiting counts a profile's work that has not reached its repository.
type Waiting struct{ Drafts, Queued, Unknown, Runs int }

const firstFormatWithRuns = 2

// Inspect checks the store without changing it, and counts what waits in it, by scope.
func (s *Store) Inspect(ctx context.Context) (sqlite.Condition, map[Scope]Waiting, error) {
	waiting := map[Scope]Waiting{}
	count := func(rows *sql.Rows) error {
		var scope Scope
		var state string
		var number int64
		if err := rows.Scan(&scope, &state, &number); err != nil {
			return err
		}
		counts := waiting[scope]
		switch State(state) {
		case Queued:
			counts.Queued++
		case Unknown:
			counts.Unknown++
		case "run":
			counts.Runs++
		case "draft":
			if _, err := os.Stat(s.spentPath(number)); err == nil {
				return nil
			}
			counts.Drafts++
		}
		waiting[scope] = counts
		return nil
	}
	condition, err := sqlite.Inspect(ctx, s.path(), format, func(tx *sql.Tx, version int) error {
		query := `SELECT profile, state, number FROM outbox UNION ALL SELECT profile, 'draft', number FROM draft WHERE true` + notBeingSaved
		if version >= firstFormatWithRuns {
			query += ` UNION ALL SELECT profile, 'run', number FROM run WHERE ` + unfinished
		}
		return sqlite.NewStatements(tx).Each(ctx, query, nil, count)
	})
	return condition, waiting, err
}
