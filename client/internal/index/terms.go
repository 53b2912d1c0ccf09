// Package index is what searches on this machine have in common: the terms that
// a record is found by, what a query asks for, and the keys that hits sort by.
package index

import (
	"bytes"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Marks make terms of their own out of words in special places. A search for them
// reads only the records that match, where a column filter would read every record
// that has the word anywhere. No word holds a mark, so none can be typed.
const (
	inTitle     = "_"
	startsTitle = "^"
)

// Version goes up when the terms of a record change, so that what is stored is indexed again.
const Version = 2

// Terms is what one record is found by.
type Terms struct {
	// HasSecret is set once a filled confidential field has been passed over.
	HasSecret bool
	spaced    []byte
	links     []*schema.Slot
}

// String has a space before each term.
func (t *Terms) String() string { return string(t.spaced) }

// Reset starts on another record.
func (t *Terms) Reset() { *t = Terms{spaced: t.spaced[:0], links: t.links[:0]} }

// Add takes a term that has no spaces. A caller's own terms start with a mark of its own.
func (t *Terms) Add(term string) { t.spaced = append(append(t.spaced, ' '), term...) }

// AddTitle adds the terms that rank a record higher.
func (t *Terms) AddTitle(title string) {
	start := len(t.spaced)
	t.spaced = appendWords(t.spaced, startsTitle, title)
	if len(t.spaced) > start {
		first, _, _ := bytes.Cut(t.spaced[start+1:], []byte(" "))
		t.spaced = t.spaced[:start+1+len(first)]
	}
	t.addMarked(inTitle, title)
}

// AddText adds the words of a text.
func (t *Terms) AddText(s string) { t.addMarked("", s) }

var apostrophes = strings.NewReplacer("'", " ", "’", " ")

func (t *Terms) addMarked(mark, s string) {
	start := len(t.spaced)
	t.spaced = appendWords(t.spaced, mark, s)
	if words := t.spaced[start:]; bytes.Contains(words, []byte(leadingConsonant)) {
		for _, pair := range syllablePairs(strings.ReplaceAll(string(words), " "+mark, " ")) {
			t.Add(mark + pair)
		}
	}
	for from, to := range identifiers(s) {
		t.spaced = appendJoined(t.spaced, mark, s[from:to])
	}
	// Folding joins L'Étranger into one word, but people also look for its parts.
	if strings.Contains(s, "'") || strings.Contains(s, "’") {
		t.spaced = appendWords(t.spaced, mark, apostrophes.Replace(s))
	}
}

// AddSlot adds the words of a record's fields.
func (t *Terms) AddSlot(slot *schema.Slot) {
	switch field := slot.Field; {
	case slot.IsEmpty():
		return
	case field.IsConfidential() || field.IsGenerated() || isStatus(slot):
		for inner := range slot.Walk() {
			t.HasSecret = t.HasSecret || inner.Field.IsConfidential() && !inner.IsEmpty()
		}
		return
	case slot.Target() != "":
		t.links = append(t.links, slot)
	case field.Kind == schema.Choice && slot.Node.Kind() != record.Null:
		t.AddText(slot.Display(nil))
		t.addValues(slot.Node)
	case field.IsLeaf():
		t.addValues(slot.Node)
	}
	for _, child := range slot.Children() {
		t.AddSlot(child)
	}
}

// isStatus reports whether a slot is a code in recordInfo, such as the visibility. Every record has those, so they find nothing.
func isStatus(slot *schema.Slot) bool {
	return slot.Field.Element && slot.Field.Kind == schema.Choice && slot.Parent != nil && slot.Parent.Field.Name == "recordInfo"
}

func (t *Terms) addValues(node *record.Node) {
	if node.Kind() == record.String || node.Kind() == record.Number {
		t.AddText(node.Text())
	}
	for _, child := range node.Children() {
		t.addValues(child)
	}
}

// Targets lists the ids that the added slots link to, each once.
func (t *Terms) Targets(leaveOut func(link *schema.Slot) bool) []string {
	var targets []string
	for _, link := range t.links {
		if !leaveOut(link) {
			targets = append(targets, link.Target())
		}
	}
	slices.Sort(targets)
	return slices.Compact(targets)
}
