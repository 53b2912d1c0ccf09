package account

import (
	"context"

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
				return shell.LaunchOf(ui).Workspace.AddPreset(preset.Profile.Name)
			}, func(added config.Profile) { switchTo(ui, added.Name) })
		}})
	}
	ui.Push(shell.NewMenu("Add a well-known catalogue", choices))
}
