package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/text"
	"kartotek/tui/internal/characters"
)

func (e *editor) chooseCharacter(a *app) {
	store := a.session.Store
	load(a, "Reading the recent characters", store.Characters, func(recent []string) {
		a.push(newSearchMenu("Insert a character: type its base letter or its name", func(query string) []choice {
			var choices []choice
			for _, character := range characters.Find(query, recent) {
				choices = append(choices, choice{Label: text.Alone(character.Text), Detail: character.Name, Value: func() {
					e.key(a, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(character.Text)})
					a.inBackground(func(ctx context.Context) error { return store.NoteCharacter(ctx, character.Text) })
				}})
			}
			return choices
		}))
	})
}
