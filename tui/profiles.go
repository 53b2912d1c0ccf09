package tui

import (
	"context"

	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

func cannotSwitch(ui Context) string {
	return text.If(isEditing(ui), "Save or leave the records that you are editing first")
}

func chooseProfile(ui Context) {
	load(ui, "Reading the profiles", func(context.Context) ([]config.Profile, error) {
		return launchOf(ui).workspace.Profiles()
	}, func(profiles []config.Profile) {
		var choices []choice
		for _, profile := range profiles {
			detail := text.If(profile.Name == ui.session().Profile.Name, "open now · ") + string(profile.Kind) + " " + profile.URL
			choices = append(choices, choice{Label: profile.Name, Detail: detail, Value: func() { switchTo(ui, profile.Name) }})
		}
		ui.push(newMenu("Switch profile", append(choices, choice{Label: "Add a server or a local catalogue…", Value: func() { askForProfile(ui) }})))
	})
}

func switchTo(ui Context, name string) {
	if name == ui.session().Profile.Name {
		return
	}
	load(ui, "Opening "+name, func(ctx context.Context) (*session.Session, error) {
		return launchOf(ui).workspace.Open(ctx, name)
	}, func(opened *session.Session) {
		for _, b := range screensOf[recordList](ui) {
			b.stop()
		}
		previous := ui.session().Repository
		inBackground(ui, func(context.Context) error { return previous.Close() })
		closeAll(ui)
		*ui.connection() = connection{session: opened}
		launchOf(ui).hasBegun = false
		forgetTitles(ui)
		setUnsentCount(ui, 0)
		copyOf(ui).forget()
		connect(ui)
	})
}

func askForProfile(ui Context) {
	p := newPrompt("Add a profile", "add",
		&schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "A short name of your own for it, such as archive."},
		&schema.Field{Name: "url", Label: "Address", Kind: schema.Text, Placeholder: "https://…",
			Help: "The server's address. Leave it empty for a catalogue on this machine."},
		&schema.Field{Name: "user", Label: "User", Kind: schema.Text, Help: "Your user name there. Leave it empty to look around as a guest."},
		&schema.Field{Name: "ca_file", Label: "CA file", Kind: schema.Text, Help: "Only if the server's certificate comes from your institution's own authority."},
	)
	p.goAhead = func(answers *record.Node) {
		profile := config.Profile{Name: answers.Member("name").Text()}
		block(ui, "Checking the server", func(ctx context.Context) (config.Profile, error) {
			for _, key := range []string{"url", "user", "ca_file"} {
				if err := profile.Set(key, answers.Member(key).Text()); err != nil {
					return profile, err
				}
			}
			return launchOf(ui).workspace.Add(ctx, profile)
		}, func(added config.Profile, err error) {
			if err != nil {
				ui.complain(err)
				return
			}
			ui.dismiss(func() { switchTo(ui, added.Name) })
		})
	}
	ui.push(p)
}
