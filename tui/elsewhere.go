package tui

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/profile"
	"kartotek/internal/app/save"
	"kartotek/internal/config"
)

// errand is what the workbench is switching profile for.
type errand struct {
	profile string
	run     func()
}

func (a *app) switchAndRun(profile string, run func()) {
	switch {
	case profile == a.session.Profile.Name:
		run()
	case a.cannotSwitch() != "":
		a.say(a.cannotSwitch())
	default:
		// The run goes on as a workbench, whatever it was started for.
		a.errand, a.start = &errand{profile, run}, Start{}
		a.switchTo(profile)
	}
}

// runErrand waits until signing in and the offer of drafts are out of the way.
func (a *app) runErrand() {
	switch e := a.errand; {
	case e == nil || a.blocking.running:
	case e.profile != a.session.Profile.Name || len(a.editors()) > 0:
		a.errand = nil
	case a.isOpen && is[*browser](a.top()):
		a.errand = nil
		e.run()
	}
}

// inProfileThat goes on in a profile that fits, and asks which if several do.
func (a *app) inProfileThat(fits func(config.Profile) bool, heading, ifNone string, run func()) {
	load(a, "Reading the profiles", func(context.Context) ([]config.Profile, error) {
		return a.workspace.Profiles()
	}, func(profiles []config.Profile) {
		var choices []choice
		for _, profile := range profiles {
			if fits(profile) {
				choices = append(choices, choice{Label: profile.Name, Detail: profile.URL, Value: func() { a.switchAndRun(profile.Name, run) }})
			}
		}
		switch len(choices) {
		case 0:
			a.typedAhead = nil
			a.say(ifNone)
		case 1:
			choices[0].Value()
		default:
			a.typedAhead = nil
			a.push(newMenu(heading, choices))
		}
	})
}

// viewAt opens a record of the repository at an address, or for "" of this one.
func (a *app) viewAt(address, id string) {
	isThere := func(p config.Profile) bool {
		return strings.EqualFold(strings.TrimRight(p.URL, "/"), strings.TrimRight(address, "/"))
	}
	if address == "" || isThere(a.session.Profile) {
		a.view(id)
		return
	}
	a.inProfileThat(isThere, "Open "+id+" in", "This link leads to "+id+" at "+address+a.keyed(", and no profile has that address; {record.profile} adds one"),
		func() { a.view(id) })
}

// followRemote asks the repository where a link leads, since not all heed what the definition says.
func (a *app) followRemote(from, address, id string) {
	relater, relates := a.session.Repository.(client.Relater)
	if !relates {
		a.viewAt(address, id)
		return
	}
	load(a, "Opening "+id, func(ctx context.Context) ([]client.Relation, error) { return relater.Relations(ctx, from) }, func(relations []client.Relation) {
		isHere := slices.ContainsFunc(relations, func(r client.Relation) bool { return r.From == from && r.To == id && r.Repository == "" })
		a.viewAt(because(!isHere, address), id)
	})
}

// origin is the id that the selected record has where it is edited, if that is not here.
func (a *app) origin() string {
	r, selected := a.selected()
	if finder, finds := a.session.Repository.(client.OriginFinder); finds && selected {
		return finder.Origin(r)
	}
	return ""
}

func cannotEditAnywhere(a *app) string { return because(a.origin() == "", cannotEdit(a)) }

func (a *app) editOrigin() {
	id := a.origin()
	a.inProfileThat(func(p config.Profile) bool { return profile.KindOf(p).HoldsOrigins && !p.ReadOnly }, "Edit "+id+" in",
		"This record is edited in Cora, as "+id+a.keyed(", and no profile can write to a Cora; {record.profile} adds one. Here, ")+refusal(save.Update)(a),
		func() { a.edit(id, func(*editor) {}) })
}
