package details

import (
	"context"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/text"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// filesMayLag reports whether the selected record has files whose visibility may not be its own.
func filesMayLag(ui shell.Context, transition save.Transition) bool {
	r, _ := records.Selected(ui)
	return transition.Verb != save.Restore.Verb && len(ops.LinkedFiles(ui.Session(), r)) > 0
}

func offerTransitionToFiles(ui shell.Context, host client.Record, transition save.Transition) {
	session := ui.Session()
	if len(ops.LinkedFiles(session, host)) == 0 {
		return
	}
	shell.Load(ui, "Looking at its files", func(ctx context.Context) (ops.Followers, error) {
		return ops.PlanFollowers(ctx, session, host, transition)
	}, func(followers ops.Followers) { offerToFiles(ui, followers) })
}

// offerToFiles asks whether the files should follow a record that has been changed.
func offerToFiles(ui shell.Context, followers ops.Followers) {
	if followers.IsEmpty() {
		if len(followers.Left) > 0 {
			ui.Say(followers.Left[0])
		}
		return
	}
	session := ui.Session()
	ui.DropTypedAhead() // they were not typed for this question
	ui.Push(&shell.Question{Heading: "Its files too?", Verb: "go ahead", Text: describeFollowers(followers), Then: func() {
		shell.Block(ui, "Saving the files", func(ctx context.Context) ([]ops.Followed, error) {
			return followers.Follow(ctx, session, save.Options{})
		}, func(done []ops.Followed, err error) {
			showFollowed(ui, done)
			if err != nil {
				records.CountUnsent(ui)
				ui.Complain(err)
				return
			}
			ui.Confirm(followers.Describe("now"))
		})
	}})
}

func describeFollowers(followers ops.Followers) string {
	return strings.Join(append([]string{followers.Caution()}, followers.Left[:min(len(followers.Left), 3)]...), "\n")
}

func showFollowed(ui shell.Context, done []ops.Followed) {
	for _, file := range done {
		if file.Record.Content == nil {
			records.Forget(ui, file.ID)
			continue
		}
		for _, list := range shell.Open[records.List](ui) {
			if list.Lists(file.ID) {
				records.Adopt(ui, file.Record)
			}
		}
	}
}

// askToDeleteHeld is for a record that cannot go without its files.
func askToDeleteHeld(ui shell.Context, removal ops.Removal) {
	paragraphs := []string{
		text.Shorten(records.TitleOf(ui, removal.Record), 200),
		"It cannot go without its files, which link back to it. " + removal.Caution(),
		describeFollowers(removal.Followers),
	}
	ui.Push(&shell.Question{
		Heading: text.Capitalise(removal.Verb()) + " " + removal.Record.ID + " with its files?", Verb: removal.Verb(),
		Text: strings.Join(paragraphs, "\n\n"), Then: func() { deleteHeld(ui, removal) },
	})
}

func deleteHeld(ui shell.Context, removal ops.Removal) {
	type outcome struct {
		save.Result
		files []ops.Followed
	}
	session := ui.Session()
	shell.Block(ui, "Deleting "+removal.Record.ID, func(ctx context.Context) (outcome, error) {
		result, files, err := removal.DeleteHeld(ctx, session, save.Options{})
		return outcome{result, files}, err
	}, func(done outcome, err error) {
		showFollowed(ui, done.files)
		if err == nil {
			showDeleted(ui, removal.Deletion, done.Result)
			return
		}
		if done.Record.Content != nil {
			records.Adopt(ui, done.Record)
		}
		records.CountUnsent(ui)
		ui.Complain(err)
	})
}
