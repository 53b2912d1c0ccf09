// Package keys makes Bubble Tea's key messages for tests.
package keys

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
)

// Bubble Tea numbers its named keys within this range.
const firstKeyType, lastKeyType = -100, 127

// Named is a key such as "ctrl+s", "alt+b" or "x".
func Named(name string) tea.KeyMsg {
	name, alt := strings.CutPrefix(name, "alt+")
	for keyType := tea.KeyType(firstKeyType); keyType <= lastKeyType; keyType++ {
		if keyType != tea.KeyRunes && keyType.String() == name {
			return tea.KeyMsg{Type: keyType, Alt: alt}
		}
	}
	if len([]rune(name)) != 1 {
		panic("there is no key " + name)
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name), Alt: alt}
}

// Burst is text that arrives in one read: one message a word.
func Burst(text string) []tea.KeyMsg {
	var burst []tea.KeyMsg
	for i, word := range strings.Split(text, " ") {
		if i > 0 {
			burst = append(burst, tea.KeyMsg{Type: tea.KeySpace, Runes: []rune{' '}})
		}
		if word != "" {
			burst = append(burst, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(word)})
		}
	}
	return burst
}

// Paste is a bracketed paste.
func Paste(text string) tea.KeyMsg {
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true}
}
