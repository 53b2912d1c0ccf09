package shell

import (
	"slices"

	"github.com/charmbracelet/bubbles/help"
	"github.com/charmbracelet/bubbles/key"

	"kartotek/internal/style"
)

const footerGap = "  "

// footer is the last line. It is drawn again only when its entries change.
type footer struct {
	entries []key.Help
	line    string
}

func (f *footer) draw(entries []key.Help) string {
	if slices.Equal(entries, f.entries) {
		return f.line
	}
	bindings := make([]key.Binding, len(entries))
	for i, entry := range entries {
		bindings[i] = key.NewBinding(key.WithKeys(entry.Key), key.WithHelp(entry.Key, entry.Desc))
	}
	view := help.Model{
		ShortSeparator: footerGap,
		Styles:         help.Styles{ShortKey: style.Accent.Lipgloss(), ShortDesc: style.Faint.Lipgloss(), ShortSeparator: style.Plain.Lipgloss()},
	}
	f.entries, f.line = entries, view.ShortHelpView(bindings)
	return f.line
}

// footerEntries lists the keys that work now. Those of the last section, which lead to all the others, always fit.
func (a *App) footerEntries(width int) []key.Help {
	if a.blocking.Slow {
		return []key.Help{{Key: "esc", Desc: "cancel"}}
	}
	room := width + len(footerGap)
	var particular, always []key.Help
	sections := a.Sections()
	for _, s := range sections {
		if s.Title == Everywhere {
			always, room = a.fitting(s, room)
		}
	}
	for _, s := range sections {
		if s.Title != Everywhere {
			var entries []key.Help
			entries, room = a.fitting(s, room)
			particular = append(particular, entries...)
		}
	}
	return append(particular, always...)
}

// fitting gives a section's entries that there is room for, and the room that they leave.
func (a *App) fitting(s Section, room int) (entries []key.Help, left int) {
	for _, action := range s.Actions {
		entry, isListed := a.footerEntry(action)
		if !isListed {
			continue
		}
		if width := style.Width(footerGap + entry.Key + " " + entry.Desc); width <= room {
			entries = append(entries, entry)
			room -= width
		}
	}
	return entries, room
}

func (a *App) footerEntry(action *Action) (entry key.Help, isListed bool) {
	if action.hint == nil {
		return entry, false
	}
	keys := action.allKeys()
	at := slices.IndexFunc(keys, func(name string) bool { return action.hasKey(name, a.Top()) && a.ActionNamed(name) == action })
	if at < 0 {
		return entry, false
	}
	entry = key.Help{Key: Shown(keys[at]), Desc: action.hint(a)}
	return entry, entry.Desc != "" && action.ReasonAgainst(a) == ""
}
