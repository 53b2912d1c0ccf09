package records

import (
	"cmp"
	"strings"

	"kartotek/client"
	"kartotek/internal/style"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// StatusNote names a status that is out of the ordinary, or gives "".
func StatusNote(status schema.Status) string {
	switch {
	case status.Trashed:
		return "in the trash"
	case status.HasVisibility && !status.Published:
		return "unpublished"
	}
	return ""
}

// StampText words who did something and when, as far as that is known.
func StampText(ui shell.Context, verb string, stamp client.Stamp) string {
	if stamp == (client.Stamp{}) {
		return ""
	}
	if !stamp.At.IsZero() {
		verb += " " + stamp.At.Local().Format("2006-01-02 15:04")
	}
	if who := stamp.By; who != "" {
		// A user who is a record has an id with a prefix.
		if strings.Contains(who, "/") && LinkTitle(ui, who) != "" && !IsMissing(ui, who) {
			who = LinkTitle(ui, who)
		}
		verb += " by " + who
	}
	return verb
}

// TypeChoices puts a repository's own machinery last.
func TypeChoices(types schema.Types, chosen func(*schema.Type)) []shell.Choice {
	var ordinary, system []shell.Choice
	for _, t := range types {
		item := shell.Choice{Label: t.Label, Detail: cmp.Or(text.If(t.Family.Label != t.Label, t.Family.Label), text.If(t.Help != t.Label, t.Help)), Dimmed: t.System, Value: func() { chosen(t) }}
		if t.System {
			system = append(system, item)
		} else {
			ordinary = append(ordinary, item)
		}
	}
	return append(ordinary, system...)
}

func RecordHeading(ui shell.Context, r client.Record, width int) []string {
	return []string{" " + style.Strong.Render(shell.Clipped(TitleOf(ui, r), width-2)), ""}
}
