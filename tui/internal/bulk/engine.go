package bulk

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/app/bulk"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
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
		s, isRun := ui.Top().(*RunScreen)
		if isRun {
			s.warnings = out.warnings
		}
		if len(out.warnings) == 0 {
			return
		}
		said := out.warnings[:min(len(out.warnings), 3)]
		// The notice covers the sum, without which nobody should save.
		if isRun && len(out.warnings) > 2 {
			said = []string{said[0], fmt.Sprintf("There are %d more warnings", len(out.warnings)-1) + ui.Keyed("; {run.warnings} shows them")}
		}
		if isRun {
			said = append(slices.Clip(said), s.tally())
		}
		ui.Say(strings.Join(said, "\n"))
	})
}

func (s *RunScreen) hasNoWarnings(shell.Context) string {
	return text.If(len(s.warnings) == 0, "There are no warnings")
}

func (s *RunScreen) showWarnings(ui shell.Context) {
	ui.Push(&shell.Page{Heading: text.Count(len(s.warnings), "warning"), Content: func(width int) (lines []string) {
		for _, warning := range s.warnings {
			lines = append(lines, widget.Paragraph(style.Plain, warning, width)...)
		}
		return lines
	}})
}
