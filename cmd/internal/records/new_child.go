package records

import (
	"cmp"
	"context"

	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/hierarchy"
	"kartotek/internal/app/session"
	"kartotek/internal/record"
	"kartotek/tui"
)

// previewChild prints what the form of a new part would start with.
func previewChild(ctx context.Context, console *cli.Streams, start tui.Start) error {
	types, err := start.Session.Repository.Types(ctx)
	if err != nil {
		return err
	}
	next, err := hierarchy.NewReader(start.Session, types).NextChildOf(ctx, start.Parent)
	if err != nil {
		return err
	}
	recordType, err := session.FindType(types, cmp.Or(start.NewType, next.Likeliest))
	if err != nil {
		return err
	}
	content, err := next.Content(recordType)
	if err != nil {
		return err
	}
	return console.PrintValue(record.Prune(content), "json", false, false)
}
