package backup

import (
	"context"
	"database/sql"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/sqlite"
)

// counters hold the last number that a catalogue has given out after each prefix of an id.
type counters map[string]int64

func (c counters) raise(prefix string, number int64) { c[prefix] = max(c[prefix], number) }

// see takes in an id such as book/12, binary/binary:12 or image/000012.
func (c counters) see(id string) {
	prefix, rest, _ := strings.Cut(id, "/")
	// A longer number was made by a server, not by counting.
	if number, err := strconv.ParseInt(strings.TrimPrefix(rest, prefix+":"), 10, 32); err == nil {
		c.raise(prefix, number)
	}
}

// salvage visits the rows of a query in a file that may be missing or damaged, as far as they can be read.
func salvage(ctx context.Context, path, query string, args []any, visit func(*sql.Rows) error) {
	_ = sqlite.Salvage(ctx, path, func(tx *sql.Tx) error { return sqlite.NewStatements(tx).Each(ctx, query, args, visit) })
}

// carryCounters keeps a restored catalogue from giving out again the ids and the versions that it gave after the backup.
func (r *Restore) carryCounters(ctx context.Context, part Part) error {
	given := counters{}
	// The history knows of ids even where the catalogue is lost.
	for _, home := range []Home{r.staged.Home, r.home} {
		salvage(ctx, home.path(Part{Kind: Store}), `SELECT id FROM history WHERE profile = ?`, []any{part.Profile}, func(rows *sql.Rows) error {
			var id string
			err := rows.Scan(&id)
			given.see(id)
			return err
		})
	}
	salvage(ctx, r.home.path(part), `SELECT prefix, last FROM counters`, nil, func(rows *sql.Rows) error {
		var prefix string
		var last int64
		err := rows.Scan(&prefix, &last)
		if err == nil {
			given.raise(prefix, last)
		}
		return err
	})
	// An open editor would take a repeated version for an unchanged record. Versions count
	// writes, which are far fewer than microseconds, so the time is beyond any that are lost.
	revision := max(r.home.writes(ctx, part), time.Now().UnixMicro())
	return sqlite.Use(ctx, r.staged.path(part), func(tx *sql.Tx) error {
		for prefix, last := range given {
			_, err := tx.ExecContext(ctx, `INSERT INTO counters VALUES (?1, ?2) ON CONFLICT DO UPDATE SET last = max(last, ?2)`, prefix, last)
			if err != nil {
				return err
			}
		}
		// At 0 it marks a sample that is still to be filled.
		_, err := tx.ExecContext(ctx, `UPDATE clock SET revision = max(revision, ?) WHERE revision > 0`, revision)
		return err
	})
}
