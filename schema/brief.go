package schema

import (
	"slices"
	"strings"

	"kartotek/internal/text"
)

// What to show of a record whose definition does not say.

// titleParts are the members that hold the words of a title that is a group.
var titleParts = slices.Concat([]string{"maintitle", "main", "titleproper"}, titleNames, []string{"value", "@value", "text"})

// asTitle is the main title of several, without its codes.
func (s *Slot) asTitle() string {
	switch {
	case s.IsEmpty() || s.Field.IsConfidential() || s.isCode():
		return ""
	case s.Field.Kind == List:
		repeats := s.Children()
		slices.SortStableFunc(repeats, func(a, b *Slot) int { return a.titleRank() - b.titleRank() })
		for _, repeat := range repeats {
			if title := repeat.asTitle(); title != "" {
				return title
			}
		}
	case s.Field.Kind == Group && s.Field.Header == nil:
		members := s.Children()
		for _, name := range titleParts {
			for _, member := range members {
				if plainName(member.Field.Name) != name {
					continue
				}
				if title := member.asTitle(); title != "" {
					return title
				}
			}
		}
	}
	return strings.TrimSpace(s.Brief(nil))
}

// mainKinds are what definitions call the kind of title that is the main one.
var mainKinds = []string{"title", "main", "maintitle", "primary", "preferred", "proper", "titleproper"}

// titleRank is least for the main one among a list's titles: one of no stated kind, or of the usual kind.
func (s *Slot) titleRank() int {
	for _, member := range s.Children() {
		field := member.Field
		switch {
		case member.IsEmpty() || !field.IsLeaf() || !namesKind(field.Name):
		case slices.Contains(mainKinds, plainName(member.Node.Text())), field.Default != nil && member.Holds(field.Default):
			return 0
		case len(field.Choices) > 1 && member.Holds(field.Choices[0].Value):
			return 1
		default:
			return 2
		}
	}
	return 0
}

func namesKind(name string) bool {
	name = plainName(name)
	return slices.ContainsFunc([]string{"type", "kind", "scheme"}, func(end string) bool { return strings.HasSuffix(name, end) })
}

// codeSpelling finds what marks a value as meant for programs: bf:Title, in_progress, bookChapter, swe.
var codeSpelling = text.Pattern(`^\S*[:_/]\S*$|^\S*[a-z][A-Z]\S*$|^[a-z]{2,3}(?:-[A-Za-z]+)?$`)

// isCode reports whether a slot holds a constant, a keyword of JSON Schema or JSON-LD, or a code that has no label.
func (s *Slot) isCode() bool {
	field := s.Field
	switch {
	case field.Element || field.Preview.Shown:
		return false
	case field.only() != nil, strings.HasPrefix(field.Name, "$"), slices.Contains([]string{"@context", "@type", "@language"}, field.Name):
		return true
	case !field.IsLeaf() || field.Kind == Link:
		return false
	}
	if option, isListed := field.option(s.Node); isListed && option.Label != s.Node.Text() {
		return false
	}
	isVocabulary := field.Kind == Choice || namesKind(field.Name) || plainName(field.Name) == "lang"
	return isVocabulary && codeSpelling().MatchString(s.Node.Text())
}

// Brief is Display for a list of records, which has no room for constants and codes.
func (s *Slot) Brief(titles Titles) string {
	switch {
	case s.isCode():
		return ""
	case s.Field.IsLeaf() || s.IsEmpty() || s.Field.Header != nil || s.Field.Preview.Shown:
		return s.Display(titles)
	}
	return s.summary(titles, (*Slot).Brief)
}
