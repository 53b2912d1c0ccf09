// Package bulk has the screens for many records at once: fix, values, check, import, export and their runs.
package bulk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/store"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/widget"
)

// job is a change to many records that can be previewed, and previewed again.
type job struct {
	summary string
	propose func(e *bulk.Engine, force bool) bulk.Proposals
	force   bool
	// leftOut has the names of the items that the user has left out, for as long as the job is previewed again. It may be nil.
	leftOut map[string]bool
	// adjust asks for other options, and previews again. It may be nil.
	adjust func(*RunScreen)
	// decide and the two after it are set for the import of a file. The row 0 is all rows.
	decide           func(s *RunScreen, row int, decision importexport.Decision)
	onUnknownColumns func(error)
	onTypeNeeded     func()
	// ran hears of the items after a run. It may be nil.
	ran func([]store.Item)
}

// RunScreen is the preview of a job, and then what its run did.
type RunScreen struct {
	widget.Ledger
	job  job
	info store.Run
	// planned is the stored preview; it is nil once the run has started.
	planned *store.Running
	// items are those that the ledger lists.
	items   []store.Item
	preview bulk.Preview
	// returnsToRow is the row of a file that the next preview starts on, or 0.
	returnsToRow int
	// warnings are those of the preview.
	warnings []string
}

// runState is what is read of a run off the model's goroutine.
type runState struct {
	planned *store.Running
	info    store.Run
	items   []store.Item
	// failure is an *importexport.UnknownColumnsError, or nil.
	failure error
}

// readItems leaves out what is unchanged and needs no word.
func readItems(ctx context.Context, from *store.Store, run store.Run) (runState, error) {
	state := runState{info: run}
	err := from.EachItem(context.WithoutCancel(ctx), run.Number, func(item store.Item) error {
		if item.State != store.Unchanged || len(item.Notes()) > 0 {
			state.items = append(state.items, item)
		}
		return nil
	})
	return state, err
}

func Preview(ui shell.Context, summary string, propose func(*bulk.Engine, bool) bulk.Proposals, ran func([]store.Item)) {
	previewJob(ui, &RunScreen{job: job{summary: summary, propose: propose, ran: ran}})
}

// previewJob plans the screen's job, and shows the screen if it is not shown yet.
func previewJob(ui shell.Context, s *RunScreen) {
	if s.job.leftOut == nil {
		s.job.leftOut = map[string]bool{}
	}
	planned, from := s.job, ui.Session().Store
	loadMany(ui, "Previewing", func(ctx context.Context, e *bulk.Engine) (runState, error) {
		run, err := e.Plan(ctx, store.Run{Summary: planned.summary, Force: planned.force}, planned.propose(e, planned.force))
		if _, isUnknown := errors.AsType[*importexport.UnknownColumnsError](err); isUnknown || needsType(err) {
			return runState{failure: err}, nil
		} else if err != nil {
			return runState{}, err
		}
		state, err := readItems(ctx, from, run.Run)
		state.planned = run
		if err != nil {
			run.Close()
		}
		return state, err
	}, func(state runState) {
		if needsType(state.failure) {
			planned.onTypeNeeded()
			return
		} else if state.failure != nil {
			planned.onUnknownColumns(state.failure)
			return
		}
		s.letGo(ui)
		showRun(ui, s, state)
	})
}

func showRun(ui shell.Context, s *RunScreen, state runState) {
	if s.info.Number != state.info.Number {
		s.Selected = max(slices.IndexFunc(state.items, func(item store.Item) bool { return item.Row == s.returnsToRow && item.Row != 0 }), 0)
		s.returnsToRow = 0
	}
	s.planned, s.info, s.items, s.IfEmpty = state.planned, state.info, state.items, "Nothing changes"
	s.Heading = fmt.Sprintf("Run %d · %s", s.info.Number, s.info.Summary)
	if s.planned != nil {
		s.Heading, s.IfEmpty = "Preview · "+s.info.Summary, "Nothing would change"
	}
	rows := make([]widget.LedgerRow, len(s.items))
	for i, item := range s.items {
		if s.planned != nil && item.State == store.Pending && s.job.leftOut[keyOf(item)] {
			s.items[i].State = store.LeftOut
		}
		rows[i] = s.rowOf(s.items[i])
	}
	s.Show(rows)
	s.recount()
	ui.Leave(s)
	ui.Push(s)
}

var (
	plannedWords = map[store.Effect]string{store.Creates: "new", store.Deletes: "delete", store.ChangesFiles: "file", store.ChangesTypes: "type"}
	doneWords    = map[store.Effect]string{store.Creates: "created", store.Deletes: "deleted", store.ChangesFiles: "done", store.ChangesTypes: "done"}
)

func (s *RunScreen) rowOf(item store.Item) widget.LedgerRow {
	row := widget.LedgerRow{Edit: item.Edit, Label: bulk.NameOf(item), Facts: strings.ReplaceAll(string(item.State), "_", " "), Note: strings.Join(item.Notes(), "\n")}
	switch {
	case isDoubled(item) && s.planned != nil:
		row.Facts, row.IsFaulty = "? duplicate", true
	case item.State == store.Pending && s.planned != nil:
		row.Facts = cmp.Or(plannedWords[item.Does()], text.Count(len(item.Differences), "change"))
	case item.State == store.Changed:
		row.Facts = cmp.Or(doneWords[item.Does()], row.Facts)
	case item.State == store.Pending:
		row.Facts = "still to do"
	case isProblem(item):
		row.Facts, row.IsFaulty = "! "+row.Facts, true
	}
	return row
}

func (s *RunScreen) recount() {
	s.preview = bulk.Preview{Tally: store.Tally{Unchanged: s.info.Tally.Unchanged}}
	for _, item := range s.items {
		if item.State != store.Unchanged {
			s.preview.Add(item)
		}
	}
}

func (s *RunScreen) tally() string {
	if s.planned != nil {
		return s.preview.String() + ". Nothing is saved yet."
	}
	return s.info.Tally.String()
}

func (s *RunScreen) Status(ui shell.Context, width int) []string {
	return append(s.Ledger.Status(ui, width), style.Strong.Wrap(s.tally(), width)...)
}

// letGo drops a preview that was not carried out.
func (s *RunScreen) letGo(ui shell.Context) {
	if planned := s.planned; planned != nil {
		s.planned = nil
		shell.InBackground(ui, func(context.Context) error {
			planned.Close()
			return nil
		})
	}
}

func (s *RunScreen) Back(ui shell.Context) {
	s.letGo(ui)
	ui.Close(s)
}

// keyOf finds an item again in the next preview. New records that have no row differ only in their titles.
func keyOf(item store.Item) string {
	if item.Part == store.Files {
		return bulk.NameOf(item) + item.Extras.Text()
	}
	return bulk.NameOf(item) + text.If(item.Row == 0 && item.RecordID() == "", item.Title)
}

func isProblem(item store.Item) bool {
	return item.State == store.Failed || item.State == store.Conflict
}

// isDoubled is true of a row that would be created although it looks like another.
func isDoubled(item store.Item) bool {
	return item.Twin != nil && item.State == store.Pending && item.ID == ""
}

func needsLook(item store.Item) bool { return isProblem(item) || isDoubled(item) }

func (s *RunScreen) hasNoProblem(shell.Context) string {
	return text.If(!slices.ContainsFunc(s.items, needsLook), "No record fails or is in conflict")
}

func (s *RunScreen) nextProblem(ui shell.Context) {
	s.Move(ui, nextWhere(s.items, s.Selected, needsLook)-s.Selected)
}

// nextWhere goes round at the end, and stays if nothing passes the test.
func nextWhere[T any](items []T, from int, test func(T) bool) int {
	for step := 1; step <= len(items); step++ {
		if at := (from + step) % len(items); test(items[at]) {
			return at
		}
	}
	return from
}

func (s *RunScreen) hasStarted(shell.Context) string {
	return text.If(s.planned == nil, "The run has started")
}

func (s *RunScreen) hasNoOptions(ui shell.Context) string {
	return cmp.Or(s.hasStarted(ui), text.If(s.job.adjust == nil, "Only an import has options"))
}

func (s *RunScreen) cannotOpen(ui shell.Context) string {
	if len(s.items) == 0 {
		return s.IsEmpty(ui)
	}
	return text.If(s.items[s.Selected].RecordID() == "", "There is no record of this row")
}

func (s *RunScreen) cannotLeaveOut(ui shell.Context) string {
	if reason := cmp.Or(s.hasStarted(ui), s.IsEmpty(ui)); reason != "" {
		return reason
	}
	state := s.items[s.Selected].State
	return text.If(state != store.Pending && state != store.LeftOut, "This record will not be saved in any case")
}

func (s *RunScreen) toggle(ui shell.Context) {
	item := &s.items[s.Selected]
	item.State = map[store.ItemState]store.ItemState{store.Pending: store.LeftOut, store.LeftOut: store.Pending}[item.State]
	s.Rows[s.Selected], s.job.leftOut[keyOf(*item)] = s.rowOf(*item), item.State == store.LeftOut
	s.recount()
	s.Move(ui, 1)
}

func (s *RunScreen) cannotForce(ui shell.Context) string {
	return cmp.Or(s.hasStarted(ui), text.If(s.job.force || s.info.Tally.Failed == 0, "No more records can be sent"))
}

func (s *RunScreen) force(ui shell.Context) {
	s.job.force = true
	previewJob(ui, s)
}

func (s *RunScreen) cannotApply(shell.Context) string {
	return text.If(s.preview.Pending == 0, "There is nothing to save")
}

func (s *RunScreen) applyHint(shell.Context) string {
	if s.planned == nil {
		return "resume"
	}
	return fmt.Sprintf("save %d", s.preview.Pending)
}

func (s *RunScreen) apply(ui shell.Context) {
	planned, number, from, scope := s.planned, s.info.Number, ui.Session().Store, ui.Session().Scope()
	var leftOut []int64
	for _, item := range s.items {
		if item.State == store.LeftOut {
			leftOut = append(leftOut, item.Number)
		}
	}
	carryRun(ui, s, func(ctx context.Context, _ *bulk.Engine) (*store.Running, error) {
		if planned == nil {
			return from.OpenRun(ctx, scope, number)
		}
		return planned, planned.LeaveOut(ctx, leftOut)
	})
}

// carryRun works through a run, and shows how far it came also if it broke off.
func carryRun(ui shell.Context, s *RunScreen, open func(context.Context, *bulk.Engine) (*store.Running, error)) {
	from := ui.Session().Store
	shell.Block(ui, "Saving", withEngine(ui, func(ctx context.Context, e *bulk.Engine) (runState, error) {
		run, err := open(ctx, e)
		if err != nil {
			return runState{}, err
		}
		defer run.Close()
		stopped := e.Carry(ctx, run)
		state, err := readItems(ctx, from, run.Run)
		return state, cmp.Or(stopped, err)
	}), func(out warned[runState], err error) {
		ui.DropTypedAhead()
		if out.result.info.Number != 0 {
			// The prompt that led to an import has done its job.
			for _, p := range shell.Open[*shell.Prompt](ui) {
				ui.Remove(p)
			}
			showRun(ui, s, out.result)
			if s.job.ran != nil && s.info.Undoes == 0 {
				s.job.ran(s.items)
			}
			afterRun(ui)
			followTypes(ui, s.items)
		}
		switch tally := s.info.Tally; {
		case errors.Is(err, context.Canceled) && s.planned == nil && tally.Pending > 0:
			ui.Say(ui.Keyed("Paused; {run.apply} goes on, now or another day. ") + tally.String())
		case err != nil && out.result.info.Number != 0:
			ui.Failed(err, func() { s.apply(ui) })
		case err != nil:
			ui.Failed(err, func() { carryRun(ui, s, open) })
		case tally.Failed+tally.Conflict > 0 && !isProblem(s.items[s.Selected]):
			s.nextProblem(ui)
		}
	})
	shell.ShowProgress(ui) // so that esc pauses it from the first record on
}

// afterRun reads again what the screens below show.
func afterRun(ui shell.Context) {
	records.CountUnsent(ui)
	records.RefreshAll(ui)
	for _, v := range shell.Open[*ValuesScreen](ui) {
		v.isStale = true
	}
}
