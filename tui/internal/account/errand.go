package account

import (
	"context"

	"kartotek/internal/config"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

// errand is what the workbench is switching profile for, unless it is the zero value.
type errand struct {
	profile string
	run     func()
}

func SwitchAndRun(ui shell.Context, profile string, run func()) {
	switch {
	case profile == ui.Session().Profile.Name:
		run()
	case CannotSwitch(ui) != "":
		ui.Say(CannotSwitch(ui))
	default:
		// The run goes on as a workbench, whatever it was started for.
		*shell.State[errand](ui) = errand{profile, run}
		shell.LaunchOf(ui).Start = shell.Start{}
		switchTo(ui, profile)
	}
}

// RunErrand waits until signing in and the offer of drafts are out of the way.
func RunErrand(ui shell.Context) {
	pending := shell.State[errand](ui)
	switch e := *pending; {
	case e.run == nil || shell.IsBusy(ui):
	case e.profile != ui.Session().Profile.Name || records.IsEditing(ui):
		*pending = errand{}
	case ui.Connection().IsOpen && shell.Is[records.List](ui.Top()):
		*pending = errand{}
		e.run()
	}
}

// InProfileThat goes on in a profile that fits, and asks which if several do.
func InProfileThat(ui shell.Context, fits func(config.Profile) bool, heading, ifNone string, run func()) {
	shell.Load(ui, "Reading the profiles", func(context.Context) ([]config.Profile, error) {
		return shell.LaunchOf(ui).Workspace.Profiles()
	}, func(profiles []config.Profile) {
		var choices []shell.Choice
		for _, profile := range profiles {
			if fits(profile) {
				choices = append(choices, shell.Choice{Label: profile.Name, Detail: profile.URL, Value: func() { SwitchAndRun(ui, profile.Name, run) }})
			}
		}
		switch len(choices) {
		case 0:
			ui.DropTypedAhead()
			ui.Say(ifNone)
		case 1:
			choices[0].Value()
		default:
			ui.DropTypedAhead()
			ui.Push(shell.NewMenu(heading, choices))
		}
	})
}
