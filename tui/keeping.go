package tui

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

	// number is 0 while no draft is stored.
	number  int64
	failure error
}

func (k *keeping) note() string {
	if k.failure != nil {
		return ", NO DRAFT"
	}
	return because(k.number != 0, ", draft kept")
}

// keepDrafts runs after every message, so that no way of editing or of leaving an editor can forget it.
func (a *app) keepDrafts() {
	open := a.editors()
	for _, e := range open {
		if e.task == nil {
			e.keepDraft(a)
		}
	}
	for _, e := range slices.Clone(a.keepers) {
		if !slices.Contains(open, e) {
			e.offerDraft(a)
			a.letGo(e, leaveDraft)
		}
	}
}

func dropDraft(ctx context.Context, keeper *store.Keeper) error { return keeper.Discard(ctx) }

func leaveDraft(ctx context.Context, keeper *store.Keeper) error {
	_, err := keeper.Close(ctx)
	return err
}

func (a *app) hold(e *editor, keeper *store.Keeper) {
	e.draft.keeper, a.keepers = keeper, append(a.keepers, e)
}

func (a *app) letGo(e *editor, end func(context.Context, *store.Keeper) error) {
	if keeper := e.draft.keeper; keeper != nil {
		a.keepers, e.draft = slices.DeleteFunc(a.keepers, func(other *editor) bool { return other == e }), keeping{}
		a.inBackground(func(ctx context.Context) error { return end(ctx, keeper) })
	}
}

// discard closes an editor and throws its draft away.
func (a *app) discard(e *editor) {
	a.letGo(e, dropDraft)
	a.close(e)
}

func (e *editor) keepDraft(a *app) {
	if !e.offerDraft(a) {
		return
	}
	keeper := e.draft.keeper
	var number int64
	a.afterBackground(func(ctx context.Context) (err error) {
		number, err = keeper.Flush(ctx)
		return err
	}, func(err error) {
		if e.draft.keeper != keeper {
			return
		}
		// A notice goes with the next key, and so does the next try: it stays for as long as the trouble does.
		if e.draft.number, e.draft.failure = number, err; err != nil {
			a.complain(fmt.Errorf("no draft is being kept, but you can go on and save: %w", err))
		}
	})
}

// offerDraft reports whether there is anything new to write. The work of making the draft is left to the writer.
func (e *editor) offerDraft(a *app) bool {
	k, content, focus := &e.draft, e.form.Content(), e.form.Focused()
	if k.keeper == nil && content == e.opened || k.content == content && k.base == e.base && k.focus == focus.Key() && k.chosenID == e.chosenID {
		return false
	}
	if k.keeper == nil {
		a.hold(e, a.session.Store.NewKeeper())
	}
	k.base, k.content, k.focus, k.chosenID = e.base, content, focus.Key(), e.chosenID
	if !k.describer.IsFor(e.form.Type(), e.base) {
		k.describer = save.NewDescriber(e.form.Type(), e.base)
	}
	session, opened, describer := a.session, e.opened, k.describer
	draft := store.Draft{Focus: focus.Path(), Template: e.template, ChosenID: e.chosenID.whole, Leftovers: e.leftoversToKeep()}
	standIn, suffix := e.standIn, e.chosenID.suffix
	k.keeper.Offer(func() *store.Draft {
		if !record.DifferOncePruned(opened, content) && standIn == "" {
			return nil
		}
		draft.Edit = describer.Describe(content)
		draft.Scope, draft.ID, draft.StandIn, draft.Suffix = session.Scope(), session.DraftID(draft.ID), standIn, suffix
		return &draft
	})
	return true
}

// closeDrafts writes what is left when the program ends, and says where it is.
func (a *app) closeDrafts() (notes []string, err error) {
	for _, e := range a.unsavedEditors() {
		e.offerDraft(a)
	}
	// The note may be acted on days later, when another profile is the default.
	wording := hint.Wording{Profile: a.session.Profile.Name}
	for _, e := range a.keepers {
		switch number, failure := e.draft.keeper.Close(a.ctx); {
		case failure != nil:
			content := formats.JSON(e.form.Type().WithoutSecrets(record.Prune(e.form.Content())))
			err = errors.Join(err, fmt.Errorf("your edits to %s were not saved, and %w; here they are:\n%s", e.name(), failure, content.Indented()))
		case number != 0 && a.session.Profile.Name == "":
			notes = append(notes, fmt.Sprintf("Your edits to %s are not saved, but kept as draft %d; the same command offers it", e.name(), number))
		case number != 0:
			notes = append(notes, wording.Sprintf("Your edits to %s are not saved, but kept as a draft: %s", e.name(), hint.Command("drafts resume %d", number)))
		}
	}
	return notes, err
}
