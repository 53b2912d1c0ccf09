package tui

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/text"
)

// action is one thing that the user can do. The table of them feeds the keys,
// the footer, the help, the palette and the manual's page of keys.
type action struct {
	// name is how the configuration knows it: "edit.save".
	name      string
	binding   key.Binding
	isRebound bool
	label     string
	// hint is its word in the footer; nil or "" leaves it out.
	hint func(Context) string
	// blocked says why it cannot be done now, or gives "". It may be nil.
	blocked func(Context) string
	run     func(Context)
	// needsResults makes it wait for a running search, so that it acts on what was asked for.
	needsResults bool
	// isMovement keeps it out of the palette.
	isMovement bool
}

// section is the actions of one kind of screen.
type section struct {
	title   string
	applies func(screen) bool
	actions []*action
}

func newSection(name, title string, applies func(screen) bool, actions []*action) section {
	for _, ac := range actions {
		ac.name = name + "." + ac.name
	}
	return section{title, applies, actions}
}

func is[S screen](s screen) bool {
	_, ok := s.(S)
	return ok
}

// do makes an action on the top screen. spec is its name and its keys, if any: "back = esc backspace".
func do[S screen](spec, label string, run func(S, Context)) *action {
	name, written, _ := strings.Cut(spec, " =")
	keys := strings.Fields(written)
	if at := slices.Index(keys, "space"); at >= 0 {
		keys[at] = " "
	}
	return &action{
		name:    name,
		binding: key.NewBinding(key.WithKeys(keys...)),
		label:   label,
		run:     func(ui Context) { run(ui.top().(S), ui) },
	}
}

// anywhere makes an action that needs no particular screen.
func anywhere(spec, label string, run func(Context)) *action {
	return do(spec, label, func(_ screen, ui Context) { run(ui) })
}

// movement makes an action that takes a direction.
func movement[S screen](spec, label string, step int, move func(S, Context, int)) *action {
	made := do(spec, label, func(s S, ui Context) { move(s, ui, step) })
	made.isMovement = true
	return made
}

func (ac *action) inFooter(hint string) *action {
	ac.hint = func(Context) string { return hint }
	return ac
}

func (ac *action) hintedBy(hint func(Context) string) *action {
	ac.hint = hint
	return ac
}

func (ac *action) unless(blocked func(Context) string) *action {
	ac.blocked = blocked
	return ac
}

func (ac *action) afterResults() *action {
	ac.needsResults = true
	return ac
}

// ask turns a question to the top screen into one to the app.
func ask[S screen](question func(S, Context) string) func(Context) string {
	return func(ui Context) string { return question(ui.top().(S), ui) }
}

func (ac *action) reasonAgainst(ui Context) string {
	if ac.blocked == nil {
		return ""
	}
	return ac.blocked(ui)
}

func (ac *action) keyNames() []string {
	names := slices.Clone(ac.binding.Keys())
	for i, name := range names {
		if len(name) > 1 && name[0] == 'f' {
			names[i] = strings.ToUpper(name)
		} else if name == " " {
			names[i] = "space"
		}
	}
	return names
}

func (a *app) sections() []section {
	return slices.DeleteFunc(slices.Clone(a.wiring.actions), func(s section) bool { return !s.applies(a.top()) })
}

func (a *app) available() []*action { return actionsOn(a.wiring.actions, a.top()) }

// actionsOn lists a screen's actions, in the order in which they get a key.
func actionsOn(table []section, on screen) (actions []*action) {
	for _, s := range table {
		if s.applies(on) {
			actions = append(actions, s.actions...)
		}
	}
	return actions
}

func (a *app) actionFor(pressed tea.KeyMsg) *action {
	for _, action := range a.available() {
		if key.Matches(pressed, action.binding) {
			return action
		}
	}
	return nil
}

// actionNamed finds the action that a key does here, by the key's name.
func (a *app) actionNamed(keyName string) *action {
	for _, s := range a.wiring.actions {
		if at := slices.IndexFunc(s.actions, func(ac *action) bool { return slices.Contains(ac.binding.Keys(), keyName) }); at >= 0 && s.applies(a.top()) {
			return s.actions[at]
		}
	}
	return nil
}

func (a *app) invoke(action *action) {
	if reason := action.reasonAgainst(a); reason != "" {
		a.say(a.keyed(reason))
		return
	}
	action.run(a)
}

// lacks gives the reason against an action that needs a capability.
func lacks[Capability any](reason string) func(Context) string {
	return func(ui Context) string {
		if _, has := ui.session().Repository.(Capability); has {
			return notConnected(ui)
		}
		return cmp.Or(notConnected(ui), text.If(serverHas[Capability](ui), "That needs the server, and you are working offline"), reason)
	}
}

// serverHas looks past the offline copy.
func serverHas[Capability any](ui Context) bool {
	_, has := ui.session().Online().Repository.(Capability)
	return has
}

func either(reasons ...func(Context) string) func(Context) string {
	return func(ui Context) string {
		for _, reason := range reasons {
			if found := reason(ui); found != "" {
				return found
			}
		}
		return ""
	}
}
