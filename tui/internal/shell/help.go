package shell

import (
	"strings"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

func ShowPalette(ui Context) {
	a := ui.loop()
	var available, blocked []Choice
	for _, action := range a.Available() {
		if action.IsMovement {
			continue
		}
		item := Choice{Label: action.Label, Detail: strings.Join(action.keyNames(), ", "), Value: func() { a.Invoke(action) }}
		if reason := action.ReasonAgainst(a); reason != "" {
			item.Detail, item.Dimmed = text.Capitalise(a.Keyed(reason)), true
			blocked = append(blocked, item)
		} else {
			available = append(available, item)
		}
	}
	a.Push(NewMenu("Commands", append(available, blocked...)))
}

// ActionChoices is a menu of those among some actions that can be done now.
func ActionChoices(ui Context, actions []*Action) (choices []Choice) {
	for _, ac := range actions {
		if ac.ReasonAgainst(ui) == "" {
			choices = append(choices, Choice{Label: ac.Label, Detail: strings.Join(ac.keyNames(), ", "), Value: func() { ui.loop().Invoke(ac) }})
		}
	}
	return choices
}

func ActionsNamed(ui Context, names ...string) (actions []*Action) {
	for _, name := range names {
		actions = append(actions, findAction(ui.loop().wiring.Actions, name))
	}
	return actions
}

// keyGroup is one heading of the help, or of the manual's page of keys.
type keyGroup struct {
	Title   string
	Entries []keyEntry
}

type keyEntry struct {
	Keys  []string
	Label string
	Name  string
}

func KeyGroups(sections []Section, withTyping bool) []keyGroup {
	var groups []keyGroup
	for _, s := range sections {
		group := keyGroup{Title: s.Title}
		for _, action := range s.Actions {
			group.Entries = append(group.Entries, keyEntry{action.keyNames(), action.Label, action.Name})
		}
		groups = append(groups, group)
	}
	if withTyping {
		typing := keyGroup{Title: "Typing"}
		for _, key := range forms.EditingKeys {
			typing.Entries = append(typing.Entries, keyEntry{key.Keys, key.Label, ""})
		}
		groups = append(groups, typing)
	}
	return groups
}

const helpKeyWidth = 28

func ShowHelp(ui Context) {
	a := ui.loop()
	_, isTypedIn := a.Top().(textTaker)
	groups := KeyGroups(a.Sections(), isTypedIn && !Is[panel](a.Top()))
	a.Push(&Page{Heading: "Help", Content: func(width int) []string {
		var lines []string
		keyWidth := min(helpKeyWidth, width/3)
		for _, group := range groups {
			lines = append(lines, "", style.Strong.Render(group.Title))
			for _, entry := range group.Entries {
				keys := strings.Join(entry.Keys, ", ")
				if keys == "" {
					keys = a.Keyed("({app.commands})")
				}
				lines = append(lines, Labelled(style.Accent.Render(style.Pad(keys, keyWidth)), style.Plain.Wrap(entry.Label, width-keyWidth-1))...)
			}
		}
		return lines
	}})
}

// Labelled puts a label before the first line and indents the others to match.
func Labelled(label string, lines []string) []string {
	all := style.Indent(style.Spaces(style.Width(label)+1), lines)
	all[0] = label + " " + lines[0]
	return all
}
