package bulk

import (
	"fmt"
	"strings"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// Preview sums up what a job would do.
type Preview struct {
	store.Tally
	// Planned tells the pending items apart.
	Planned store.Effects
	// Removed is how many values the records lose.
	Removed, LeftOut int
}

// Add counts one proposal.
func (p *Preview) Add(item store.Item) {
	if item.State == store.LeftOut {
		p.LeftOut++
	}
	p.Tally.Add(item.State, item.Does(), 1)
	if item.State != store.Pending {
		return
	}
	p.Planned.Add(item.Does(), 1)
	for _, difference := range item.Differences {
		if difference.New == "" && item.Does() == store.Updates {
			p.Removed++
		}
	}
}

func (p Preview) String() string {
	words := fmt.Sprintf("%d would change, %s", p.Pending-p.Planned.Total(), p.Planned.Clauses("would be "))
	words += fmt.Sprintf("%d unchanged, %d in conflict, %d would fail, of %d", p.Unchanged, p.Conflict, p.Failed, p.Total())
	if p.LeftOut > 0 {
		words += fmt.Sprintf("; %d left out", p.LeftOut)
	}
	if p.Removed > 0 {
		words += fmt.Sprintf("; %s would be removed", text.Count(p.Removed, "value"))
	}
	return words
}

// NameOf is what to call an item: its row in a file, if it has one, and its record.
func NameOf(item store.Item) string {
	if item.Effect == store.ChangesTypes {
		return "type" + text.If(item.Title == "", "s")
	}
	if item.Part == store.Files && item.Row != 0 {
		return strings.TrimSpace(fmt.Sprintf("row %d: %s", item.Row, item.RecordID()))
	}
	if item.Part == store.Content {
		item.ID = item.RecordID()
	}
	switch {
	case item.Row == 0:
		return item.Name()
	case item.ID == "" && item.Type == "":
		return fmt.Sprintf("row %d", item.Row)
	}
	return fmt.Sprintf("row %d: %s", item.Row, item.Name())
}
