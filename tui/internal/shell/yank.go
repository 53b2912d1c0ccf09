package shell

import (
	tea "github.com/charmbracelet/bubbletea"

	"kartotek/forms"
)

// killRing is the text that was last deleted by word or line, in any field.
type killRing struct {
	text string
	// atKey is the count of keys then. Deletions in a row add up.
	atKey int
}

// typedIn is the text that the keys go to, or nil.
func (a *App) typedIn() *forms.Buffer {
	switch s := a.Top().(type) {
	case interface{ TypedIn() *forms.Buffer }:
		return s.TypedIn()
	case FormScreen:
		return s.TheForm().TypedIn()
	}
	return nil
}

// throughKillRing notes what a key is about to delete, and turns a yank into a paste of that.
func (a *App) throughKillRing(key tea.KeyMsg) tea.KeyMsg {
	ring := &a.killed
	if key.Type == tea.KeyCtrlY && ring.text != "" {
		return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(ring.text), Paste: true}
	}
	if before, after := a.typedIn().Kills(key); before+after != "" {
		if ring.atKey != a.keyCount-1 {
			ring.text = ""
		}
		ring.text, ring.atKey = before+ring.text+after, a.keyCount
	}
	return key
}
