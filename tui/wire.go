package tui

import (
	"context"
	"errors"

	"kartotek/tui/internal/account"
	"kartotek/tui/internal/browse"
	"kartotek/tui/internal/bulk"
	"kartotek/tui/internal/details"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/formview"
	"kartotek/tui/internal/journal"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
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
				return append(ofEditors, ofTables...), errors.Join(err, errOfTables)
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
			OfferDrafts: journal.OfferDrafts,

			Preview: bulk.Preview,
			AddTypes: addTypes,
			OpenRun: bulk.ShowStoredRun,
			UndoRun: bulk.AskToUndoRun,
		},
	}
}

func addTypes(ui shell.Context) { bulk.OfferTypes(ui, types.AskForNew) }
