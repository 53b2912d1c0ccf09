package local

import (
	"context"
	"database/sql"
)

// FileHosts implements client.FileHostLister.
func (c *Catalogue) FileHosts(ctx context.Context) (map[string]bool, error) {
	return read(ctx, c, func(v *view) (map[string]bool, error) {
		hosts := map[string]bool{}
		return hosts, v.Each(ctx, `SELECT DISTINCT record FROM held_files`, nil, func(rows *sql.Rows) error {
			var id string
			err := rows.Scan(&id)
			hosts[id] = true
			return err
		})
	})
}
