package shell

import (
	"strings"

	"kartotek/internal/style"
)

// footer lists the keys that work now. Those of the last section, which lead to all the others, always fit.
func (a *App) footer(width int) string {
	if a.blocking.Slow {
		return footerEntry("esc", "cancel")
	}
	var line, always string
	for _, s := range a.Sections() {
		if s.Title == Everywhere {
			always = a.footerEntries(s, width)
		}
	}
	for _, s := range a.Sections() {
		if s.Title != Everywhere {
			line += a.footerEntries(s, width-style.Width(always+line))
		}
	}
	return strings.TrimPrefix(line+always, footerGap)
}

const footerGap = "  "

func (a *App) footerEntries(s Section, width int) string {
	entries := ""
	for _, action := range s.Actions {
		if action.hint == nil || len(action.keyNames()) == 0 || a.ActionNamed(action.Binding.Keys()[0]) != action || action.hint(a) == "" || action.ReasonAgainst(a) != "" {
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
