package tui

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
)

// copyActions belong with those on the selected record.
func copyActions() []*action {
	return []*action{
		anywhere("copy_into =", "Copy into another repository…", copySelected).unless(either(notConnected, noRecord)).afterResults(),
	}
}

func copySelected(ui Context) {
	selected, _ := selectedRecord(ui)
	s, made := ui.session(), &ops.Copy{Profile: ui.session().Profile}
	load(ui, "Reading "+selected.ID, func(ctx context.Context) (_ []config.Profile, err error) {
		if made.Source, err = ops.ReadSource(ctx, s, selected.ID); err != nil {
			return nil, err
		}
		return launchOf(ui).workspace.Profiles()
	}, func(profiles []config.Profile) {
		var others, own []choice
		for _, profile := range profiles {
			item := choice{Label: profile.Name, Detail: string(profile.Kind) + " " + profile.URL, Value: func() { ui.routes().inProfile(ui, profile.Name, func() { chooseCopyType(ui, made) }) }}
			switch {
			case profile.Name != s.Profile.Name && !profile.ReadOnly:
				others = append(others, item)
			case profile.Name == s.Profile.Name && refusal(save.Create)(ui) == "":
				item.Detail = "open now · " + item.Detail
				own = append(own, item)
			}
		}
		if len(others)+len(own) == 0 {
			ui.say(ui.keyed("There is no profile that takes new records; {record.profile} adds one"))
			return
		}
		ui.push(newMenu("Copy "+selected.ID+" into", append(others, own...)))
	})
}

func chooseCopyType(ui Context, made *ops.Copy) {
	if reason := refusal(save.Create)(ui); reason != "" {
		ui.giveUp(client.Errorf(client.ErrForbidden, "nothing can be copied here: %s", reason))
		return
	}
	s, types := ui.session(), ui.types()
	load(ui, "Asking what you may create", func(ctx context.Context) (schema.Types, error) {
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
		ui.push(newMenu("Copy "+made.Source.ID+" as", typeChoices(types, func(t *schema.Type) { createCopy(ui, made, t) })))
	})
}

// createCopy makes the copy the form's first edit, so that it is kept as a draft from the start.
func createCopy(ui Context, made *ops.Copy, recordType *schema.Type) {
	profile := ui.session().Profile
	load(ui, "Copying", func(context.Context) (crosswalk.Result, error) {
		return made.Into(profile, recordType)
	}, func(result crosswalk.Result) {
		e := openEditor(ui, recordType, nil, recordType.New())
		e.form.Replace(result.Content, e.form.Focused().Path())
		e.leftovers = newLeftovers(made.Source.ID, result.Leftovers)
		message := "Copied " + text.Count(len(result.Placed), "value") + " from " + made.Source.ID + " in " + made.Profile.Name
		if warnings := made.Source.Warnings; len(warnings) > 0 {
			ui.say(message + ". " + text.List(warnings, 1))
		} else {
			ui.confirm(message + ". Saving makes it a new record.")
		}
	})
}
