package bulk

import (
	"fmt"

	"kartotek/internal/app/store"
	"kartotek/internal/text"
)

// Preview sums up what a job would do.
type Preview struct {
	store.Tally
	// Created is how many of the pending records are new, and Removed how many values the others lose.
	Created, Removed int
	LeftOut          int
}

// Add counts one proposal.
func (p *Preview) Add(item store.Item) {
	if item.State == store.LeftOut {
		p.LeftOut++
	}
	p.Tally.Add(item.State, 1)
	if item.State != store.Pending {
		return
	}
	if item.ID == "" {
		p.Created++
	}
	for _, difference := range item.Differences {
		if difference.New == "" {
			p.Removed++
		}
	}
}

func (p Preview) String() string {
	words := fmt.Sprintf("%d would change", p.Pending-p.Created)
	if p.Created > 0 {
		words += fmt.Sprintf(", %d would be created", p.Created)
	}
	words += fmt.Sprintf(", %d unchanged, %d in conflict, %d would fail, of %d", p.Unchanged, p.Conflict, p.Failed, p.Total())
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
	switch {
	case item.Row == 0:
		return item.Name()
	case item.ID == "" && item.Type == "":
		return fmt.Sprintf("row %d", item.Row)
	}
	return fmt.Sprintf("row %d: %s", item.Row, item.Name())
}
