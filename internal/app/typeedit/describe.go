package typeedit

import (
	"slices"
	"strings"

	"kartotek/internal/text"
	"kartotek/schema"
)

// Holds says what the field takes: "link to Person".
func (f Field) Holds() string {
	switch {
	case f.Kind == Link && len(f.Targets) > 0:
		return "link to " + text.List(f.Targets, 3)
	case len(f.Values) > 0 && f.IsClosed:
		return "one of " + text.Count(len(f.Values), "value")
	case len(f.Values) > 0:
		return string(f.Kind) + ", with suggestions"
	}
	return string(f.Kind)
}

type trait struct {
	words string
	has   bool
}

func (f Field) traits() []trait {
	return []trait{
		{"the title", f.IsTitle},
		{"the parent", f.Role == schema.ParentRole},
		{"the reference code", f.Role == schema.CodeRole},
		{"required", f.Required},
		{"repeatable", f.Repeatable},
		{"unique", f.Unique},
		{"in lists", f.Shown && !f.IsTitle},
	}
}

// Traits lists what is ticked for the field.
func (f Field) Traits() (words []string) {
	for _, t := range f.traits() {
		if t.has {
			words = append(words, t.words)
		}
	}
	return words
}

// Describe has a line for each change from before to after.
func Describe(before, after Fields) []string { return describe("", before, after) }

func describe(prefix string, before, after Fields) (lines []string) {
	var order []int
	for _, f := range after {
		at := before.origin(f)
		if at < 0 {
			lines = append(lines, "add "+prefix+f.Name+": "+strings.Join(append([]string{f.Holds()}, f.Traits()...), ", "))
			lines = append(lines, describe(prefix+f.Name+"/", nil, f.Members)...)
			continue
		}
		order = append(order, at)
		lines = append(lines, f.changesFrom(before[at], prefix)...)
		lines = append(lines, describe(prefix+f.Name+"/", before[at].Members, f.Members)...)
	}
	for _, old := range before {
		if after.origin(old) < 0 {
			lines = append(lines, "remove "+prefix+old.Name)
		}
	}
	if !slices.IsSorted(order) {
		lines = append(lines, "reorder the fields"+text.If(prefix != "", " of "+strings.TrimSuffix(prefix, "/")))
	}
	return lines
}

func (f Field) changesFrom(old Field, prefix string) (lines []string) {
	note := func(isChanged bool, line string) {
		if isChanged {
			lines = append(lines, line)
		}
	}
	name := prefix + f.Name
	note(f.Name != old.Name, "rename "+prefix+old.Name+" to "+f.Name)
	note(f.Label != old.Label, "label "+name+` "`+f.Label+`"`)
	note(f.Kind != old.Kind || !slices.Equal(f.Targets, old.Targets), "let "+name+" hold: "+f.Holds())
	if !slices.Equal(f.Values, old.Values) || f.IsClosed != old.IsClosed {
		note(len(f.Values) == 0, "drop the list of values of "+name)
		note(len(f.Values) > 0 && f.IsClosed, "allow only these in "+name+": "+text.List(f.Values, 8))
		note(len(f.Values) > 0 && !f.IsClosed, "suggest these for "+name+": "+text.List(f.Values, 8))
	}
	had := old.traits()
	for i, t := range f.traits() {
		isByTitle := t.words == "in lists" && f.Shown == old.Shown
		note(t.has != had[i].has && !isByTitle, name+" is "+text.If(!t.has, "no longer ")+t.words)
	}
	note(f.Help != old.Help, "change the help of "+name)
	return lines
}
