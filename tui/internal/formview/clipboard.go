package formview

import (
	"encoding/base64"
	"os"
	"strings"

	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// clipboard is the field or group that was last copied. It lasts across records and profiles.
type clipboard struct {
	slot *schema.Slot
	// atKey is the count of keys when it was copied, which tells a second press from a first.
	atKey int
}

func CopyField[S shell.FormScreen](s S, ui shell.Context) {
	slot := s.TheForm().Value()
	held := shell.State[clipboard](ui)
	if copied := held.slot; copied != nil && held.atKey == shell.KeysPressed(ui)-1 {
		slot = copied
		if copied.Parent.Parent != nil {
			slot = copied.Parent
		}
	}
	switch {
	case slot == nil || slot.Parent == nil || slot.IsEmpty() && slot.Parent.Parent == nil:
		ui.Say("There is nothing to copy here")
		return
	case slot.Field.Masked:
		ui.Say("A password is never copied")
		return
	}
	*held = clipboard{slot, shell.KeysPressed(ui)}
	message := "Copied " + slot.Label()
	if slot.Parent.Parent != nil {
		message += ui.Keyed("; {edit.copy} again takes ") + slot.Parent.Label()
	}
	ui.Confirm(message)
	CopyToTerminal(ui, copiedText(s.TheForm().Type(), slot))
}

func CopyToTerminal(ui shell.Context, text string) {
	shell.TellTerminal(ui, clipboardSequence(text, os.Getenv("TMUX") != ""))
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

func (e *Editor) paste(ui shell.Context) {
	copied := shell.State[clipboard](ui).slot
	if copied == nil {
		ui.Say(ui.Keyed("Nothing has been copied with {edit.copy}. For other text, use your terminal's own key, such as ctrl+shift+v"))
		return
	}
	e.Edit(ui, func() {
		if place := e.Form.Paste(copied); place != "" {
			ui.Confirm("Pasted into " + place)
		} else {
			ui.Say("The copied " + copied.Label() + " does not fit here")
		}
	})
}
