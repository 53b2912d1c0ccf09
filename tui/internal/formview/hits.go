package formview

import (
	"context"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
	"kartotek/internal/app/authority"
	"kartotek/internal/app/service"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

// servicePause is longer than a repository's, since a public service should not be asked for each letter.
const servicePause = 400 * time.Millisecond

// NameSearch is a look-up of one name.
type NameSearch struct {
	Query authority.Query
	// Target, if there is one, rules out the hits that it has no place for.
	Target *authority.Target
	// Picked is called once the picker has closed. After esc it is not.
	Picked func(authority.Hit)
}

// HitPicker is a menu of what a service finds. No key waits for it, so no hit is chosen before it has been shown.
type HitPicker struct {
	*shell.Menu
	NameSearch
	service   service.Service
	remote    authority.Client
	searching shell.Task
}

// LookUp searches the service that the user chose last. The first time, it asks which.
func LookUp(ui shell.Context, search NameSearch) {
	open := func(chosen service.Service) {
		p := &HitPicker{Menu: shell.NewSearchMenu("", func(string) []shell.Choice { return nil }), NameSearch: search}
		p.Picker.Query = forms.NewBuffer(search.Query.Text)
		ui.Push(p)
		p.use(ui, chosen)
	}
	s := ui.Session()
	shell.Load(ui, "Reading the services", func(ctx context.Context) (service.Service, error) {
		chosen, _ := authority.Chosen(ctx, s)
		return chosen, nil
	}, func(chosen service.Service) {
		if chosen.Name == "" {
			ChooseService(ui, open)
		} else {
			open(chosen)
		}
	})
}

// ChooseService asks which service names are to be sent to, and remembers the answer.
func ChooseService(ui shell.Context, then func(service.Service)) {
	s := ui.Session()
	shell.Load(ui, "Reading the services", func(ctx context.Context) ([]service.Service, error) {
		services, err := service.In(s, authority.Kinds...)
		last, _ := authority.Chosen(ctx, s)
		if at := slices.IndexFunc(services, func(one service.Service) bool { return one.Name == last.Name }); at > 0 {
			services = slices.Insert(slices.Delete(services, at, at+1), 0, last)
		}
		return services, err
	}, func(services []service.Service) {
		choices := make([]shell.Choice, len(services))
		for at, one := range services {
			choices[at] = shell.Choice{Label: one.Title, Detail: one.About, Help: "The names that you look up are sent to " + one.URL, Value: func() {
				shell.InBackground(ui, func(ctx context.Context) error { return authority.Choose(ctx, s, one) })
				then(one)
			}}
		}
		ui.Push(shell.NewMenu("Look names up in", choices))
	})
}

func HitActions() []*shell.Action {
	return []*shell.Action{
		shell.Do("choose = Choose", "Take this one; or with no hits, search again", (*HitPicker).choose).
			HintedBy(shell.Ask(func(p *HitPicker, _ shell.Context) string { return p.chooseHint() })),
		shell.Do("service = Other service", "Search another service…", func(p *HitPicker, ui shell.Context) {
			ChooseService(ui, func(chosen service.Service) { p.use(ui, chosen) })
		}).InFooter("other service"),
	}
}

func (p *HitPicker) Title(shell.Context) string       { return "Look up in " + p.service.Title }
func (p *HitPicker) Step(ui shell.Context, rows int)  { p.Move(ui, rows) }
func (p *HitPicker) Leap(ui shell.Context, pages int) { p.Move(ui, pages*(shell.MenuHeight-1)) }

func (p *HitPicker) Back(ui shell.Context) {
	p.stop()
	ui.Dismiss(nil)
}

func (p *HitPicker) stop() {
	p.searching.Stop()
	if p.remote != nil {
		p.remote.Close()
	}
}

func (p *HitPicker) Key(ui shell.Context, key tea.KeyMsg) {
	before := p.Picker.Query.Text()
	p.Picker.Key(key)
	if p.Picker.Query.Text() != before {
		p.search(ui, servicePause)
	}
}

func (p *HitPicker) chooseHint() string {
	if p.Picker.Len() > 0 {
		return "choose"
	}
	return text.If(!p.searching.Running, "search again")
}

func (p *HitPicker) choose(ui shell.Context) {
	if chosen, has := p.Picker.Selected(); has {
		chosen.Value()
	} else if !p.searching.Running {
		p.search(ui, 0)
	}
}

func (p *HitPicker) use(ui shell.Context, chosen service.Service) {
	p.stop()
	remote, err := authority.Open(chosen)
	p.service, p.remote = chosen, remote
	if err != nil {
		p.Picker.SetItems(nil)
		p.Picker.Empty = ui.Sentence(err)
	}
	p.search(ui, 0)
}

type serviceAnswer struct {
	offer authority.Offer
	hits  []authority.Hit
}

func (p *HitPicker) search(ui shell.Context, delay time.Duration) {
	if p.remote == nil {
		return
	}
	remote, query := p.remote, p.Query
	query.Text = p.Picker.Query.Text()
	p.Picker.SetItems(nil)
	if strings.TrimSpace(query.Text) == "" {
		p.searching.Stop()
		p.Picker.Empty = "Type a name"
		return
	}
	p.Picker.Empty = "Asking " + p.service.Title + "…"
	shell.Perform(ui, &p.searching, "Asking "+p.service.Title, func(ctx context.Context) (answer serviceAnswer, err error) {
		if err := shell.Pause(ctx, delay); err != nil {
			return answer, err
		}
		if answer.offer, err = remote.Describe(ctx); err == nil {
			answer.hits, err = remote.Search(ctx, query)
		}
		return answer, err
	}, func(answer serviceAnswer, err error) {
		if err == nil && p.Target != nil {
			err = p.Target.Takes(answer.offer.Schemes)
		}
		if err != nil {
			p.Picker.Empty = ui.Sentence(err)
			return
		}
		choices := make([]shell.Choice, len(answer.hits))
		for at, hit := range answer.hits {
			choices[at] = p.choice(ui, hit)
		}
		p.Picker.SetItems(choices)
		p.Picker.Empty = p.service.Title + " has no such name; try fewer words, or another service"
	})
}

func (p *HitPicker) choice(ui shell.Context, hit authority.Hit) shell.Choice {
	id, err := hit.Identifiers[0], error(nil)
	if p.Target != nil {
		id, err = p.Target.Choose(hit.Identifiers)
	}
	if err != nil {
		return shell.Choice{Label: hit.Name, Detail: hit.Facts(), Dimmed: true, Help: ui.Sentence(err), Value: func() { ui.Complain(err) }}
	}
	help := strings.TrimSuffix(authority.Spell(id)+" · "+hit.Facts(), " · ")
	return shell.Choice{Label: hit.Name, Detail: strings.TrimPrefix(hit.Facts()+" · "+id.Value, " · "), Help: help, Value: func() {
		p.stop()
		ui.Dismiss(func() { p.Picked(hit) })
	}}
}
