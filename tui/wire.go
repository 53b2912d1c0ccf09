package tui

import (
	"context"
	"errors"
	"slices"

	"kartotek/tui/internal/account"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/bulk"
	"kartotek/tui/internal/details"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/journal"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
	"kartotek/tui/internal/types"
)

// wire ties the families of screens to the shell, and to each other.
func wire(actions []shell.Section) shell.Wiring {
	return shell.Wiring{
		Actions:  actions,
		Synonyms: synonyms,
		Hooks: shell.Hooks{
			Start:      open,
			BeforeKeys: account.RunErrand,
			KeepWork: func(ui shell.Context) {
				edit.KeepDrafts(ui)
				browse.KeepDrafts(ui)
				types.KeepDrafts(ui)
			},
			Heading: headingText,
			Status:  account.CopyStatus,
			AfterFrame: func(ui shell.Context) {
				records.FetchWantedTitles(ui)
				formview.CheckAside(ui)
			},
			End: func(ctx context.Context, ui shell.Context) ([]string, error) {
				ofEditors, err := edit.CloseDrafts(ctx, ui)
				ofTables, errOfTables := browse.CloseDrafts(ctx, ui)
				ofTypes, errOfTypes := types.CloseDrafts(ctx, ui)
				return slices.Concat(ofEditors, ofTables, ofTypes), errors.Join(err, errOfTables, errOfTypes)
			},
		},
		Routes: shell.Routes{
			Begin:  begin,
			Browse: browse.Open,

			Connect:       account.Connect,
			Discover:      account.Discover,
			SignIn:        account.AskToSignIn,
			GoOnline:      account.GoOnline,
			InProfile:     account.SwitchAndRun,
			InProfileThat: account.InProfileThat,

			View:       details.View,
			ViewRecord: details.ViewRecord,
			AddFile:    details.AddFile,

			EditAt:        edit.OpenAt,
			EditAsVersion: edit.OpenAsVersion,
			Merge:         edit.OpenMerge,
			LinkFile:      edit.LinkFile,
			RelinkFile:    edit.RelinkFile,
			UnlinkFile:    edit.UnlinkFile,
			ResumeDraft:   edit.ResumeDraft,
			ResumeEntry:   edit.ResumeEntry,

			ResumeTable: browse.ResumeTable,
			ResumeType:  types.Resume,
			OfferDrafts: journal.OfferDrafts,

			Preview:  bulk.Preview,
			CarryOut: bulk.CarryOut,
			OpenRun:  bulk.ShowStoredRun,
			UndoRun:  bulk.AskToUndoRun,
			AddTypes: addTypes,
		},
	}
}

func addTypes(ui shell.Context) { bulk.OfferTypes(ui, types.AskForNew) }
