package browse

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/forms"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/app/table"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// tableDraft is a browser's hold on the draft of its changed cells.
type tableDraft struct {
	keeper *store.Keeper
	// version is that of the edits when they were last offered.
	version int
	// number is 0 while no draft is stored.
	number  int64
	failure error
	// profile is for the note at the end, which may come after another has been opened.
	profile string
}

// drafting are the browsers that hold a draft.
type drafting struct{ browsers []*Browser }

// browserOf is the list that a screen shows, or nil.
func browserOf(s shell.Screen) *Browser {
	switch s := s.(type) {
	case *Browser:
		return s
	case *CellScreen:
		return s.browser
	}
	return nil
}

// HasChanges reports whether a screen is among the cells, or is a list with changed ones.
func HasChanges(s shell.Screen) bool {
	b := browserOf(s)
	return shell.Is[*CellScreen](s) || b != nil && len(b.edits.Rows()) > 0
}

func (b *Browser) changesNote() string {
	switch count := len(b.edits.Rows()); {
	case count == 0:
		return ""
	case b.draft.failure != nil:
		return fmt.Sprintf(" · %d changed, NO DRAFT", count)
	default:
		return fmt.Sprintf(" · %d changed%s", count, text.If(b.draft.number != 0, ", draft kept"))
	}
}

// KeepDrafts runs after every message, as the editors' does.
func KeepDrafts(ui shell.Context) {
	for _, e := range shell.Open[*CellEditor](ui) {
		e.sync()
	}
	open, all := shell.Open[*Browser](ui), shell.State[drafting](ui)
	for _, b := range open {
		b.keepDraft(ui)
	}
	all.browsers = slices.DeleteFunc(all.browsers, func(b *Browser) bool {
		isGone := len(open) > 0 && !slices.Contains(open, b)
		if isGone {
			leaveDraft(ui, b.draft.keeper)
		}
		return isGone
	})
}

// leaveDraft lets another workbench resume it.
func leaveDraft(ui shell.Context, keeper *store.Keeper) {
	shell.InBackground(ui, func(ctx context.Context) error {
		_, err := keeper.Close(ctx)
		return err
	})
}

func (b *Browser) holdDraft(ui shell.Context, keeper *store.Keeper) {
	b.draft.keeper, b.draft.profile = keeper, ui.Session().Profile.Name
	all := shell.State[drafting](ui)
	all.browsers = append(all.browsers, b)
}

func (b *Browser) keepDraft(ui shell.Context) {
	if b.draft.version == b.edits.Version {
		return
	}
	if b.draft.keeper == nil {
		b.holdDraft(ui, ui.Session().Store.NewKeeper())
	}
	b.draft.version = b.edits.Version
	keeper, rows, scope := b.draft.keeper, b.edits.Rows(), ui.Session().Scope()
	selected, _ := b.Selection()
	at := table.Place{Search: text.If(!b.raw, b.query.Text()), Type: b.typeName, ID: selected.ID}
	keeper.Offer(func() *store.Draft {
		draft := table.Draft(rows, at)
		if draft != nil {
			draft.Scope = scope
		}
		return draft
	})
	var number int64
	shell.AfterBackground(ui, func(ctx context.Context) (err error) {
		number, err = keeper.Flush(ctx)
		return err
	}, func(err error) {
		b.draft.number, b.draft.failure = number, err
		if err != nil {
			ui.Complain(fmt.Errorf("no draft is being kept, but you can go on and save: %w", err))
		}
	})
}

// CloseDrafts writes what is left when the program ends, and says where it is.
func CloseDrafts(ctx context.Context, ui shell.Context) (notes []string, err error) {
	for _, b := range shell.State[drafting](ui).browsers {
		changed := text.Count(len(b.edits.Rows()), "record")
		switch number, failure := b.draft.keeper.Close(ctx); {
		case failure != nil:
			var lines string
			if draft := table.Draft(b.edits.Rows(), table.Place{}); draft != nil {
				for _, difference := range draft.Differences {
					lines += "\n" + text.Visible(difference.Label+": "+difference.New)
				}
			}
			err = errors.Join(err, fmt.Errorf("your changes to %s in the table were not saved, and %w; here they are:%s", changed, failure, lines))
		case number != 0:
			wording := hint.Wording{Profile: b.draft.profile}
			notes = append(notes, wording.Sprintf("Your changes to %s in the table are not saved, but kept as a draft: %s", changed, hint.Command("drafts resume %d", number)))
		}
	}
	return notes, err
}

// ResumeTable shows a draft's changes in the search that they were made in.
func ResumeTable(ui shell.Context, resumed session.Resumed) {
	if len(shell.Open[*Browser](ui)) == 0 {
		ui.Push(&Browser{})
	}
	open := shell.Open[*Browser](ui)
	b := open[len(open)-1]
	if len(b.edits.Rows()) > 0 {
		leaveDraft(ui, resumed.Keeper)
		ui.Say("Save or discard the changes in the table first")
		return
	}
	if b.draft.keeper == nil {
		b.holdDraft(ui, resumed.Keeper)
	} else {
		leaveDraft(ui, b.draft.keeper)
		b.draft.keeper = resumed.Keeper
	}
	rows, at := table.FromDraft(resumed.Draft, resumed.Types)
	b.edits.Reset(rows)
	b.draft.number, b.draft.version = resumed.Draft.Number, b.edits.Version
	b.query, b.typeName, b.raw, b.filled, b.filters = forms.NewBuffer(at.Search), at.Type, false, nil, nil
	b.search(ui, 0, at.ID)
	if ui.Top() == b && b.searching.Running {
		b.enterCells(ui)
	}
	ui.Confirm("This is your draft, with changes to " + text.Count(len(rows), "record") + ui.Keyed("; {changes.save} reviews them"))
}

func (b *Browser) hasNoChanges(shell.Context) string {
	return text.If(len(b.edits.Rows()) == 0, "No cell has been changed")
}

// review previews all the changes as one run.
func (b *Browser) review(ui shell.Context) {
	if reason := b.hasNoChanges(ui); reason != "" {
		ui.Say(reason)
		return
	}
	rows := b.edits.Rows()
	ui.Routes().Preview(ui, "cells of "+text.Count(len(rows), "record"), func(e *bulk.Engine, force bool) bulk.Proposals {
		return table.Propose(e, rows, force)
	}, func(items []store.Item) { b.keepUnsaved(ui, items) })
}

// keepUnsaved leaves in the table what a run has not saved and will not. A change that was in conflict is laid over the newer version.
func (b *Browser) keepUnsaved(ui shell.Context, items []store.Item) {
	var kept []*table.Row
	var clashing []client.Record
	for _, item := range items {
		row := b.edits.Row(item.ID)
		if row == nil || item.State != store.Failed && item.State != store.Conflict && item.State != store.LeftOut {
			continue
		}
		kept = append(kept, row)
		if item.State == store.Conflict {
			clashing = append(clashing, client.Record{ID: item.ID, Partial: true})
		}
	}
	b.edits.Reset(kept)
	s := ui.Session()
	shell.Aside(ui, func(ctx context.Context) ([]client.Record, error) { return clashing, s.Complete(ctx, clashing, nil) }, func(newer []client.Record, _ error) {
		// One that cannot be read stays as it is, and is in conflict again.
		for _, r := range newer {
			if !r.Partial {
				b.rebase(ui, r, true)
			}
		}
	})
}

// rebase lays a row's changes over a newer version of its record. Unless the user has been told, a clash is left for the save to find.
func (b *Browser) rebase(ui shell.Context, newer client.Record, isTold bool) {
	row := b.edits.Row(newer.ID)
	if row == nil || row.Base.Version == newer.Version || row.Base.Type != newer.Type || len(shell.Open[*CellEditor](ui)) > 0 {
		return
	}
	if merged, clashes := row.OnTopOf(newer); isTold || !clashes {
		b.edits.Set(merged)
		b.edits.Reset(b.edits.Rows())
	}
}

func (b *Browser) apply(ui shell.Context, step table.Step) {
	b.edits.Apply(step)
	b.makeRoom(ui, step)
}

func (b *Browser) undo(ui shell.Context) { b.showStep(ui, b.edits.Undo(), "Took back ") }
func (b *Browser) redo(ui shell.Context) { b.showStep(ui, b.edits.Redo(), "Made again ") }

// showStep goes to where a step was made, and says so if that cannot be seen.
func (b *Browser) showStep(ui shell.Context, step table.Step, verb string) {
	first := step.Before[0].Base
	at := b.indexOf(first.ID)
	if at >= 0 && len(step.Before) == 1 {
		b.Selected = at
	}
	if column := slices.Index(b.layout.names(), step.Column); column > 0 {
		b.layout.cursor = column
	}
	switch {
	case len(step.Before) > 1:
		ui.Confirm(verb + "the change to " + text.Count(len(step.Before), "record"))
	case at < 0:
		ui.Confirm(verb + "the change to " + records.TitleOf(ui, *first))
	}
}

func (b *Browser) askToDiscard(ui shell.Context) {
	ui.Push(&shell.Question{
		Heading: "Discard the changes in the table?", Text: "They are to " + text.Count(len(b.edits.Rows()), "record") + ". This cannot be undone.", Verb: "discard",
		Then: func() { b.edits.Reset(nil) },
	})
}
