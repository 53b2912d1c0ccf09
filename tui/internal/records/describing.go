package records

import (
	"cmp"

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
	if stamp.By != "" {
		verb += " by " + UserName(ui, stamp.By)
	}
	return verb
}

// UserName goes by the user's record. Where that may not be read, only one's own name is known.
func UserName(ui shell.Context, by string) string {
	id := ui.Session().UserRecord(by)
	if id == "" {
		return by
	}
	if title := LinkTitle(ui, id); title != "" && title != id && !IsMissing(ui, id) {
		return title
	}
	me := ui.Connection().Identity
	return cmp.Or(text.If(me.UserID == by, me.Name), text.If(id != by, "user ")+by)
}

// TypeChoices puts a repository's own machinery last.
func TypeChoices(types schema.Types, chosen func(*schema.Type)) []shell.Choice {
	var ordinary, system []shell.Choice
	for _, t := range types {
		item := shell.Choice{Label: t.Label, Path: t.Name, Detail: cmp.Or(text.If(t.Family.Label != t.Label, t.Family.Label), text.If(t.Help != t.Label, t.Help)), Dimmed: t.System, Value: func() { chosen(t) }}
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
