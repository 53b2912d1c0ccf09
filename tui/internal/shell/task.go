package shell

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/bubbles/progress"
	"github.com/charmbracelet/bubbles/spinner"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/muesli/termenv"

	"kartotek/client"
)

// slowAfter is when work starts to show as progress.
const slowAfter = 200 * time.Millisecond

// Task is one line of work, of which only the latest run counts.
type Task struct {
	serial  int
	Cancel  context.CancelFunc
	Running bool
	Slow    bool
	label   string
	// progress is the latest word from a long transfer, if there is one.
	progress *atomic.Pointer[client.Progress]
	spinner  spinner.Model
}

// Stop cancels the run and drops its reply.
func (t *Task) Stop() {
	if t.Running {
		t.Cancel()
	}
	t.serial++
	t.Running, t.Slow = false, false
}

// Perform does work off the model's goroutine, so work must use copies of what it
// needs. done gets the result, unless the task has been stopped or run again.
func Perform[T any](ui Context, t *Task, label string, work func(context.Context) (T, error), done func(T, error)) {
	a := ui.loop()
	t.Stop()
	ctx, cancel := context.WithCancel(a.ctx)
	reported := new(atomic.Pointer[client.Progress])
	ctx = client.WithProgress(ctx, func(latest client.Progress) { reported.Store(&latest) })
	t.Cancel, t.Running, t.label, t.progress = cancel, true, label, reported
	t.spinner = spinner.New(spinner.WithSpinner(spinner.Line))
	serial := t.serial
	a.send(guarded(func() tea.Msg {
		defer cancel()
		result, err := work(ctx)
		return Event(func() {
			if t.serial == serial {
				t.Running, t.Slow = false, false
				done(result, err)
			}
		})
	}))
	t.watch(ctx, a, serial)
}

// Aside is perform for work that nothing stops, waits for or shows.
func Aside[T any](ui Context, work func(context.Context) (T, error), done func(T, error)) {
	ctx := ui.loop().ctx
	ui.loop().send(guarded(func() tea.Msg {
		result, err := work(ctx)
		return Event(func() { done(result, err) })
	}))
}

// watch marks a run as slow, and has it drawn again for as long as it goes on.
func (t *Task) watch(ctx context.Context, a *App, serial int) {
	a.send(func() tea.Msg {
		if Pause(ctx, slowAfter) != nil {
			return nil
		}
		return Event(func() {
			if t.Running && t.serial == serial {
				t.Slow = true
				t.spinner, _ = t.spinner.Update(t.spinner.Tick()) // this is its clock
				t.watch(ctx, a, serial)
			}
		})
	})
}

// Doing words the work for the status line.
func (t *Task) Doing() string {
	var latest *client.Progress
	if t.progress != nil {
		latest = t.progress.Load()
	}
	switch {
	case latest == nil:
		return t.label + "… " + t.spinner.View()
	case latest.Total <= 0:
		return latest.String()
	}
	bar := progress.New(progress.WithWidth(barWidth), progress.WithoutPercentage(), progress.WithColorProfile(termenv.Ascii))
	return bar.ViewAs(float64(latest.Done)/float64(latest.Total)) + " " + latest.String()
}

const barWidth = 20

// Block is perform for work that the next key depends on. Cancelling it still
// brings its outcome, which for a write the user has to know. Keys typed for a
// screen that then fails to come are dropped, lest they answer another.
// It waits for earlier such work, which may be a write, and never cancels it.
func Block[T any](ui Context, label string, work func(context.Context) (T, error), done func(T, error)) {
	a := ui.loop()
	if a.blocking.Running {
		a.blocked = append(a.blocked, func() { Block(a, label, work, done) })
		return
	}
	Perform(a, &a.blocking, label, work, func(result T, err error) {
		if err != nil {
			a.typedAhead = nil
		}
		done(result, err)
	})
}

// IsBusy reports whether keys are waiting for blocking work.
func IsBusy(ui Context) bool { return ui.loop().blocking.Running }

// ShowProgress has the blocking work shown at once, so that esc cancels it from the start.
func ShowProgress(ui Context) { ui.loop().blocking.Slow = true }

// startBlocked goes on with the work that has had to wait its turn.
func (a *App) startBlocked() {
	for len(a.blocked) > 0 && !a.blocking.Running {
		next := a.blocked[0]
		a.blocked = a.blocked[1:]
		next()
	}
}

// Load is block for work whose failure only needs telling.
func Load[T any](ui Context, label string, work func(context.Context) (T, error), done func(T)) {
	Block(ui, label, work, func(result T, err error) {
		if err != nil {
			ui.Failed(err, func() { Load(ui, label, work, done) })
		} else {
			done(result)
		}
	})
}

// InBackground does a short write that nothing waits for, and tells if it fails.
func InBackground(ui Context, work func(context.Context) error) {
	AfterBackground(ui, work, func(err error) {
		if err != nil {
			ui.Complain(err)
		}
	})
}

// AfterBackground starts work at once, and has Run wait for it.
func AfterBackground(ui Context, work func(context.Context) error, done func(error)) {
	a := ui.loop()
	result := make(chan tea.Msg, 1)
	a.background.Go(func() {
		result <- guarded(func() tea.Msg {
			err := work(a.ctx)
			return Event(func() { done(err) })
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

func Pause(ctx context.Context, duration time.Duration) error {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Lifetime is done when the workbench has ended.
func Lifetime(ui Context) context.Context { return ui.loop().ctx }

// TypingPause spares a server one search for each letter of a quickly typed word.
const TypingPause = 60 * time.Millisecond
