package schema

import (
	"fmt"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"kartotek/internal/record"
	"kartotek/internal/stdnum"
	"kartotek/internal/text"
)

// number reads the slot's value, if it is a standard number.
func (s *Slot) number() (stdnum.Number, bool) {
	if !stdnum.MayBe(s.Node.Text()) {
		return stdnum.Number{}, false
	}
	return s.Scheme().Parse(s.Node.Text())
}

// accepts reports whether a text has the field's pattern, format and length.
func (f *Field) accepts(value string) bool {
	return (f.Pattern == nil || f.Pattern.Matches(value)) && (f.Fits == nil || f.Fits(value)) &&
		(f.MaxLength == 0 || utf8.RuneCountInString(value) <= f.MaxLength)
}

// Respelt is a typed standard number in a spelling that the field accepts. Other text, and the stored value, come back as they are.
func (s *Slot) Respelt(typed string) string {
	if !stdnum.MayBe(typed) || typed == s.Node.Text() || s.Field.accepts(typed) {
		return typed
	}
	if number, isNumber := s.Scheme().Parse(typed); isNumber {
		spellings := number.Spellings()
		if at := slices.IndexFunc(spellings, s.Field.accepts); at >= 0 {
			return spellings[at]
		}
	}
	return typed
}

// numberWarnings finds the standard numbers that cannot be right, apart from those that have a problem already.
func numberWarnings(root *Slot, known []Problem) []Problem {
	isCandidate := func(node *record.Node) bool { return node.Kind() == record.String && stdnum.MayBe(node.Text()) }
	var warnings []Problem
	for _, path := range pathsTo(root.Node, isCandidate, nil) {
		slot := root.Nearest(path)
		number, isNumber := slot.number()
		if !isNumber || number.IsValid() || slot.IsGenerated() || slot.isVoid() {
			continue
		}
		if !slices.ContainsFunc(known, func(p Problem) bool { return slices.Equal(p.Path, path) }) {
			warnings = append(warnings, Problem{Path: path, Message: numberFault(number), Severity: Warning})
		}
	}
	return warnings
}

// dateWarnings finds the days that no month has, such as 1888-02-30, in fields whose examples are dates. A pattern cannot tell.
func dateWarnings(root *Slot, known []Problem) (warnings []Problem) {
	isImpossible := func(node *record.Node) bool {
		if node.Kind() != record.String || len(node.Text()) != len(time.DateOnly) || !isoDay().MatchString(node.Text()) {
			return false
		}
		_, err := time.Parse(time.DateOnly, node.Text())
		return err != nil
	}
	for _, path := range pathsTo(root.Node, isImpossible, nil) {
		isKnown := slices.ContainsFunc(known, func(p Problem) bool { return slices.Equal(p.Path, path) })
		if !isKnown && slices.ContainsFunc(root.Nearest(path).Field.Examples, isoDay().MatchString) {
			warnings = append(warnings, Problem{Path: path, Message: "is a day that the calendar lacks", Severity: Warning})
		}
	}
	return warnings
}

var isoDay = text.Pattern(`^\d{4}-\d\d-\d\d$`)

// isVoid reports whether a number is recorded as a wrong one, as in DiVA's invalidIsbn and MODS's invalid="yes".
func (s *Slot) isVoid() bool {
	invalid, _ := s.Node.Attr("invalid")
	return s.isCalled(voidWords) || invalid == "yes"
}

func numberFault(number stdnum.Number) string {
	if number.IsComplete() {
		return "has the wrong check digit; look for a typing mistake"
	}
	var lengths []string
	for _, length := range number.Scheme.Lengths() {
		lengths = append(lengths, strconv.Itoa(length))
	}
	return fmt.Sprintf("has %d digits, but an %s has %s", len(number.Compact()), number.Scheme, text.Either(lengths))
}
