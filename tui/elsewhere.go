package tui

import (
	"context"

	"kartotek/internal/config"
)

// errand is what the workbench is switching profile for, unless it is the zero value.
type errand struct {
	profile string
	run     func()
}

func switchAndRun(ui Context, profile string, run func()) {
	switch {
	case profile == ui.session().Profile.Name:
		run()
	case cannotSwitch(ui) != "":
		ui.say(cannotSwitch(ui))
	default:
		// The run goes on as a workbench, whatever it was started for.
		*stateOf[errand](ui) = errand{profile, run}
		launchOf(ui).start = Start{}
		switchTo(ui, profile)
	}
}

// runErrand waits until signing in and the offer of drafts are out of the way.
func runErrand(ui Context) {
	pending := stateOf[errand](ui)
	switch e := *pending; {
	case e.run == nil || isBusy(ui):
	case e.profile != ui.session().Profile.Name || isEditing(ui):
		*pending = errand{}
	case ui.connection().isOpen && is[recordList](ui.top()):
		*pending = errand{}
		e.run()
	}
}

// inProfileThat goes on in a profile that fits, and asks which if several do.
func inProfileThat(ui Context, fits func(config.Profile) bool, heading, ifNone string, run func()) {
	load(ui, "Reading the profiles", func(context.Context) ([]config.Profile, error) {
		return launchOf(ui).workspace.Profiles()
	}, func(profiles []config.Profile) {
		var choices []choice
		for _, profile := range profiles {
			if fits(profile) {
				choices = append(choices, choice{Label: profile.Name, Detail: profile.URL, Value: func() { switchAndRun(ui, profile.Name, run) }})
			}
		}
		switch len(choices) {
		case 0:
			ui.dropTypedAhead()
			ui.say(ifNone)
		case 1:
			choices[0].Value()
		default:
			ui.dropTypedAhead()
			ui.push(newMenu(heading, choices))
		}
	})
}
