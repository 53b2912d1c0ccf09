package tui

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/style"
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
	hint func(*app) string
	// blocked says why it cannot be done now, or gives "". It may be nil.
	blocked func(*app) string
	run     func(*app)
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
func do[S screen](spec, label string, run func(S, *app)) *action {
	name, written, _ := strings.Cut(spec, " =")
	keys := strings.Fields(written)
	if at := slices.Index(keys, "space"); at >= 0 {
		keys[at] = " "
	}
	return &action{
		name:    name,
		binding: key.NewBinding(key.WithKeys(keys...)),
		label:   label,
		run:     func(a *app) { run(a.top().(S), a) },
	}
}

// anywhere makes an action that needs no particular screen.
func anywhere(spec, label string, run func(*app)) *action {
	return do(spec, label, func(_ screen, a *app) { run(a) })
}

// movement makes an action that takes a direction.
func movement[S screen](spec, label string, step int, move func(S, *app, int)) *action {
	made := do(spec, label, func(s S, a *app) { move(s, a, step) })
	made.isMovement = true
	return made
}

func (ac *action) inFooter(hint string) *action {
	ac.hint = func(*app) string { return hint }
	return ac
}

func (ac *action) hintedBy(hint func(*app) string) *action {
	ac.hint = hint
	return ac
}

func (ac *action) unless(blocked func(*app) string) *action {
	ac.blocked = blocked
	return ac
}

func (ac *action) afterResults() *action {
	ac.needsResults = true
	return ac
}

// ask turns a question to the top screen into one to the app.
func ask[S screen](question func(S, *app) string) func(*app) string {
	return func(a *app) string { return question(a.top().(S), a) }
}

// because gives a reason if a condition holds.
func because(condition bool, reason string) string {
	if condition {
		return reason
	}
	return ""
}

func (ac *action) reasonAgainst(a *app) string {
	if ac.blocked == nil {
		return ""
	}
	return ac.blocked(a)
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
	return slices.DeleteFunc(slices.Clone(a.actions), func(s section) bool { return !s.applies(a.top()) })
}

func (a *app) available() []*action {
	var actions []*action
	for _, s := range a.sections() {
		actions = append(actions, s.actions...)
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
	for _, s := range a.actions {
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

// footer lists the keys that work now. Those of the last section, which lead to all the others, always fit.
func (a *app) footer(width int) string {
	if a.blocking.slow {
		return footerEntry("esc", "cancel")
	}
	var line, always string
	for _, s := range a.sections() {
		if s.title == everywhere {
			always = a.footerEntries(s, width)
		}
	}
	for _, s := range a.sections() {
		if s.title != everywhere {
			line += a.footerEntries(s, width-style.Width(always+line))
		}
	}
	return strings.TrimPrefix(line+always, footerGap)
}

const footerGap = "  "

func (a *app) footerEntries(s section, width int) string {
	entries := ""
	for _, action := range s.actions {
		if action.hint == nil || len(action.keyNames()) == 0 || a.actionNamed(action.binding.Keys()[0]) != action || action.hint(a) == "" || action.reasonAgainst(a) != "" {
			continue
		}
		if entry := footerGap + footerEntry(action.keyNames()[0], action.hint(a)); style.Width(entries+entry) <= width+len(footerGap) {
			entries += entry
		}
	}
	return entries
}

func footerEntry(keyName, hint string) string {
	return style.Accent.Render(keyName) + " " + style.Faint.Render(hint)
}

// lacks gives the reason against an action that needs a capability.
func lacks[Capability any](reason string) func(*app) string {
	return func(a *app) string {
		if _, has := a.session.Repository.(Capability); has {
			return a.notConnected()
		}
		return cmp.Or(a.notConnected(), because(serverHas[Capability](a), "That needs the server, and you are working offline"), reason)
	}
}

// serverHas looks past the offline copy.
func serverHas[Capability any](a *app) bool {
	_, has := a.session.Online().Repository.(Capability)
	return has
}

func noRecord(a *app) string {
	_, selected := a.selected()
	return because(!selected, "No record is selected")
}

func either(reasons ...func(*app) string) func(*app) string {
	return func(a *app) string {
		for _, reason := range reasons {
			if found := reason(a); found != "" {
				return found
			}
		}
		return ""
	}
}
