package tui

import (
	"cmp"
	"context"
	"fmt"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

func chooseRun(ui Context) {
	session := ui.session()
	load(ui, "Reading the runs", func(ctx context.Context) ([]store.Run, error) {
		return session.Store.Runs(ctx, session.Scope())
	}, func(runs []store.Run) {
		if len(runs) == 0 {
			ui.say("No run has been made from this machine in this profile")
			return
		}
		choices := make([]choice, len(runs))
		for i, run := range runs {
			detail := fmt.Sprintf("%s · %d changed", run.At.Format("2006-01-02 15:04"), run.Tally.Changed)
			if unsaved := run.Tally.Conflict + run.Tally.Failed; unsaved > 0 {
				detail = fmt.Sprintf("%d not saved · %s", unsaved, detail)
			}
			if run.Tally.Pending > 0 {
				detail = fmt.Sprintf("broke off, %d left · %s", run.Tally.Pending, detail)
			}
			choices[i] = choice{Label: fmt.Sprintf("%d  %s", run.Number, text.Shorten(run.Summary, 36)), Detail: detail, Value: func() { showStoredRun(ui, run.Number) }}
		}
		ui.push(newMenu("Runs", choices))
	})
}

func showStoredRun(ui Context, number int64) { openRun(ui, &runScreen{}, number) }

func openRun(ui Context, s *runScreen, number int64) {
	session := ui.session()
	load(ui, "Reading the run", func(ctx context.Context) (runState, error) {
		run, err := session.Store.Run(ctx, session.Scope(), number)
		if err != nil {
			return runState{}, err
		}
		return readItems(ctx, session.Store, run)
	}, func(state runState) { showRun(ui, s, state) })
}

// mentionUnfinished holds no key back, and gives way to any other notice.
func mentionUnfinished(ui Context) {
	session := ui.session()
	perform(ui, new(task), "", func(ctx context.Context) ([]store.Run, error) {
		return session.Store.UnfinishedRuns(ctx, session.Scope())
	}, func(runs []store.Run, _ error) { // the list of runs tells of a failure
		if len(runs) > 0 && noticeOf(ui) == "" && ui.session() == session {
			ui.say(fmt.Sprintf("Run %d (%s) has %s left; %s", runs[0].Number, text.Shorten(runs[0].Summary, 50),
				text.Count(runs[0].Tally.Pending, "record"), ui.keyed("{many.menu} and “Earlier runs” resumes it")))
		}
	})
}

func (s *runScreen) cannotUndo(ui Context) string {
	return cmp.Or(text.If(s.planned != nil || s.info.Tally.Changed == 0, "Nothing has been saved"), refusal(save.Update)(ui))
}

func askToUndoRun(ui Context, run store.Run) {
	ui.push(&question{
		heading: fmt.Sprintf("Undo run %d?", run.Number), verb: "undo",
		text: fmt.Sprintf("It changed %s: %s. Later edits to other fields are kept.", text.Count(run.Tally.Changed, "record"), text.Shorten(run.Summary, 200)),
		then: func() {
			s, isShown := ui.top().(*runScreen)
			if !isShown {
				s = &runScreen{}
			}
			carryRun(ui, s, func(ctx context.Context, e *bulk.Engine) (*store.Running, error) {
				return e.Plan(ctx, bulk.Undoing(run), e.ProposeUndo(run.Number))
			})
		},
	})
}

func (s *runScreen) cannotStop(Context) string {
	return text.If(s.planned != nil || s.info.Tally.Pending == 0, "Only a run that broke off can be given up")
}

func (s *runScreen) askToStop(ui Context) {
	number := s.info.Number
	ui.push(&question{
		heading: fmt.Sprintf("Give up run %d?", number), verb: "give up",
		text: fmt.Sprintf("%s will not be saved. What has been saved stays.", text.Count(s.info.Tally.Pending, "record")),
		then: func() {
			loadMany(ui, "Stopping", func(ctx context.Context, e *bulk.Engine) (int64, error) { return number, e.Stop(ctx, number) }, func(int64) {
				countUnsent(ui)
				openRun(ui, s, number)
			})
		},
	})
}
