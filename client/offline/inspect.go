package offline

import (
	"context"
	"database/sql"
	"errors"

	"kartotek/client"
	"kartotek/internal/sqlite"
)

// Inspect checks the copy without changing it. The facts are zero if nothing has been pulled into it.
func (c *Copy) Inspect(ctx context.Context) (condition sqlite.Condition, facts client.Facts, err error) {
	condition, err = sqlite.Inspect(ctx, c.Path, format, func(tx *sql.Tx, _ int) error {
		v, err := c.newView(ctx, tx)
		if errors.Is(err, client.ErrNoCopy) {
			return nil
		}
		facts = client.Facts{Copied: v.Copied, Gaps: v.Gaps}
		return err
	})
	return condition, facts, c.explain(err)
}
