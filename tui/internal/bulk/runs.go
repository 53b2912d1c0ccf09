package bulk

import (
	"cmp"
	"context"
	"fmt"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func ChooseRun(ui shell.Context) {
	session := ui.Session()
	shell.Load(ui, "Reading the runs", func(ctx context.Context) ([]store.Run, error) {
		return session.Store.Runs(ctx, session.Scope())
	}, func(runs []store.Run) {
		if len(runs) == 0 {
			ui.Say("No run has been made from this machine in this profile")
			return
		}
		choices := make([]shell.Choice, len(runs))
		for i, run := range runs {
			detail := run.At.Format("2006-01-02 15:04") + " · " + run.Tally.Saved()
			if unsaved := run.Tally.Conflict + run.Tally.Failed; unsaved > 0 {
				detail = fmt.Sprintf("%d not saved · %s", unsaved, detail)
			}
			if run.Tally.Pending > 0 {
				detail = fmt.Sprintf("broke off, %d left · %s", run.Tally.Pending, detail)
			}
			choices[i] = shell.Choice{Label: fmt.Sprintf("%d  %s", run.Number, text.Shorten(run.Summary, 36)), Detail: detail, Value: func() { ShowStoredRun(ui, run.Number) }}
		}
		ui.Push(shell.NewMenu("Runs", choices))
	})
}

func ShowStoredRun(ui shell.Context, number int64) { openRun(ui, &RunScreen{}, number) }

func openRun(ui shell.Context, s *RunScreen, number int64) {
	session := ui.Session()
	shell.Load(ui, "Reading the run", func(ctx context.Context) (runState, error) {
		run, err := session.Store.Run(ctx, session.Scope(), number)
		if err != nil {
			return runState{}, err
		}
		return readItems(ctx, session.Store, run)
	}, func(state runState) { showRun(ui, s, state) })
}

// MentionUnfinished holds no key back, and gives way to any other notice.
func MentionUnfinished(ui shell.Context) {
	session := ui.Session()
	shell.Perform(ui, new(shell.Task), "", func(ctx context.Context) ([]store.Run, error) {
		return session.Store.UnfinishedRuns(ctx, session.Scope())
	}, func(runs []store.Run, _ error) { // the list of runs tells of a failure
		if len(runs) > 0 && shell.ShownNotice(ui) == "" && ui.Session() == session {
			ui.Say(fmt.Sprintf("Run %d (%s) has %s left; %s", runs[0].Number, text.Shorten(runs[0].Summary, 50),
				text.Count(runs[0].Tally.Pending, "record"), ui.Keyed("{many.menu} and “Earlier runs” resumes it")))
		}
	})
}

func (s *RunScreen) cannotUndo(ui shell.Context) string {
	return cmp.Or(text.If(s.planned != nil || s.info.Tally.Changed == 0, "Nothing has been saved"), records.Refusal(save.Update)(ui))
}

func AskToUndoRun(ui shell.Context, run store.Run) {
	ui.Push(&shell.Question{
		Heading: fmt.Sprintf("Undo run %d?", run.Number), Verb: "undo",
		Text: fmt.Sprintf("%s: %s. Later edits to other fields are kept.", text.Capitalise(text.Shorten(run.Summary, 200)), run.Tally.Saved()),
		Then: func() {
			s, isShown := ui.Top().(*RunScreen)
			if !isShown {
				s = &RunScreen{}
			}
			carryRun(ui, s, func(ctx context.Context, e *bulk.Engine) (*store.Running, error) {
				return e.Plan(ctx, bulk.Undoing(run), e.ProposeUndo(run.Number))
			})
		},
	})
}

func (s *RunScreen) cannotStop(shell.Context) string {
	return text.If(s.planned != nil || s.info.Tally.Pending == 0, "Only a run that broke off can be given up")
}

func (s *RunScreen) askToStop(ui shell.Context) {
	number := s.info.Number
	ui.Push(&shell.Question{
		Heading: fmt.Sprintf("Give up run %d?", number), Verb: "give up",
		Text: fmt.Sprintf("%s will not be saved. What has been saved stays.", text.Count(s.info.Tally.Pending, "record")),
		Then: func() {
			loadMany(ui, "Stopping", func(ctx context.Context, e *bulk.Engine) (int64, error) { return number, e.Stop(ctx, number) }, func(int64) {
				records.CountUnsent(ui)
				openRun(ui, s, number)
			})
		},
	})
}
