package tui

import (
	"encoding/base64"
	"os"
	"strings"

	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/schema"
)

// clipboard is the field or group that was last copied. It lasts across records and profiles.
type clipboard struct {
	slot *schema.Slot
	// atKey is the count of keys when it was copied, which tells a second press from a first.
	atKey int
}

func copyField[S formScreen](s S, ui Context) {
	slot := s.theForm().Value()
	held := stateOf[clipboard](ui)
	if copied := held.slot; copied != nil && held.atKey == keysPressed(ui)-1 {
		if slot = copied; copied.Parent.Parent != nil {
			slot = copied.Parent
		}
	}
	switch {
	case slot == nil || slot.Parent == nil || slot.IsEmpty() && slot.Parent.Parent == nil:
		ui.say("There is nothing to copy here")
		return
	case slot.Field.Masked:
		ui.say("A password is never copied")
		return
	}
	*held = clipboard{slot, keysPressed(ui)}
	message := "Copied " + slot.Label()
	if slot.Parent.Parent != nil {
		message += ui.keyed("; {edit.copy} again takes ") + slot.Parent.Label()
	}
	ui.confirm(message)
	tellTerminal(ui, clipboardSequence(copiedText(s.theForm().Type(), slot), os.Getenv("TMUX") != ""))
}

// copiedText is a value as text, and a group as JSON.
func copiedText(recordType *schema.Type, slot *schema.Slot) string {
	if slot.Field.IsLeaf() {
		return slot.EditText()
	}
	safe := recordType.Bind(recordType.WithoutSecrets(slot.Root().Node)).Nearest(slot.Path())
	if safe.Node == nil {
		return safe.Display(nil)
	}
	return formats.JSON(record.Prune(safe.Node)).Indented()
}

// clipboardSequence is OSC 52, by which a terminal sets the clipboard of the machine
// that it runs on. tmux takes it as it is or wrapped, depending on its settings.
func clipboardSequence(text string, inTmux bool) string {
	sequence := "\x1b]52;c;" + base64.StdEncoding.EncodeToString([]byte(text)) + "\a"
	if inTmux {
		sequence += "\x1bPtmux;" + strings.ReplaceAll(sequence, "\x1b", "\x1b\x1b") + "\x1b\\"
	}
	return sequence
}

func (e *formEditor) paste(ui Context) {
	copied := stateOf[clipboard](ui).slot
	if copied == nil {
		ui.say(ui.keyed("Nothing has been copied with {edit.copy}. For other text, use your terminal's own key, such as ctrl+shift+v"))
		return
	}
	e.edit(ui, func() {
		if place := e.form.Paste(copied); place != "" {
			ui.confirm("Pasted into " + place)
		} else {
			ui.say("The copied " + copied.Label() + " does not fit here")
		}
	})
}
