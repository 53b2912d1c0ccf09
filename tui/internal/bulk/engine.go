package bulk

import (
	"context"
	"strings"
	"sync"

	"kartotek/internal/app/bulk"
	"kartotek/tui/internal/shell"
)

// warned is the outcome of an engine's work, and what it had to say on the way.
type warned[T any] struct {
	result   T
	warnings []string
}

// withEngine gives work an engine of its own, for load or block.
func withEngine[T any](ui shell.Context, work func(context.Context, *bulk.Engine) (T, error)) func(context.Context) (warned[T], error) {
	s := ui.Session()
	return func(ctx context.Context) (out warned[T], err error) {
		engine, err := bulk.New(ctx, s, bulk.DefaultParallel)
		if err != nil {
			return out, err
		}
		var mutex sync.Mutex
		engine.Warn = func(warning string) {
			mutex.Lock()
			defer mutex.Unlock()
			out.warnings = append(out.warnings, warning)
		}
		out.result, err = work(ctx, engine)
		return out, err
	}
}

// loadMany is load for the work of an engine.
func loadMany[T any](ui shell.Context, label string, work func(context.Context, *bulk.Engine) (T, error), done func(T)) {
	shell.Load(ui, label, withEngine(ui, work), func(out warned[T]) {
		done(out.result)
		if len(out.warnings) == 0 {
			return
		}
		said := out.warnings[:min(len(out.warnings), 3)]
		// The notice covers the sum, without which nobody should save.
		if s, isRun := ui.Top().(*RunScreen); isRun {
			said = append(said[:min(len(said), 2)], s.tally())
		}
		ui.Say(strings.Join(said, "\n"))
	})
}
