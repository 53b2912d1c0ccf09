package ops

import (
	"context"
	"time"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
)

// PruneFiles lets go of the files that are kept for undoing changes from before a time. A profile that may not write keeps them.
func PruneFiles(ctx context.Context, s *session.Session, before time.Time, dryRun bool) (client.PrunedFiles, error) {
	restorer, restores := s.Repository.(client.FileRestorer)
	if isAllowed := restores && s.Saver().Allow(ctx, save.Update) == nil; !isAllowed {
		return client.PrunedFiles{}, nil
	}
	return restorer.PruneFiles(ctx, before, dryRun)
}
