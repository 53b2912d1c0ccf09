package types

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"kartotek/internal/app/store"
	"kartotek/internal/hint"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// draft is a screen's hold on the stored draft of its fields.
type draft struct {
	keeper           *store.Keeper
	scope            store.Scope
	wording          hint.Wording
	isDue, hasFailed bool
}

// drafting are the screens that hold a draft.
type drafting struct{ screens []*FieldsScreen }

func (s *FieldsScreen) holdDraft(ui shell.Context, keeper *store.Keeper) {
	s.draft = draft{keeper: keeper, scope: ui.Session().Scope(), wording: ui.Session().Wording}
	all := shell.State[drafting](ui)
	all.screens = append(all.screens, s)
}

// KeepDrafts runs after every message.
func KeepDrafts(ui shell.Context) {
	for _, f := range shell.Open[*FieldForm](ui) {
		f.pass()
	}
	open, all := shell.Open[*FieldsScreen](ui), shell.State[drafting](ui)
	all.screens = slices.DeleteFunc(all.screens, func(s *FieldsScreen) bool {
		s.keepDraft(ui)
		// One that was the last screen is left for CloseDrafts to tell of.
		isGone := !slices.Contains(open, s) && !shell.IsBlank(ui)
		if isGone {
			leaveDraft(ui, s.draft.keeper)
		}
		return isGone
	})
}

func (s *FieldsScreen) keepDraft(ui shell.Context) {
	if !s.draft.isDue {
		return
	}
	s.draft.isDue = false
	edit, keeper, scope := s.edit, s.draft.keeper, s.draft.scope
	keeper.Offer(func() *store.Draft { return edit.Draft(scope) })
	shell.AfterBackground(ui, func(ctx context.Context) error {
		_, err := keeper.Flush(ctx)
		return err
	}, func(err error) {
		if s.draft.hasFailed = err != nil; err != nil {
			ui.Complain(fmt.Errorf("no draft is being kept, but you can go on and save: %w", err))
		}
	})
}

// discardDraft offers nothing first, so that the draft goes even if the program ends at once.
func (s *FieldsScreen) discardDraft(ui shell.Context) {
	s.draft.isDue = false
	s.draft.keeper.Offer(func() *store.Draft { return nil })
	shell.InBackground(ui, s.draft.keeper.Discard)
}

// leaveDraft lets it be resumed.
func leaveDraft(ui shell.Context, keeper *store.Keeper) {
	shell.InBackground(ui, func(ctx context.Context) error {
		_, err := keeper.Close(ctx)
		return err
	})
}

// CloseDrafts writes what is left when the program ends, and says where it is.
func CloseDrafts(ctx context.Context, ui shell.Context) (notes []string, err error) {
	for _, s := range shell.State[drafting](ui).screens {
		switch number, failure := s.draft.keeper.Close(ctx); {
		case failure != nil:
			changes := text.VisibleLines(strings.Join(s.edit.Changes(), "\n"))
			err = errors.Join(err, fmt.Errorf("your changes to the type %s were not saved, and %w; here they are:\n%s", s.edit.Type, failure, changes))
		case number != 0:
			notes = append(notes, s.draft.wording.Sprintf("Your changes to the type %s are not saved, but kept as a draft: %s", s.edit.Type, hint.Command("drafts resume %d", number)))
		}
	}
	return notes, err
}
