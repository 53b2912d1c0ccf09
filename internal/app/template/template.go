// Package template makes patterns for new records: fixed values, counters, and fields to be asked for.
package template

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

const maxNameLength = 60

// Template is what a run of similar records starts from. Its methods leave it as it was.
type Template struct {
	Name, Type string
	// Content is a form's content. It has blank nodes where a field to be asked for
	// needs its place kept, as a repeat does; saving drops those that stay blank.
	Content *record.Node
	// Counters are the fields that count up. Content holds the next value of each.
	Counters []record.Path
	// Asked are the fields that were emptied to make the template, in the order of the form.
	Asked []record.Path
}

// New makes a template of a record or a form's content, which the paths refer to.
// What belongs to that one record is left out: its id, generated values, secrets, files and control data.
func New(name string, recordType *schema.Type, content *record.Node, counters, asked []record.Path) (Template, error) {
	name = strings.TrimSpace(name)
	if err := CheckName(name); err != nil {
		return Template{}, err
	}
	if content == nil {
		content = recordType.New()
	}
	source := recordType.Bind(content)
	d := draft{recordType.Creating(), recordType.Duplicate(withBlankSecrets(recordType, content))}
	counting, err := d.counterSlots(source, counters)
	if err != nil {
		return Template{}, err
	}
	asking, err := d.askedSlots(source, asked)
	if err != nil {
		return Template{}, err
	}
	for _, counter := range counting {
		if slices.ContainsFunc(asking, func(s *schema.Slot) bool { return contains(s, counter) }) {
			return Template{}, fmt.Errorf("%s cannot both count up and be emptied; choose one of the two", label(counter))
		}
	}
	d.empty(asking)
	paths := d.prune(d.pathsOf(slices.Concat(counting, asking)))
	for slot := range d.root().Walk() {
		if slot.Node.Kind() == record.Unfinished && !slot.IsEmpty() {
			return Template{}, fmt.Errorf("%s holds text that is not a value yet; correct it or empty it", label(slot))
		}
	}
	return Template{
		Name: name, Type: recordType.Name, Content: d.content,
		Counters: append([]record.Path(nil), paths[:len(counting)]...),
		Asked:    append([]record.Path(nil), paths[len(counting):]...),
	}, nil
}

// CheckName refuses a name that could not be shown or typed.
func CheckName(name string) error {
	switch {
	case !strings.ContainsFunc(name, func(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.P, unicode.S) }):
		return errors.New("a template needs a name; give it one, such as letters")
	case uniseg.GraphemeClusterCount(name) > maxNameLength:
		return fmt.Errorf("a template's name has at most %d characters; choose a shorter one", maxNameLength)
	case text.Visible(name) != name:
		return errors.New("a template's name cannot hold tabs, line breaks or control characters; leave them out")
	}
	return nil
}

// withBlankSecrets keeps an emptied secret from being saved as "" in every new record.
func withBlankSecrets(recordType *schema.Type, content *record.Node) *record.Node {
	return recordType.MapValues(recordType.WithoutSecrets(content), func(s *schema.Slot) *record.Node {
		if s.Field.IsConfidential() {
			return s.Node.Provisional()
		}
		return s.Node
	})
}

func label(slot *schema.Slot) string {
	if slot.Parent == nil {
		return "the whole record"
	}
	return `"` + text.Visible(slot.Label()) + `"`
}
