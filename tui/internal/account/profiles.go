package account

import (
	"context"

	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/records"
	"kartotek/tui/internal/shell"
)

func CannotSwitch(ui shell.Context) string {
	return text.If(records.IsEditing(ui), "Save or leave the records that you are editing first")
}

func ChooseProfile(ui shell.Context) {
	shell.Load(ui, "Reading the profiles", func(context.Context) ([]config.Profile, error) {
		return shell.LaunchOf(ui).Workspace.Profiles()
	}, func(profiles []config.Profile) {
		var choices []shell.Choice
		for _, profile := range profiles {
			detail := text.If(profile.Name == ui.Session().Profile.Name, "open now · ") + string(profile.Kind) + " " + profile.URL
			choices = append(choices, shell.Choice{Label: profile.Name, Detail: detail, Value: func() { switchTo(ui, profile.Name) }})
		}
		ui.Push(shell.NewMenu("Switch profile", append(choices,
			shell.Choice{Label: "Add a server or a local catalogue…", Value: func() { AskForProfile(ui) }},
			shell.Choice{Label: "Add a well-known catalogue…", Value: func() { ChoosePreset(ui) }},
		)))
	})
}

func switchTo(ui shell.Context, name string) {
	if name != ui.Session().Profile.Name {
		openProfile(ui, name)
	}
}

func openProfile(ui shell.Context, name string) {
	shell.Load(ui, "Opening "+name, func(ctx context.Context) (*session.Session, error) {
		return shell.LaunchOf(ui).Workspace.Open(ctx, name)
	}, func(opened *session.Session) {
		for _, b := range shell.Open[records.List](ui) {
			b.Stop()
		}
		previous := ui.Session().Repository
		shell.InBackground(ui, func(context.Context) error { return previous.Close() })
		shell.CloseAll(ui)
		*ui.Connection() = shell.Connection{Session: opened}
		shell.LaunchOf(ui).HasBegun = false
		records.ForgetTitles(ui)
		records.SetUnsentCount(ui, 0)
		copyOf(ui).forget()
		Connect(ui)
	})
}

func AskForProfile(ui shell.Context) {
	p := shell.NewPrompt("Add a profile", "add",
		&schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "A short name of your own for it, such as archive."},
		&schema.Field{Name: "url", Label: "Address", Kind: schema.Text, Placeholder: "https://…",
			Help: "The server's address. Leave it empty for a catalogue on this machine."},
		&schema.Field{Name: "user", Label: "User", Kind: schema.Text, Help: "Your user name there. Leave it empty to look around as a guest."},
		&schema.Field{Name: "ca_file", Label: "CA file", Kind: schema.Text, Help: "Only if the server's certificate comes from your institution's own authority."},
	)
	p.GoAhead = func(answers *record.Node) { addProfile(ui, answers, "") }
	ui.Push(p)
}

func addProfile(ui shell.Context, answers *record.Node, fingerprint string) {
	profile := config.Profile{Name: answers.Member("name").Text(), Fingerprint: fingerprint}
	shell.Block(ui, "Checking the server", func(ctx context.Context) (config.Profile, error) {
		for _, key := range []string{"url", "user", "ca_file"} {
			if err := profile.Set(key, answers.Member(key).Text()); err != nil {
				return profile, err
			}
		}
		return shell.LaunchOf(ui).Workspace.Add(ctx, profile)
	}, func(added config.Profile, err error) {
		if err == nil {
			ui.Dismiss(func() { switchTo(ui, added.Name) })
		} else if !offerToPin(ui, err, func(fingerprint string) { addProfile(ui, answers, fingerprint) }) {
			ui.Complain(err)
		}
	})
}
