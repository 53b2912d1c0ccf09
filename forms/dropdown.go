package forms

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/internal/record"
	"kartotek/schema"
)

const dropdownHeight = 8

// dropdown is the list under a vocabulary or a link. Under a text field it only
// suggests: the typed text stands unless the user moves into the list.
type dropdown struct {
	picker *Picker[*record.Node]
	link   *schema.LinkRule
	// takesName is set when the query is the name of an entry, not a filter.
	takesName bool
}

func (f *Form) hasDropdown() bool {
	slot := f.Focused()
	return f.rows[f.focus].kind == valueRow && (slot.Field.Kind == schema.Link || len(slot.Options()) > 0)
}

func (f *Form) openDropdown() {
	slot := f.Focused()
	options := slot.Options()
	items := make([]Item[*record.Node], len(options))
	for i, option := range options {
		items[i] = Item[*record.Node]{Label: option.Label, Value: option.Value}
		if slot.Field.IsSet {
			items[i].Mark = map[bool]string{true: "[x] ", false: "[ ] "}[slot.Has(option.Value)]
		}
		if !strings.EqualFold(option.Value.Text(), option.Label) && !option.Value.IsContainer() {
			items[i].Detail = option.Value.Text()
		}
	}
	picker := NewPicker(items)
	picker.SelectWhere(func(value *record.Node) bool { return f.typing == nil && slot.Holds(value) })
	f.dropdown = &dropdown{picker: picker}
	if slot.Field.Kind == schema.Link {
		picker.External, picker.Empty, f.dropdown.link = true, "Searching…", slot.Field.Link
	}
}

func (f *Form) keyInDropdown(key tea.KeyMsg) {
	f.dropdown.picker.Key(key)
	if f.dropdown.takesName {
		f.offerName()
	}
}

// enterInDropdown takes the selected entry. In a set the list stays open for the next, and enter on nothing goes on.
func (f *Form) enterInDropdown() {
	item, selected := f.dropdown.picker.Selected()
	wasFiltered, isNaming := f.dropdown.picker.Query.Text() != "", f.dropdown.takesName
	switch {
	case selected && f.Focused().Field.IsSet:
		f.store(item.Value)
		f.openDropdown()
		if !wasFiltered {
			f.dropdown.picker.SelectWhere(func(value *record.Node) bool { return value == item.Value })
		}
	case f.acceptSelection() && (!isNaming || !selected):
		f.advance()
	}
}

// suggest shows the suggestions that match what has been typed.
func (f *Form) suggest() {
	f.dropdown = nil
	if !f.hasDropdown() || f.typing.buffer.Text() == "" {
		return
	}
	f.openDropdown()
	picker := f.dropdown.picker
	picker.Query = NewBuffer(f.typing.buffer.Text())
	picker.filter()
	picker.selected = -1
	if picker.Len() == 0 {
		f.dropdown = nil
	}
}

// acceptSelection stores the selected entry, if there is one. It reports false
// when the list must stay open, because what was typed matches nothing.
func (f *Form) acceptSelection() bool {
	if f.dropdown == nil {
		return true
	}
	item, selected := f.dropdown.picker.Selected()
	switch {
	case selected && f.dropdown.takesName:
		f.acceptName(item.Value.Text())
	case selected && f.Focused().Field.IsSet && (f.dropdown.picker.Query.Text() == "" || f.Focused().Has(item.Value)):
		// Leaving a set ticks what was typed for, and never unticks.
	case selected:
		if f.dropdown.link != nil && f.Linked != nil {
			f.Linked(f.dropdown.link.Codec.Target(item.Value))
		}
		f.store(item.Value)
	}
	return selected || f.typing != nil || f.dropdown.picker.Query.Text() == ""
}

// IsChoosing reports whether a list of choices is open.
func (f *Form) IsChoosing() bool { return f.dropdown != nil }

// FinishChoice takes the selected entry, and reports false if the list has to stay open.
func (f *Form) FinishChoice() bool {
	finished := f.acceptSelection()
	if finished {
		f.dropdown = nil
	}
	return finished
}

// CloseDropdown leaves the field as it is.
func (f *Form) CloseDropdown() {
	f.dropdown = nil
	if f.typing == nil {
		f.startTyping()
	}
}

// LinkSearch is the search that an open link picker wants answered through Offer.
type LinkSearch struct {
	Rule *schema.LinkRule
	Text string
}

// LinkSearch gives the zero value when no link picker is open.
func (f *Form) LinkSearch() LinkSearch {
	if f.dropdown == nil || f.dropdown.link == nil {
		return LinkSearch{}
	}
	return LinkSearch{f.dropdown.link, f.dropdown.picker.Query.Text()}
}

// Offer answers a LinkSearch with records by id, and with what to say if there
// are none. An answer to any other search than the current one is dropped.
func (f *Form) Offer(search LinkSearch, candidates []Item[string], ifNone string) {
	if search.Rule == nil || search != f.LinkSearch() {
		return
	}
	var items []Item[*record.Node]
	for _, candidate := range candidates {
		if stored, err := search.Rule.Codec.Store(candidate.Value); err == nil {
			items = append(items, Item[*record.Node]{Label: candidate.Label, Detail: candidate.Detail, Value: stored})
		}
	}
	picker := f.dropdown.picker
	picker.Empty = ifNone
	picker.SetItems(items)
	if search.Text == "" {
		current := f.Focused().Target()
		picker.SelectWhere(func(stored *record.Node) bool { return search.Rule.Codec.Target(stored) == current })
	}
}

// Candidate is the id of the record that is selected in a link picker, or "".
func (f *Form) Candidate() string {
	if f.dropdown == nil || f.dropdown.link == nil {
		return ""
	}
	item, _ := f.dropdown.picker.Selected()
	return f.dropdown.link.Codec.Target(item.Value)
}

// LinkTo points the focused link at a record, and goes on to the next field.
func (f *Form) LinkTo(id string) {
	if stored, err := f.Focused().Field.Link.Codec.Store(id); err == nil {
		f.store(stored)
		f.advance()
	}
}
