package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/text"
	"kartotek/tui/internal/characters"
)

func (e *formEditor) chooseCharacter(ui Context) {
	store := ui.session().Store
	load(ui, "Reading the recent characters", store.Characters, func(recent []string) {
		ui.push(newSearchMenu("Insert a character: type its base letter or its name", func(query string) []choice {
			var choices []choice
			for _, character := range characters.Find(query, recent) {
				choices = append(choices, choice{Label: text.Alone(character.Text), Detail: character.Name, Value: func() {
					e.key(ui, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(character.Text)})
					inBackground(ui, func(ctx context.Context) error { return store.NoteCharacter(ctx, character.Text) })
				}})
			}
			return choices
		}))
	})
}
