package schema

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/stdnum"
	"kartotek/internal/text"
)

// No definition marks its identifiers, so they are known by what they are called.

var nameWord = text.Pattern(`\p{Lu}+s\b|\p{Lu}{2,}\d*|\p{Lu}?\p{Ll}+\d*|\p{Lu}`)

// acronymEnd finds where a word follows an acronym, as in ISBNNumber.
var acronymEnd = text.Pattern(`(\p{Lu}{2})(\p{Lu}\p{Ll}{2})`)

// nameWords splits a name such as "dc:identifierISBN" into words in lower case.
func nameWords(name string) []string {
	words := nameWord().FindAllString(acronymEnd().ReplaceAllString(name, "$1 $2"), -1)
	for i, word := range words {
		words[i] = strings.ToLower(word)
	}
	return words
}

// name is the field's, or for a repeat that of its list.
func (s *Slot) name() string {
	if s.IsRepeat() {
		return s.Parent.name()
	}
	return s.Field.Name
}

func (s *Slot) isCalled(words []string) bool {
	return slices.ContainsFunc(nameWords(s.name()), func(word string) bool { return slices.Contains(words, word) })
}

// valueWords name the member that holds the value of a group such as {type, value}.
var valueWords = strings.Fields("value id identifier number code text content uri url")

// valueGroup is the group whose value the slot is, or nil.
func (s *Slot) valueGroup() *Slot {
	if s.Parent == nil || s.Parent.Field.Kind != Group || s.IsAttribute() || !s.isCalled(valueWords) || namesKind(s.Field.Name) {
		return nil
	}
	return s.Parent
}

// qualifiers are the attributes of a value, and the types that are chosen beside it.
func (s *Slot) qualifiers() []string {
	var found []string
	group := s.valueGroup()
	for _, slot := range []*Slot{s, group} {
		if slot != nil && slot.Field.Element {
			for _, attr := range slot.nodeOrBlank().Attrs() {
				found = append(found, attr.Value)
			}
		}
	}
	if group == nil {
		return found
	}
	for _, member := range group.members() {
		isType := namesKind(member.Field.Name) || member.isCalled([]string{"propertyid", "property"}) || member.Field.Kind == Choice && group.Parent != nil
		if isType && member.Field.IsLeaf() && !member.IsEmpty() {
			found = append(found, member.Node.Text())
		}
	}
	return found
}

// Scheme is the kind of standard number that a text holds: by its format, its qualifiers or its name.
func (s *Slot) Scheme() stdnum.Scheme {
	if s.Field.Kind != Text {
		return ""
	}
	names := append([]string{s.Field.Format}, s.qualifiers()...)
	names = append(names, s.name())
	if group := s.valueGroup(); group != nil && group.Parent != nil {
		names = append(names, group.name())
	}
	for _, name := range names {
		for _, word := range nameWords(name) {
			if scheme := stdnum.Named(word); scheme != "" {
				return scheme
			}
		}
	}
	return stdnum.Named(s.Field.Label)
}

// Identifier is a value that two records are not expected to share.
type Identifier struct {
	// Kind and Normal are equal for two spellings of one identifier.
	Kind, Normal string
	// Spellings are those to search for.
	Spellings []string
}

// Is reports whether two identifiers are the same.
func (i Identifier) Is(other Identifier) bool {
	return i.Kind == other.Kind && i.Normal == other.Normal
}

// ShelfMark is the Kind of a shelf mark, whatever its type calls it.
const ShelfMark = "shelf mark"

var (
	shelfMarkName  = text.Pattern(`(?:shelf(?:mark|locator)|call(?:number|no)|signum)s?$`)
	identifierName = text.Pattern(`^(?:accession|inventory)(?:number|no)s?$|^(?:doi|urn|barcode|pmid|isrn|ismn|viaf|wikidata|libris|scopus|ror|local)(?:id)?$`)
	// foreignWords name what is about something else than the record, such as its author or its series.
	foreignWords = strings.Fields(`related relation host parent series journal reference references citation citations subject subjects
		author authors creator creators contributor contributors editor editors agent publisher affiliation affiliations funder funding
		project rights former previous`)
	// voidWords name a number that is recorded because it is wrong.
	voidWords = strings.Fields("invalid incorrect cancelled canceled")
)

// Identifier gives the slot's value if that is the record's own shelf mark or identifier.
func (s *Slot) Identifier() (Identifier, bool) {
	value := strings.Join(strings.Fields(s.Node.Text()), " ")
	if s.Field.Kind != Text && s.Field.Kind != Number || value == "" || s.IsAttribute() || s.Field.IsConfidential() || s.IsGenerated() {
		return Identifier{}, false
	}
	found := Identifier{s.identifierKind(), strings.ToLower(norm.NFC.String(value)), []string{value}}
	if number, isNumber := s.number(); isNumber {
		found.Kind, found.Normal = string(number.Scheme), number.Normal()
		found.Spellings = append(found.Spellings, number.Equivalents()...)
	}
	return found, found.Kind != "" && !s.isForeign()
}

func (s *Slot) identifierKind() string {
	name := strings.Join(nameWords(s.name()[strings.LastIndexByte(s.name(), ':')+1:]), "")
	identifierWords := []string{"identifier", "identifiers"}
	group := s.valueGroup()
	switch {
	case shelfMarkName().MatchString(name):
		return ShelfMark
	case identifierName().MatchString(name):
		return name
	case namesKind(name):
	case s.isCalled(identifierWords), group != nil && group.Parent != nil && group.isCalled(identifierWords):
		return cmp.Or(strings.Join(s.qualifiers(), " "), name)
	}
	return ""
}

func (s *Slot) isForeign() bool {
	return s.Parent != nil && (s.Field.Control || s.isCalled(foreignWords) || s.isCalled(voidWords) || s.Parent.isForeign())
}
