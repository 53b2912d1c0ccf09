package bulk

import (
	"cmp"
	"fmt"

	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/text"
	"kartotek/tui/internal/shell"
)

func (s *RunScreen) hasNoTwin(ui shell.Context) string {
	if reason := cmp.Or(s.hasStarted(ui), s.IsEmpty(ui)); reason != "" {
		return reason
	}
	return text.If(s.items[s.Selected].Twin == nil, "This row looks like no other record")
}

func (s *RunScreen) askAboutTwin(ui shell.Context) {
	item := s.items[s.Selected]
	twin := item.Twin
	deciding := func(row int, decision importexport.Decision) func() {
		return func() {
			s.returnsToRow = item.Row
			s.job.decide(s, row, decision)
		}
	}
	answers := []shell.Choice{
		{Label: "Skip the row", Value: deciding(item.Row, importexport.SkipTwin)},
		{Label: "Create it all the same", Value: deciding(item.Row, importexport.CreateTwin)},
	}
	if twin.ID != "" {
		answers = append(answers,
			shell.Choice{Label: "Update " + twin.ID + " with the row's values", Value: deciding(item.Row, importexport.UpdateTwin)},
			shell.Choice{Label: "Look at " + twin.ID, Value: func() { ui.Routes().View(ui, twin.ID) }})
	}
	answers = append(answers,
		shell.Choice{Label: "Skip all rows that look like another", Value: deciding(0, importexport.SkipTwin)},
		shell.Choice{Label: "Update the records of all such rows", Value: deciding(0, importexport.UpdateTwin)})
	ui.Push(&shell.Question{Heading: fmt.Sprintf("Row %d looks like %s", item.Row, twin.Name()), Text: twin.Title + "\n" + text.Capitalise(twin.Why), Answers: answers})
}
