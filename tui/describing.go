package tui

import (
	"cmp"
	"strings"

	"kartotek/client"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
)

// statusNote names a status that is out of the ordinary, or gives "".
func statusNote(status schema.Status) string {
	switch {
	case status.Trashed:
		return "in the trash"
	case status.HasVisibility && !status.Published:
		return "unpublished"
	}
	return ""
}

// stampText words who did something and when, as far as that is known.
func stampText(ui Context, verb string, stamp client.Stamp) string {
	if stamp == (client.Stamp{}) {
		return ""
	}
	if !stamp.At.IsZero() {
		verb += " " + stamp.At.Local().Format("2006-01-02 15:04")
	}
	if who := stamp.By; who != "" {
		// A user who is a record has an id with a prefix.
		if strings.Contains(who, "/") && linkTitle(ui, who) != "" && !isMissing(ui, who) {
			who = linkTitle(ui, who)
		}
		verb += " by " + who
	}
	return verb
}

// typeChoices puts a repository's own machinery last.
func typeChoices(types schema.Types, chosen func(*schema.Type)) []choice {
	var ordinary, system []choice
	for _, t := range types {
		item := choice{Label: t.Label, Detail: cmp.Or(text.If(t.Family.Label != t.Label, t.Family.Label), text.If(t.Help != t.Label, t.Help)), Dimmed: t.System, Value: func() { chosen(t) }}
		if t.System {
			system = append(system, item)
		} else {
			ordinary = append(ordinary, item)
		}
	}
	return append(ordinary, system...)
}

func recordHeading(ui Context, r client.Record, width int) []string {
	return []string{" " + style.Strong.Render(clipped(titleOf(ui, r), width-2)), ""}
}
