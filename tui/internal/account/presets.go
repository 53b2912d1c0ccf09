package account

import (
	"context"
	"errors"

	"kartotek/internal/app/profile"
	"kartotek/internal/config"
	"kartotek/tui/internal/shell"
)

// ChoosePreset adds a well-known server as a profile, and switches to it.
func ChoosePreset(ui shell.Context) {
	var choices []shell.Choice
	for _, preset := range profile.Presets() {
		choices = append(choices, shell.Choice{Label: preset.Profile.Name, Detail: preset.Title, Value: func() {
			shell.Load(ui, "Adding "+preset.Profile.Name, func(context.Context) (config.Profile, error) {
				if adder, adds := shell.LaunchOf(ui).Workspace.(shell.PresetAdder); adds {
					return adder.AddPreset(preset.Profile.Name)
				}
				return config.Profile{}, errors.New("presets cannot be added from here")
			}, func(added config.Profile) { switchTo(ui, added.Name) })
		}})
	}
	ui.Push(shell.NewMenu("Add a well-known catalogue", choices))
}
