package formview

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/text"
	"kartotek/tui/internal/characters"
	"kartotek/tui/internal/shell"
)

func (e *Editor) chooseCharacter(ui shell.Context) {
	store := ui.Session().Store
	shell.Load(ui, "Reading the recent characters", store.Characters, func(recent []string) {
		ui.Push(shell.NewSearchMenu("Insert a character: type its base letter or its name", func(query string) []shell.Choice {
			var choices []shell.Choice
			for _, character := range characters.Find(query, recent) {
				choices = append(choices, shell.Choice{Label: text.Alone(character.Text), Detail: character.Name, Value: func() {
					e.Key(ui, tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(character.Text)})
					shell.InBackground(ui, func(ctx context.Context) error { return store.NoteCharacter(ctx, character.Text) })
				}})
			}
			return choices
		}))
	})
}
