package shell

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/text"
)

// Action is one thing that the user can do. The table of them feeds the keys,
// the footer, the help, the palette and the manual's page of keys.
type Action struct {
	// Name is how the configuration knows it: "edit.save".
	Name string
	// Title is its short name, and Label says what it does.
	Title, Label string
	// Keys work on every screen that has the action, and PlainKeys only where nothing is typed.
	Keys, PlainKeys []string
	// usualKeys are Keys before a user has changed them.
	usualKeys []string
	isRebound bool
	// IsOffered says whether the repository has the action at all. nil is yes.
	IsOffered func(Context) bool
	// hint is its word in the footer; nil or "" leaves it out.
	hint func(Context) string
	// blocked says why it cannot be done now, or gives "". It may be nil.
	blocked func(Context) string
	run     func(Context)
	// needsResults makes it wait for a running search, so that it acts on what was asked for.
	needsResults bool
	// IsMovement keeps it out of the palette.
	IsMovement bool
}

// Section is the actions of one kind of screen.
type Section struct {
	Name, Title string
	// Introduction opens the help. It may name keys, as in {edit.save}.
	Introduction string
	applies      func(Screen) bool
	Actions      []*Action
}

func NewSection(name, title string, applies func(Screen) bool, actions []*Action) Section {
	for _, ac := range actions {
		ac.Name = name + "." + ac.Name
	}
	return Section{Name: name, Title: title, applies: applies, Actions: actions}
}

func Is[S Screen](s Screen) bool {
	_, ok := s.(S)
	return ok
}

// Do makes an action on the top screen. spec is its name and its title: "go_to = Go to field".
func Do[S Screen](spec, label string, run func(S, Context)) *Action {
	name, title, _ := strings.Cut(spec, " = ")
	return &Action{Name: name, Title: cmp.Or(title, label), Label: label, run: func(ui Context) { run(ui.Top().(S), ui) }}
}

// Anywhere makes an action that needs no particular screen.
func Anywhere(spec, label string, run func(Context)) *Action {
	return Do(spec, label, func(_ Screen, ui Context) { run(ui) })
}

// Movement makes an action that takes a direction.
func Movement[S Screen](spec, label string, step int, move func(S, Context, int)) *Action {
	made := Do(spec, label, func(s S, ui Context) { move(s, ui, step) })
	made.IsMovement = true
	return made
}

func (ac *Action) InFooter(hint string) *Action {
	ac.hint = func(Context) string { return hint }
	return ac
}

func (ac *Action) HintedBy(hint func(Context) string) *Action {
	ac.hint = hint
	return ac
}

func (ac *Action) Unless(blocked func(Context) string) *Action {
	ac.blocked = blocked
	return ac
}

// AlsoUnless asks one more question before those that the action has.
func (ac *Action) AlsoUnless(blocked func(Context) string) *Action {
	if ac.blocked != nil {
		blocked = Either(blocked, ac.blocked)
	}
	return ac.Unless(blocked)
}

func (ac *Action) AfterResults() *Action {
	ac.needsResults = true
	return ac
}

// Ask turns a question to the top screen into one to the app.
func Ask[S Screen](question func(S, Context) string) func(Context) string {
	return func(ui Context) string { return question(ui.Top().(S), ui) }
}

func (ac *Action) ReasonAgainst(ui Context) string {
	if ac.blocked == nil {
		return ""
	}
	return ac.blocked(ui)
}

func (ac *Action) isOfferedIn(ui Context) bool { return ac.IsOffered == nil || ac.IsOffered(ui) }

func (a *App) Sections() []Section {
	return slices.DeleteFunc(slices.Clone(a.wiring.Actions), func(s Section) bool { return !s.applies(a.Top()) })
}

func (a *App) Available() []*Action { return ActionsOn(a.wiring.Actions, a.Top()) }

// ActionsOn lists a screen's actions, in the order in which they get a key.
func ActionsOn(table []Section, on Screen) (actions []*Action) {
	for _, s := range table {
		if s.applies(on) {
			actions = append(actions, s.Actions...)
		}
	}
	return actions
}

func (a *App) Invoke(action *Action) {
	if reason := action.ReasonAgainst(a); reason != "" {
		a.Say(a.Keyed(reason))
		return
	}
	action.run(a)
}

// Lacks gives the reason against an action that needs a capability.
func Lacks[Capability any](reason string) func(Context) string {
	return func(ui Context) string {
		if _, has := ui.Session().Repository.(Capability); has {
			return NotConnected(ui)
		}
		return cmp.Or(NotConnected(ui), text.If(ServerHas[Capability](ui), "That needs the server, and you are working offline"), reason)
	}
}

// ServerHas looks past the offline copy.
func ServerHas[Capability any](ui Context) bool {
	_, has := ui.Session().Online().Repository.(Capability)
	return has
}

func Either(reasons ...func(Context) string) func(Context) string {
	return func(ui Context) string {
		for _, reason := range reasons {
			if found := reason(ui); found != "" {
				return found
			}
		}
		return ""
	}
}
