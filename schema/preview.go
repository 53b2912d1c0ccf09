package schema

import (
	"slices"
	"strings"

	"kartotek/internal/record"
)

// titleNames are the members that serve as a title when the definition marks none.
var titleNames = []string{"title", "name", "label", "preflabel", "displayname", "titles"}

// Title is a record's heading, or "" if it has none.
func (t *Type) Title(content *record.Node) string {
	if t.Conventions != nil {
		return t.Conventions.Title(content)
	}
	root := t.Bind(content)
	named, best := "", len(titleNames)
	for slot := range root.Walk() {
		if slot.Field.Masked {
			continue
		}
		if slot.Field.Preview.IsTitle {
			if title := strings.TrimSpace(slot.Display(nil)); title != "" {
				return title
			}
		}
		if slot.Parent == root && slices.Contains(titleNames[:best], plainName(slot.Field.Name)) {
			if title := slot.asTitle(); title != "" {
				named, best = title, slices.Index(titleNames, plainName(slot.Field.Name))
			}
		}
	}
	return named
}

// plainName drops a prefix such as "dc:".
func plainName(name string) string {
	return strings.ToLower(name[strings.LastIndexByte(name, ':')+1:])
}

// maxGuessedPreviews is how many fields stand in when the definition marks none.
const maxGuessedPreviews = 3

// Previews lists the filled fields that tell a record from others with the same title.
func (t *Type) Previews(content *record.Node) []*Slot {
	var marked, guessed []*Slot
	hasHints, title := false, t.Title(content)
	for slot := range t.Bind(content).Walk() {
		field := slot.Field
		hasHints = hasHints || field.Preview.Shown && !field.Preview.IsTitle
		switch {
		case slot.IsEmpty() || field.Masked || field.Hidden || field.Preview.IsTitle:
		case field.Preview.Shown && (!field.Element || !repeatsTitle(slot, title)):
			marked = append(marked, slot)
		case len(guessed) < maxGuessedPreviews && makesPreview(slot) && !repeatsTitle(slot, title):
			guessed = append(guessed, slot)
		}
	}
	// Cora's list presentations often hold little but the title.
	if hasHints && t.Conventions == nil {
		return marked
	}
	return append(marked, guessed[:max(min(len(guessed), maxGuessedPreviews-len(marked)), 0)]...)
}

// makesPreview leaves out a Cora record's lone choices, whose "Yes" says nothing without its label.
func makesPreview(slot *Slot) bool {
	field := slot.Field
	return slot.Parent != nil && slot.Parent.Parent == nil &&
		!field.IsGenerated() && !field.Control && field.Fixed == nil && (!field.Element || field.Kind != Choice) && slot.Brief(nil) != ""
}

// repeatsTitle reports whether a field holds the start of the title.
func repeatsTitle(slot *Slot, title string) bool {
	start, _, _ := strings.Cut(strings.Replace(title, " : ", ", ", 1), ", ")
	return start != "" && strings.Contains(slot.Display(nil), start)
}

// Links lists the filled links of a record.
func (t *Type) Links(content *record.Node) []*Slot {
	if !t.MayHold(content, func(f *Field, node *record.Node) bool { return node != nil && f.Link != nil }) {
		return nil
	}
	var links []*Slot
	for slot := range t.Bind(content).Walk() {
		if slot.Target() != "" {
			links = append(links, slot)
		}
	}
	return links
}

// TitlePath is where a new record's name goes: its title field, or else its first text. It is nil if it has none.
func (t *Type) TitlePath() record.Path {
	var first record.Path
	root := t.Bind(nil)
	for _, entry := range t.Outline() {
		if field := entry.Field; field.Kind == Text && !field.Masked && (first == nil || field.Preview.IsTitle) {
			slot := root.Nearest(entry.Path.FirstRepeats())
			if slot.Locked() != "" || slot.IsHidden() {
				continue
			}
			first = entry.Path.FirstRepeats()
			if field.Preview.IsTitle {
				break
			}
		}
	}
	return first
}

// nameParts pairs the words by which definitions call a family name and a given name.
var nameParts = [][2]string{{"family", "given"}, {"last", "first"}, {"surname", "forename"}}

// WithTitle puts a name at the TitlePath. If that is a family name with a given name beside it, "Öberg, Sven" fills both.
func (t *Type) WithTitle(content *record.Node, name string) (*record.Node, error) {
	path := t.TitlePath()
	family, given, _ := strings.Cut(name, ",")
	family, given = strings.TrimSpace(family), strings.TrimSpace(given)
	givenPath := t.givenNamePath(path)
	if givenPath == nil || family == "" {
		return t.Assign(content, path, name)
	}
	content, err := t.Assign(content, path, family)
	if err != nil || given == "" {
		return content, err
	}
	return t.Assign(content, givenPath, given)
}

func (t *Type) givenNamePath(familyName record.Path) record.Path {
	family := strings.ToLower(familyName.String())
	for _, entry := range t.Outline() {
		path := entry.Path.FirstRepeats()
		for _, words := range nameParts {
			if entry.Field.Kind == Text && strings.Contains(family, words[0]) && strings.EqualFold(path.String(), strings.ReplaceAll(family, words[0], words[1])) {
				return path
			}
		}
	}
	return nil
}
