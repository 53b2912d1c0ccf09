// Package keyname reads the names of keys, such as "ctrl+s", "alt+b" or "x".
package keyname

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// Bubble Tea numbers its named keys within this range.
const firstKeyType, lastKeyType = -100, 127

// Parse gives the key of a name, and reports whether a terminal sends such a key.
func Parse(name string) (tea.KeyMsg, bool) {
	name, alt := strings.CutPrefix(name, "alt+")
	if strings.EqualFold(name, "space") {
		name = " "
	}
	for keyType := tea.KeyType(firstKeyType); keyType <= lastKeyType; keyType++ {
		if keyType != tea.KeyRunes && keyType.String() == strings.ToLower(name) && name != "" {
			return tea.KeyMsg{Type: keyType, Alt: alt}, true
		}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name), Alt: alt}, len([]rune(name)) == 1
}
