package bulk

import (
	"context"

	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/ops"
)

// RecordsNamed gives the ids of the records that a description's name surely fits. Each name is searched for once.
func (e *Engine) RecordsNamed(ctx context.Context, wanted crosswalk.Wanted) ([]string, error) {
	found, err := e.targets.of("\x01"+wanted.Key(), func() (named target, err error) {
		var name ops.Name
		err = e.pace.do(ctx, func() (err error) {
			name, err = ops.MatchName(ctx, e.session, e.Types, wanted)
			return err
		})
		for _, r := range name.Same {
			named.namesakes = append(named.namesakes, r.ID)
		}
		return named, err
	})
	return found.namesakes, err
}
