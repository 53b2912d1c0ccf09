package schema

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Parse reads typed text as a value of the field. An error reads as a Problem's message.
func (f *Field) Parse(typed string) (*record.Node, error) {
	trimmed := strings.TrimSpace(typed)
	if f.Nullable && f.Kind != Text && trimmed == "null" {
		return record.NewNull(), nil
	}
	if f.Decode != nil && f.Kind != Raw {
		return f.Decode(typed)
	}
	switch f.Kind {
	case Text:
		return record.NewString(typed), nil
	case Number:
		return f.parseNumber(trimmed)
	case Boolean:
		return parseBoolean(trimmed)
	case Choice:
		return f.parseChoice(typed), nil
	case Link:
		return f.Link.Codec.Store(trimmed)
	}
	value, err := record.Parse(trimmed)
	if err == nil {
		return value, nil
	}
	if f.Kind == Any && strings.IndexAny(trimmed, `{["`) != 0 {
		return record.NewString(typed), nil
	}
	return nil, fmt.Errorf("is not valid JSON: %w", err)
}

// Parse is Field.Parse for what a person has typed or pasted here.
func (s *Slot) Parse(typed string) (*record.Node, error) {
	// Where a number may also be a text of some pattern, as a year may be "ca. 1888", what is typed tells which it is.
	if s.Field.Pattern != nil {
		if other := s.Taking(typed); other.Field.Kind != s.Field.Kind && other.Field.Pattern != nil {
			s = other
		}
	}
	return s.Field.Parse(s.Respelt(typed))
}

func (f *Field) parseNumber(typed string) (*record.Node, error) {
	number, ok := record.NewNumber(typed)
	_, okWithPoint := record.NewNumber(strings.Replace(typed, ",", ".", 1))
	_, okWithoutZeros := record.NewNumber(strings.TrimLeft(typed, "0+"))
	switch {
	case !ok && okWithoutZeros:
		return nil, errors.New("must be a number with no leading zero or plus sign")
	case !ok && f.Pattern != nil:
		return nil, fmt.Errorf("must be a %snumber, or %s", text.If(f.Integer, "whole "), f.wants(*f.Pattern))
	case f.Integer && (!ok || strings.ContainsAny(typed, ".eE")):
		return nil, errors.New("must be a whole number, such as " + f.exampleOr("12"))
	case !ok && okWithPoint:
		return nil, errors.New("must be a number with a decimal point, not a comma")
	case !ok:
		return nil, errors.New("must be a number, such as " + f.exampleOr("12 or 1.5"))
	}
	return number, nil
}

// exampleOr is the definition's own example of a number, if it has one.
func (f *Field) exampleOr(usual string) string {
	isNumber := func(example string) bool {
		_, ok := record.NewNumber(example)
		return ok && (!f.Integer || !strings.ContainsAny(example, ".eE"))
	}
	if examples := f.examples(Pattern{Matches: isNumber}); len(examples) > 0 {
		return examples[0]
	}
	return usual
}

func parseBoolean(typed string) (*record.Node, error) {
	switch strings.ToLower(typed) {
	case "true", "yes", "y", "1":
		return record.NewBool(true), nil
	case "false", "no", "n", "0":
		return record.NewBool(false), nil
	}
	return nil, errors.New("must be true or false")
}

// parseChoice takes a value or a label. Text that is neither stays text, for
// validation to object to.
func (f *Field) parseChoice(typed string) *record.Node {
	exactly := func(s string) string { return s }
	loosely := func(s string) string { return strings.ToLower(norm.NFC.String(strings.TrimSpace(s))) }
	for _, form := range []func(string) string{exactly, loosely} {
		for _, option := range f.Choices {
			if form(option.Value.Text()) == form(typed) {
				return option.Value
			}
		}
		for _, option := range f.Choices {
			if form(option.Label) == form(typed) {
				return option.Value
			}
		}
	}
	return record.NewString(typed)
}

// EditText is the slot's value as text that Parse reads back.
func (s *Slot) EditText() string {
	switch node := s.Node; {
	case node.IsBlank():
		return ""
	case node.Kind() == record.Unfinished:
		return node.Text()
	case s.Field.Kind == Link:
		return s.Target()
	case s.Field.Kind == Raw || node.IsContainer():
		return record.Prune(node).Indented()
	case node.Kind() == record.Null && s.Field.Kind != Any:
		return ""
	}
	return s.Node.Text()
}

// Target is the id that a Link points at, or "".
func (s *Slot) Target() string {
	if s.Field.Kind != Link || s.Node.IsBlank() || s.Node.Kind() == record.Null || s.Node.Kind() == record.Unfinished {
		return ""
	}
	return s.Field.Link.Codec.Target(s.Node)
}

// Titles gives the title of a linked record, or "" if it is not known. It may be nil.
type Titles func(id string) string

// Mask stands in for a value that must not be shown.
const Mask = "••••••••"

// Display is the slot's value for people: labels for codes, titles for links,
// and a summary of a group or list. It may hold control characters.
func (s *Slot) Display(titles Titles) string {
	switch field, node := s.Field, s.Node; {
	case s.IsEmpty():
		return ""
	case node.Kind() == record.Null:
		return "null"
	case field.Header != nil && node != nil && field.Header(s) != "":
		return field.Header(s)
	case !field.IsLeaf():
		return s.summary(titles, (*Slot).Display)
	case field.Masked && node.Text() != "":
		return Mask
	case s.Target() != "":
		if titles != nil && titles(s.Target()) != "" {
			return titles(s.Target())
		}
		return s.Target()
	case field.Kind == Raw && node.Kind() != record.Unfinished || node.IsContainer() && field.Kind != Choice:
		return node.Compact()
	case field.Kind == Boolean && node.Kind() == record.Bool:
		if node.IsTrue() {
			return "yes"
		}
		return "no"
	}
	if option, listed := s.Field.option(s.Node); listed && s.Field.Kind == Choice {
		return option.Label
	}
	return s.Node.Text()
}

// summaryLength is more than a line can show; it keeps summaries of long lists cheap.
const summaryLength = 300

func (s *Slot) summary(titles Titles, show func(*Slot, Titles) string) string {
	separator := " · "
	if s.Field.Kind == List {
		separator = "; "
	}
	var parts []string
	length := 0
	for _, child := range s.Children() {
		if length > summaryLength {
			parts = append(parts, "…")
			break
		}
		if child.Field.Hidden || child.Field.Fixed != nil || child.IsAttribute() {
			continue
		}
		shown := show(child, titles)
		if (child.Field.Kind == Boolean || child.Field.Kind == Number) && shown != "" && !child.IsRepeat() {
			shown = child.Field.Label + ": " + shown
		}
		if shown != "" {
			parts, length = append(parts, text.Shorten(shown, summaryLength)), length+len(shown)
		}
	}
	return strings.Join(parts, separator)
}

// Label names the slot within the whole record, as in "Creators 2 › Role".
func (s *Slot) Label() string {
	switch {
	case s.Parent == nil:
		return s.Field.Label
	case s.role == asRepeat && s.Position < s.Parent.Field.Tuple && s.Field.Label != s.Parent.Field.Label:
	case s.role == asRepeat:
		return strings.TrimSpace(fmt.Sprintf("%s %d", s.Parent.Label(), s.Position+1))
	case s.Parent.Parent == nil:
		return s.Field.Label
	}
	return s.Parent.Label() + " › " + s.Field.Label
}

// PrefixedLink stores a link as the target's id, less a prefix that all targets share.
type PrefixedLink struct{ Prefix string }

// Target implements LinkCodec.
func (l PrefixedLink) Target(stored *record.Node) string {
	if stored.Text() == "" {
		return ""
	}
	return l.Prefix + stored.Text()
}

// Store implements LinkCodec.
func (l PrefixedLink) Store(id string) (*record.Node, error) {
	if id == "" {
		return nil, errors.New("needs the id of a record; to have no link, remove the field")
	}
	return record.NewString(strings.TrimPrefix(id, l.Prefix)), nil
}
