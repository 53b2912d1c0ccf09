package tui

import (
	"strings"

	"kartotek/forms"
	"kartotek/internal/style"
	"kartotek/internal/text"
)

func showPalette(ui Context) {
	a := ui.loop()
	var available, blocked []choice
	for _, action := range a.available() {
		if action.isMovement {
			continue
		}
		item := choice{Label: action.label, Detail: strings.Join(action.keyNames(), ", "), Value: func() { a.invoke(action) }}
		if reason := action.reasonAgainst(a); reason != "" {
			item.Detail, item.Dimmed = text.Capitalise(a.keyed(reason)), true
			blocked = append(blocked, item)
		} else {
			available = append(available, item)
		}
	}
	a.push(newMenu("Commands", append(available, blocked...)))
}

// actionChoices is a menu of those among some actions that can be done now.
func actionChoices(ui Context, actions []*action) (choices []choice) {
	for _, ac := range actions {
		if ac.reasonAgainst(ui) == "" {
			choices = append(choices, choice{Label: ac.label, Detail: strings.Join(ac.keyNames(), ", "), Value: func() { ui.loop().invoke(ac) }})
		}
	}
	return choices
}

func actionsNamed(ui Context, names ...string) (actions []*action) {
	for _, name := range names {
		actions = append(actions, findAction(ui.loop().wiring.actions, name))
	}
	return actions
}

// keyGroup is one heading of the help, or of the manual's page of keys.
type keyGroup struct {
	title   string
	entries []keyEntry
}

type keyEntry struct {
	keys  []string
	label string
	name  string
}

func keyGroups(sections []section, withTyping bool) []keyGroup {
	var groups []keyGroup
	for _, s := range sections {
		group := keyGroup{title: s.title}
		for _, action := range s.actions {
			group.entries = append(group.entries, keyEntry{action.keyNames(), action.label, action.name})
		}
		groups = append(groups, group)
	}
	if withTyping {
		typing := keyGroup{title: "Typing"}
		for _, key := range forms.EditingKeys {
			typing.entries = append(typing.entries, keyEntry{key.Keys, key.Label, ""})
		}
		groups = append(groups, typing)
	}
	return groups
}

const helpKeyWidth = 28

func showHelp(ui Context) {
	a := ui.loop()
	_, isTypedIn := a.top().(textTaker)
	groups := keyGroups(a.sections(), isTypedIn && !is[panel](a.top()))
	a.push(&page{heading: "Help", content: func(width int) []string {
		var lines []string
		keyWidth := min(helpKeyWidth, width/3)
		for _, group := range groups {
			lines = append(lines, "", style.Strong.Render(group.title))
			for _, entry := range group.entries {
				keys := strings.Join(entry.keys, ", ")
				if keys == "" {
					keys = a.keyed("({app.commands})")
				}
				lines = append(lines, labelled(style.Accent.Render(style.Pad(keys, keyWidth)), style.Plain.Wrap(entry.label, width-keyWidth-1))...)
			}
		}
		return lines
	}})
}

// labelled puts a label before the first line and indents the others to match.
func labelled(label string, lines []string) []string {
	all := style.Indent(style.Spaces(style.Width(label)+1), lines)
	all[0] = label + " " + lines[0]
	return all
}
