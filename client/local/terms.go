package local

import (
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// Marks make terms of their own out of words in special places. A search for them
// reads only the records that match, where a column filter would read every record
// that has the word anywhere. No word holds a mark, so none can be typed.
const (
	inTitle     = "_"
	startsTitle = "^"
	ofType      = "@"
	hasID       = "#"
)

func typeTerm(number int) string { return ofType + strconv.Itoa(number) }

func idTerm(id string) string { return hasID + strings.Join(text.Words(id), "_") }

// terms is what one record is found by.
type terms struct {
	strings.Builder
	// targets are the ids that the record links to.
	targets   []string
	unchecked func(link *schema.Slot) bool
}

func termsOf(t recordType, r row) *terms {
	all := &terms{unchecked: t.unchecked}
	all.WriteString(typeTerm(t.stored.number) + " " + idTerm(r.ID))
	all.addTitle(r.title)
	for _, translated := range t.indexed[1:] {
		all.addTitle(translated.Title(r.Content))
	}
	for _, translated := range t.indexed {
		all.addSlot(translated.Bind(r.Content))
	}
	return all
}

func (t *terms) addTitle(title string) {
	if words := text.Words(title); len(words) > 0 {
		t.WriteString(" " + startsTitle + words[0])
	}
	t.addText(inTitle, title)
}

var apostrophes = strings.NewReplacer("'", " ", "’", " ")

func (t *terms) addText(mark, s string) {
	// Folding joins L'Étranger into one word, but people also look for its parts.
	if parted := apostrophes.Replace(s); parted != s {
		s += " " + parted
	}
	for _, word := range text.Words(s) {
		t.WriteString(" " + mark + word)
	}
}

func (t *terms) addSlot(slot *schema.Slot) {
	switch field := slot.Field; {
	case slot.IsEmpty() || field.IsConfidential() || field.IsGenerated() || isStatus(slot):
		return
	case slot.Target() != "":
		if !t.unchecked(slot) {
			t.targets = append(t.targets, slot.Target())
		}
	case field.Kind == schema.Choice && slot.Node.Kind() != record.Null:
		t.addText("", slot.Display(nil))
		t.addValues(slot.Node)
	case field.IsLeaf():
		t.addValues(slot.Node)
	}
	for _, child := range slot.Children() {
		t.addSlot(child)
	}
}

func (t *terms) addValues(node *record.Node) {
	if node.Kind() == record.String || node.Kind() == record.Number {
		t.addText("", node.Text())
	}
	for _, child := range node.Children() {
		t.addValues(child)
	}
}
