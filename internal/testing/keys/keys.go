// Package keys makes Bubble Tea's key messages for tests.
package keys

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/keyname"
)

// Named is a key such as "ctrl+s", "alt+b" or "x".
func Named(name string) tea.KeyMsg {
	key, known := keyname.Parse(name)
	if !known {
		panic("there is no key " + name)
	}
	return key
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
