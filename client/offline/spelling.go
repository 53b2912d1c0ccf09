package offline

import (
	"context"
	"strings"

	"kartotek/client/internal/index"
)

// Respell implements client.Speller.
func (c *Copy) Respell(ctx context.Context, typed string) (string, error) {
	return readOwn(ctx, c, func(v *view, _ ownWork) (string, error) {
		live, err := v.live(ctx)
		if err != nil {
			return "", err
		}
		return index.Respell(typed, func(initial string, visit func(string, int)) error {
			for segment, among := range live.segments() {
				err := v.eachTerm(ctx, segment, initial, func(term string, found postings) bool {
					if records := found.countIn(among); records > 0 && !strings.HasSuffix(term, summaryMark) {
						visit(term, records)
					}
					return true
				})
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
}
