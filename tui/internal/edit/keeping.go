package edit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/save"
	"kartotek/internal/app/store"
	"kartotek/internal/formats"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// keeping is an editor's hold on its draft.
type keeping struct {
	keeper    *store.Keeper
	describer *save.Describer
	// The state that was last offered to the keeper.
	base     *client.Record
	content  *record.Node
	focus    string
	chosenID chosenID
	waiting  waitingFiles

	// number is 0 while no draft is stored.
	number  int64
	failure error
}

// keepers are the editors that hold a draft.
type keepers struct{ editors []*Editor }

func (k *keeping) note() string {
	if k.failure != nil {
		return ", NO DRAFT"
	}
	return text.If(k.number != 0, ", draft kept")
}

// KeepDrafts runs after every message, so that no way of editing or of leaving an editor can forget it.
func KeepDrafts(ui shell.Context) {
	open := openEditors(ui)
	for _, e := range open {
		e.keepDraft(ui)
	}
	for _, e := range slices.Clone(shell.State[keepers](ui).editors) {
		if !slices.Contains(open, e) {
			e.offerDraft(ui)
			releaseDraft(ui, e, leaveDraft)
		}
	}
}

func dropDraft(ctx context.Context, keeper *store.Keeper) error { return keeper.Discard(ctx) }

func leaveDraft(ctx context.Context, keeper *store.Keeper) error {
	_, err := keeper.Close(ctx)
	return err
}

func holdDraft(ui shell.Context, e *Editor, keeper *store.Keeper) {
	e.draft.keeper = keeper
	all := shell.State[keepers](ui)
	all.editors = append(all.editors, e)
}

func releaseDraft(ui shell.Context, e *Editor, end func(context.Context, *store.Keeper) error) {
	if keeper := e.draft.keeper; keeper != nil {
		e.draft = keeping{}
		all := shell.State[keepers](ui)
		all.editors = slices.DeleteFunc(all.editors, func(other *Editor) bool { return other == e })
		shell.InBackground(ui, func(ctx context.Context) error { return end(ctx, keeper) })
	}
}

// discardEdits closes an editor and throws its draft away.
func discardEdits(ui shell.Context, e *Editor) {
	releaseDraft(ui, e, dropDraft)
	ui.Close(e)
}

func (e *Editor) keepDraft(ui shell.Context) {
	if !e.offerDraft(ui) {
		return
	}
	keeper := e.draft.keeper
	var number int64
	shell.AfterBackground(ui, func(ctx context.Context) (err error) {
		number, err = keeper.Flush(ctx)
		return err
	}, func(err error) {
		if e.draft.keeper != keeper {
			return
		}
		// A notice goes with the next key, and so does the next try: it stays for as long as the trouble does.
		e.draft.number, e.draft.failure = number, err
		if err != nil {
			ui.Complain(fmt.Errorf("no draft is being kept, but you can go on and save: %w", err))
		}
	})
}

// offerDraft reports whether there is anything new to write. The work of making the draft is left to the writer.
func (e *Editor) offerDraft(ui shell.Context) bool {
	k, content, focus := &e.draft, e.Form.Content(), e.Form.Focused()
	isSame := k.keeper == nil && content == e.opened || k.content == content && k.base == e.base && k.focus == focus.Key() && k.chosenID == e.chosenID
	if isSame && slices.Equal(k.waiting, e.waiting) {
		return false
	}
	if k.keeper == nil {
		holdDraft(ui, e, ui.Session().Store.NewKeeper())
	}
	k.base, k.content, k.focus, k.chosenID = e.base, content, focus.Key(), e.chosenID
	k.waiting = e.waiting
	if !k.describer.IsFor(e.Form.Type(), e.base) {
		k.describer = save.NewDescriber(e.Form.Type(), e.base)
	}
	session, opened, describer := ui.Session(), e.opened, k.describer
	draft := store.Draft{Focus: focus.Path(), Template: e.template, ChosenID: e.chosenID.whole, Leftovers: e.leftoversToKeep()}
	draft.Leftovers.Files = e.waiting
	standIn, suffix := e.standIn, e.chosenID.suffix
	k.keeper.Offer(func() *store.Draft {
		if !record.DifferOncePruned(opened, content) && standIn == "" && len(draft.Leftovers.Files) == 0 {
			return nil
		}
		draft.Edit = describer.Describe(content)
		draft.Scope, draft.ID, draft.StandIn, draft.Suffix = session.Scope(), session.DraftID(draft.ID), standIn, suffix
		return &draft
	})
	return true
}

// CloseDrafts writes what is left when the program ends, and says where it is.
func CloseDrafts(ctx context.Context, ui shell.Context) (notes []string, err error) {
	for _, e := range unsavedEditors(ui) {
		e.offerDraft(ui)
	}
	// The note may be acted on days later, when another profile is the default.
	wording := hint.Wording{Profile: ui.Session().Profile.Name}
	for _, e := range shell.State[keepers](ui).editors {
		switch number, failure := e.draft.keeper.Close(ctx); {
		case failure != nil:
			content := formats.JSON(e.Form.Type().WithoutSecrets(record.Prune(e.Form.Content())))
			err = errors.Join(err, fmt.Errorf("your edits to %s were not saved, and %w; here they are:\n%s", e.name(), failure, content.Indented()))
		case number != 0 && ui.Session().Profile.Name == "":
			notes = append(notes, fmt.Sprintf("Your edits to %s are not saved, but kept as draft %d; the same command offers it", e.name(), number))
		case number != 0:
			notes = append(notes, wording.Sprintf("Your edits to %s are not saved, but kept as a draft: %s", e.name(), hint.Command("drafts resume %d", number)))
		}
	}
	return notes, err
}
