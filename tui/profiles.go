package tui

import (
	"context"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/schema"
)

func (a *app) cannotSwitch() string {
	return because(len(a.editors()) > 0, "Save or leave the records that you are editing first")
}

func (a *app) chooseProfile() {
	load(a, "Reading the profiles", func(context.Context) ([]config.Profile, error) {
		return a.workspace.Profiles()
	}, func(profiles []config.Profile) {
		var choices []choice
		for _, profile := range profiles {
			detail := because(profile.Name == a.session.Profile.Name, "open now · ") + string(profile.Kind) + " " + profile.URL
			choices = append(choices, choice{Label: profile.Name, Detail: detail, Value: func() { a.switchTo(profile.Name) }})
		}
		a.push(newMenu("Switch profile", append(choices, choice{Label: "Add a server or a local catalogue…", Value: a.askForProfile})))
	})
}

func (a *app) switchTo(name string) {
	if name == a.session.Profile.Name {
		return
	}
	load(a, "Opening "+name, func(ctx context.Context) (*session.Session, error) {
		return a.workspace.Open(ctx, name)
	}, func(opened *session.Session) {
		for _, b := range screensOf[*browser](a) {
			b.searching.stop()
			b.paging.stop()
		}
		previous := a.session.Repository
		a.inBackground(func(context.Context) error { return previous.Close() })
		a.connection, a.titles, a.stack = connection{session: opened}, newTitleCache(), nil
		a.hasBegun, a.unsent, a.copy.facts = false, 0, client.Facts{}
		a.copy.looking.stop()
		a.copy.pulling.stop()
		a.connect()
	})
}

func (a *app) askForProfile() {
	p := newPrompt("Add a profile", "add",
		&schema.Field{Name: "name", Label: "Name", Kind: schema.Text, Required: true, Help: "A short name of your own for it, such as archive."},
		&schema.Field{Name: "url", Label: "Address", Kind: schema.Text, Placeholder: "https://…",
			Help: "The server's address. Leave it empty for a catalogue on this machine."},
		&schema.Field{Name: "user", Label: "User", Kind: schema.Text, Help: "Your user name there. Leave it empty to look around as a guest."},
		&schema.Field{Name: "ca_file", Label: "CA file", Kind: schema.Text, Help: "Only if the server's certificate comes from your institution's own authority."},
	)
	p.goAhead = func(answers *record.Node) {
		profile := config.Profile{Name: answers.Member("name").Text()}
		block(a, "Checking the server", func(ctx context.Context) (config.Profile, error) {
			for _, key := range []string{"url", "user", "ca_file"} {
				if err := profile.Set(key, answers.Member(key).Text()); err != nil {
					return profile, err
				}
			}
			return a.workspace.Add(ctx, profile)
		}, func(added config.Profile, err error) {
			if err != nil {
				a.complain(err)
				return
			}
			a.dismiss(func() { a.switchTo(added.Name) })
		})
	}
	a.push(p)
}
