package schema

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/text"
)

// knownBy is what names a repeat, in a form that is the same for two spellings of one name; or "" if nothing does.
// That is its values up to its first text or link, and its own fields that are called names, numbers or the like.
func (s *Slot) knownBy() string {
	switch {
	case s.Field.Undefined && s.Node.RepeatID() != "":
		return ""
	case !s.IsRepeat():
		return s.key
	}
	var parts []string
	var first *Slot
	for below := range s.Walk() {
		value := below.asName()
		switch {
		case value == "":
			continue
		case first == nil && below.Field.Kind != Number:
			first = below
		case first != nil && !below.isNamesakeOf(first) && (below.holder() != s || !isNaming(below.Field.Name)):
			continue
		}
		parts = append(parts, below.Field.Name, value)
	}
	if len(parts) == 0 {
		return ""
	}
	return s.Parent.key + "\x00" + strings.Join(parts, "\x00")
}

// isNamesakeOf holds for the parts of a Cora name, which are elements with one name.
func (s *Slot) isNamesakeOf(other *Slot) bool {
	return s.Field.Element && s.Field.Name == other.Field.Name && s.holder() == other.holder()
}

// asName gives "" for a slot that cannot name anything.
func (s *Slot) asName() string {
	switch {
	case s.IsAttribute() || s.Field.IsConfidential() || s.Field.IsGenerated() || s.Field.Fixed != nil:
		return ""
	case s.Target() != "":
		return s.Target()
	case s.Field.Kind == Number:
		return s.Node.Text()
	case s.Field.Kind == Text, s.IsRepeat():
		return cmp.Or(plainSpelling(s.Node.Text()), s.Node.Text())
	}
	return ""
}

// namingEnds are the ends of what definitions call the fields that name a thing.
var namingEnds = []string{"name", "title", "label", "family", "given", "id", "identifier", "number", "code", "value"}

func isNaming(field string) bool {
	field = plainName(field)
	return slices.ContainsFunc(namingEnds, func(end string) bool { return strings.HasSuffix(field, end) })
}

// plainSpelling drops case, accents, spacing and punctuation, but keeps two numbers apart: 1.2 is not 12.
func plainSpelling(name string) string {
	var plain strings.Builder
	afterDigit, isParted := false, false
	for _, r := range text.Fold(name) {
		if unicode.IsSpace(r) || unicode.IsPunct(r) {
			isParted = true
			continue
		}
		if afterDigit && isParted && unicode.IsDigit(r) {
			plain.WriteByte(' ')
		}
		plain.WriteRune(r)
		afterDigit, isParted = unicode.IsDigit(r), false
	}
	return plain.String()
}

// shortWord is the length up to which another letter makes another word.
const shortWord = 3

// maxRespelt is how many words of a repeat may be spelt otherwise. The search for each takes a pass over them all.
const maxRespelt = 100

// isReplaced reports whether a repeat was edited into another thing: it has lost a link, or its first text was changed by more than a correction.
func isReplaced(old, new *Slot) bool {
	if !old.IsRepeat() || !new.IsRepeat() {
		return false
	}
	oldLinks, oldName := old.identity()
	newLinks, newName := new.identity()
	slices.Sort(newLinks)
	if slices.ContainsFunc(oldLinks, func(link string) bool { _, isKept := slices.BinarySearch(newLinks, link); return !isKept }) {
		return true
	}
	if plainSpelling(oldName) == plainSpelling(newName) {
		return false
	}
	newWords := text.Words(newName)
	slices.Sort(newWords)
	respelt := 0
	return slices.ContainsFunc(text.Words(oldName), func(word string) bool {
		if at, _ := slices.BinarySearch(newWords, word); at < len(newWords) && strings.HasPrefix(newWords[at], word) {
			return false
		}
		respelt++
		return respelt > maxRespelt || len(word) <= shortWord || !slices.ContainsFunc(newWords, func(other string) bool { return text.IsNear(word, other) })
	})
}

// identity takes the first text with its namesakes, since a name may come in parts.
func (s *Slot) identity() (links []string, name string) {
	var first *Slot
	var parts []string
	for below := range s.Walk() {
		switch {
		case below.Target() != "":
			links = append(links, below.Target())
		case below.Field.Kind != Text || below.IsAttribute() || below.Node.Text() == "":
		case first == nil && len(links) == 0, first != nil && below.Parent == first.Parent && below.Field.Name == first.Field.Name:
			first, parts = cmp.Or(first, below), append(parts, below.Node.Text())
		}
	}
	return links, strings.Join(parts, " ")
}
