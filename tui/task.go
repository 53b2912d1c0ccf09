package tui

import (
	"context"
	"sync/atomic"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

// slowAfter is when work starts to show as progress.
const slowAfter = 200 * time.Millisecond

// task is one line of work, of which only the latest run counts.
type task struct {
	serial  int
	cancel  context.CancelFunc
	running bool
	slow    bool
	label   string
	// progress is the latest word from a long transfer, if there is one.
	progress *atomic.Pointer[client.Progress]
}

// stop cancels the run and drops its reply.
func (t *task) stop() {
	if t.running {
		t.cancel()
	}
	t.serial++
	t.running, t.slow = false, false
}

// perform does work off the model's goroutine, so work must use copies of what it
// needs. done gets the result, unless the task has been stopped or run again.
func perform[T any](ui Context, t *task, label string, work func(context.Context) (T, error), done func(T, error)) {
	a := ui.loop()
	t.stop()
	ctx, cancel := context.WithCancel(a.ctx)
	progress := new(atomic.Pointer[client.Progress])
	ctx = client.WithProgress(ctx, func(latest client.Progress) { progress.Store(&latest) })
	t.cancel, t.running, t.label, t.progress = cancel, true, label, progress
	serial := t.serial
	a.send(guarded(func() tea.Msg {
		defer cancel()
		result, err := work(ctx)
		return event(func() {
			if t.serial == serial {
				t.running, t.slow = false, false
				done(result, err)
			}
		})
	}))
	t.watch(ctx, a, serial)
}

// aside is perform for work that nothing stops, waits for or shows.
func aside[T any](ui Context, work func(context.Context) (T, error), done func(T, error)) {
	ctx := ui.loop().ctx
	ui.loop().send(guarded(func() tea.Msg {
		result, err := work(ctx)
		return event(func() { done(result, err) })
	}))
}

// watch marks a run as slow, and has it drawn again for as long as it goes on.
func (t *task) watch(ctx context.Context, a *app, serial int) {
	a.send(func() tea.Msg {
		if pause(ctx, slowAfter) != nil {
			return nil
		}
		return event(func() {
			if t.running && t.serial == serial {
				t.slow = true
				t.watch(ctx, a, serial)
			}
		})
	})
}

// doing words the work for the status line.
func (t *task) doing() string {
	if t.progress != nil && t.progress.Load() != nil {
		latest := t.progress.Load()
		if latest.Total > 0 {
			const barWidth = 20
			return "▕" + style.Pad(text.Bar(int(latest.Done*1000/latest.Total), 1000, barWidth), barWidth) + "▏ " + latest.String()
		}
		return latest.String()
	}
	return t.label + "…"
}

// block is perform for work that the next key depends on. Cancelling it still
// brings its outcome, which for a write the user has to know. Keys typed for a
// screen that then fails to come are dropped, lest they answer another.
// It waits for earlier such work, which may be a write, and never cancels it.
func block[T any](ui Context, label string, work func(context.Context) (T, error), done func(T, error)) {
	a := ui.loop()
	if a.blocking.running {
		a.blocked = append(a.blocked, func() { block(a, label, work, done) })
		return
	}
	perform(a, &a.blocking, label, work, func(result T, err error) {
		if err != nil {
			a.typedAhead = nil
		}
		done(result, err)
	})
}

// isBusy reports whether keys are waiting for blocking work.
func isBusy(ui Context) bool { return ui.loop().blocking.running }

// showProgress has the blocking work shown at once, so that esc cancels it from the start.
func showProgress(ui Context) { ui.loop().blocking.slow = true }

// startBlocked goes on with the work that has had to wait its turn.
func (a *app) startBlocked() {
	for len(a.blocked) > 0 && !a.blocking.running {
		next := a.blocked[0]
		a.blocked = a.blocked[1:]
		next()
	}
}

// load is block for work whose failure only needs telling.
func load[T any](ui Context, label string, work func(context.Context) (T, error), done func(T)) {
	block(ui, label, work, func(result T, err error) {
		if err != nil {
			ui.failed(err, func() { load(ui, label, work, done) })
		} else {
			done(result)
		}
	})
}

// inBackground does a short write that nothing waits for, and tells if it fails.
func inBackground(ui Context, work func(context.Context) error) {
	afterBackground(ui, work, func(err error) {
		if err != nil {
			ui.complain(err)
		}
	})
}

// afterBackground starts work at once, and has Run wait for it.
func afterBackground(ui Context, work func(context.Context) error, done func(error)) {
	a := ui.loop()
	result := make(chan tea.Msg, 1)
	a.background.Go(func() {
		result <- guarded(func() tea.Msg {
			err := work(a.ctx)
			return event(func() { done(err) })
		})()
	})
	a.send(func() tea.Msg { return <-result })
}

func guarded(command tea.Cmd) tea.Cmd {
	return func() (message tea.Msg) {
		defer func() {
			if cause := recover(); cause != nil {
				message = newCrash(cause)
			}
		}()
		return command()
	}
}

func pause(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// lifetimeOf is done when the workbench has ended.
func lifetimeOf(ui Context) context.Context { return ui.loop().ctx }

// typingPause spares a server one search for each letter of a quickly typed word.
const typingPause = 60 * time.Millisecond
