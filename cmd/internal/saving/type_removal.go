package saving

import (
	"context"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/session"
)

// RemoveType warns of links to the type, asks, and removes it.
func RemoveType(ctx context.Context, console *cli.Streams, s *session.Session, removal ops.TypeRemoval, ahead cli.Confirmation) error {
	if warning := removal.Warning(); warning != "" {
		console.Tell("warning: %s", warning)
	}
	return ahead.Do(ctx, console, s, removal.Question(), "removed the type "+removal.Name, func() error {
		result, err := ops.RemoveType(ctx, s, removal)
		TellAbout(console, result)
		return err
	})
}
