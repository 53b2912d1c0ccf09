package tui

import (
	"context"
	"slices"

	"kartotek/client"
	"kartotek/internal/app/crosswalk"
	"kartotek/internal/app/ops"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Copy is a record to start a new one from.
type Copy = ops.Copy

// ReadSource reads a record and those that it links to, after which the session may be closed.
func ReadSource(ctx context.Context, s *session.Session, reference string) (*crosswalk.Source, error) {
	return ops.ReadSource(ctx, s, reference)
}

// copyActions belong with those on the selected record.
func copyActions() []*action {
	return []*action{
		anywhere("copy_into =", "Copy into another repository…", copySelected).unless(either((*app).notConnected, noRecord)).afterResults(),
	}
}

func copySelected(a *app) {
	selected, _ := a.selected()
	s, made := a.session, &Copy{Profile: a.session.Profile}
	load(a, "Reading "+selected.ID, func(ctx context.Context) (_ []config.Profile, err error) {
		if made.Source, err = ReadSource(ctx, s, selected.ID); err != nil {
			return nil, err
		}
		return a.workspace.Profiles()
	}, func(profiles []config.Profile) {
		var others, own []choice
		for _, profile := range profiles {
			item := choice{Label: profile.Name, Detail: string(profile.Kind) + " " + profile.URL, Value: func() { a.switchAndRun(profile.Name, func() { a.chooseCopyType(made) }) }}
			switch {
			case profile.Name != s.Profile.Name && !profile.ReadOnly:
				others = append(others, item)
			case profile.Name == s.Profile.Name && refusal(save.Create)(a) == "":
				item.Detail = "open now · " + item.Detail
				own = append(own, item)
			}
		}
		if len(others)+len(own) == 0 {
			a.say(a.keyed("There is no profile that takes new records; {record.profile} adds one"))
			return
		}
		a.push(newMenu("Copy "+selected.ID+" into", append(others, own...)))
	})
}

func (a *app) chooseCopyType(made *Copy) {
	if reason := refusal(save.Create)(a); reason != "" {
		a.giveUp(client.Errorf(client.ErrForbidden, "nothing can be copied here: %s", reason))
		return
	}
	s, types := a.session, a.types
	load(a, "Asking what you may create", func(ctx context.Context) (schema.Types, error) {
		return ops.Creatable(ctx, s, types)
	}, func(types schema.Types) {
		if len(types) == 0 {
			a.nothingToCreate(func() { a.chooseCopyType(made) })
			return
		}
		from := made.Source.Type
		likeness := func(t *schema.Type) int {
			return len(because(t.Name == from.Name, "+") + because(t.LinkName() == from.LinkName(), "+"))
		}
		types = slices.SortedStableFunc(slices.Values(types), func(x, y *schema.Type) int { return likeness(y) - likeness(x) })
		a.push(newMenu("Copy "+made.Source.ID+" as", typeChoices(types, func(t *schema.Type) { a.createCopy(made, t) })))
	})
}

// createCopy makes the copy the form's first edit, so that it is kept as a draft from the start.
func (a *app) createCopy(made *Copy, recordType *schema.Type) {
	profile := a.session.Profile
	load(a, "Copying", func(context.Context) (crosswalk.Result, error) {
		return made.Into(profile, recordType)
	}, func(result crosswalk.Result) {
		e := a.openEditor(recordType, nil, recordType.New())
		e.form.Replace(result.Content, e.form.Focused().Path())
		e.leftovers = newLeftovers(made.Source.ID, result.Leftovers)
		message := "Copied " + text.Count(len(result.Placed), "value") + " from " + made.Source.ID + " in " + made.Profile.Name
		if warnings := made.Source.Warnings; len(warnings) > 0 {
			a.say(message + ". " + text.List(warnings, 1))
		} else {
			a.confirm(message + ". Saving makes it a new record.")
		}
	})
}
