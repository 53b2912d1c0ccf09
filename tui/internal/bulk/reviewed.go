package bulk

import (
	"context"
	"slices"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/store"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// CarryOut runs a job without a preview, and shows what it did. ran hears whether its run has changed anything.
func CarryOut(ui shell.Context, run store.Run, propose func(*bulk.Engine) bulk.Proposals, ran func(isMade bool)) {
	s := &RunScreen{}
	s.job.ran = func([]store.Item) { ran(s.info.Tally.Changed > 0) }
	carryRun(ui, s, func(ctx context.Context, e *bulk.Engine) (*store.Running, error) { return e.Plan(ctx, run, propose(e)) })
}

// followTypes reads the types again after a run that has changed any.
func followTypes(ui shell.Context, items []store.Item) {
	if !slices.ContainsFunc(items, func(item store.Item) bool { return item.Effect == store.ChangesTypes }) {
		return
	}
	shell.Load(ui, "Reading the types", ui.Session().Repository.Types, func(types schema.Types) {
		ui.Connection().Types = types
		records.RefreshAll(ui)
	})
}
