package edit

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/config"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// CopyActions belong with those on the selected record.
func CopyActions() []*shell.Action {
	return []*shell.Action{
		shell.Anywhere("copy_into = Copy into repository", "Copy into another repository…", copySelected).Unless(shell.Either(shell.NotConnected, records.NoRecord)).AfterResults(),
		shell.Anywhere("from_number = New from ISBN or DOI", "Make new records from ISBNs or DOIs, one after the other…", askForNewNumber).
			Unless(shell.Either(shell.NotConnected, records.Refusal(save.Create))),
	}
}

func copySelected(ui shell.Context) {
	selected, _ := records.Selected(ui)
	s, made := ui.Session(), &ops.Copy{Profile: ui.Session().Profile}
	shell.Load(ui, "Reading "+selected.ID, func(ctx context.Context) (_ []config.Profile, err error) {
		if made.Source, err = ops.ReadSource(ctx, s, selected.ID); err != nil {
			return nil, err
		}
		return shell.LaunchOf(ui).Workspace.Profiles()
	}, func(profiles []config.Profile) {
		var others, own []shell.Choice
		for _, profile := range profiles {
			item := shell.Choice{Label: profile.Name, Detail: string(profile.Kind) + " " + profile.URL, Value: func() { ui.Routes().InProfile(ui, profile.Name, func() { chooseCopyType(ui, made) }) }}
			switch {
			case profile.Name != s.Profile.Name && !profile.ReadOnly:
				others = append(others, item)
			case profile.Name == s.Profile.Name && records.Refusal(save.Create)(ui) == "":
				item.Detail = "open now · " + item.Detail
				own = append(own, item)
			}
		}
		if len(others)+len(own) == 0 {
			ui.Say(ui.Keyed("There is no profile that takes new records; {record.profile} adds one"))
			return
		}
		ui.Push(shell.NewMenu("Copy "+selected.ID+" into", append(others, own...)))
	})
}

func chooseCopyType(ui shell.Context, made *ops.Copy) {
	if reason := records.Refusal(save.Create)(ui); reason != "" {
		ui.GiveUp(client.Errorf(client.ErrForbidden, "nothing can be copied here: %s", reason))
		return
	}
	s, types := ui.Session(), ui.Types()
	shell.Load(ui, "Asking what you may create", func(ctx context.Context) (schema.Types, error) {
		return ops.Creatable(ctx, s, types)
	}, func(types schema.Types) {
		if len(types) == 0 {
			nothingToCreate(ui, func() { chooseCopyType(ui, made) })
			return
		}
		from := made.Source.Type
		likeness := func(t *schema.Type) int {
			return len(text.If(t.Name == from.Name, "+") + text.If(t.LinkName() == from.LinkName(), "+"))
		}
		types = slices.SortedStableFunc(slices.Values(types), func(x, y *schema.Type) int { return likeness(y) - likeness(x) })
		ui.Push(shell.NewMenu("Copy "+made.Source.ID+" as", records.TypeChoices(types, func(t *schema.Type) { createCopy(ui, made, t) })))
	})
}

// createCopy makes the copy the form's first edit, so that it is kept as a draft from the start.
func createCopy(ui shell.Context, made *ops.Copy, recordType *schema.Type) {
	if made.Source.IsDescription() {
		lookup{recordType: recordType, source: made.Profile.Name}.preview(ui, made)
		return
	}
	profile := ui.Session().Profile
	shell.Load(ui, "Copying", func(context.Context) (crosswalk.Result, error) {
		return made.Into(profile, recordType)
	}, func(result crosswalk.Result) {
		e := OpenEditor(ui, recordType, nil, recordType.New())
		e.Form.Replace(result.Content, e.Form.Focused().Path())
		e.leftovers = newLeftovers(made.Source.ID, result.Leftovers)
		message := "Copied " + text.Count(len(result.Placed), "value") + " from " + made.Source.ID + " in " + made.Profile.Name
		if warnings := made.Source.Warnings; len(warnings) > 0 {
			ui.Say(message + ". " + text.List(warnings, 1))
		} else {
			ui.Confirm(message + ". Saving makes it a new record.")
		}
	})
}
