// Package match tells which records are likely to describe the same thing. It needs no hints and no
// training: it goes by the field model, and by what is rare among the records that it is given. It does no I/O.
package match

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"kartotek/internal/record"
	"kartotek/internal/stdnum"
	"kartotek/schema"
)

// How much of a record is on its card. What comes later seldom changes the verdict.
const (
	maxTitleBytes = 300
	maxValueBytes = 160
	maxFacts      = 60
	maxVariants   = 12
)

// Card is what a record is compared by. The zero Card matches nothing.
type Card struct {
	// ID is for the caller to set, if the record is stored.
	ID string
	// Title is for people.
	Title string
	// Type is the name of the record's type, and Family what links and searches call it.
	Type, Family string

	// names are the title and its variants, folded.
	names []string
	facts []fact
	// values has the text of each fact, one after the other.
	values string
}

// fact is what a record has in one field, in all its repeats.
type fact struct {
	field *field
	// digest is the same for values that need no closer look.
	digest digest
	end    uint16
	kind   kind
	// isDated is set for a value that looks like a date, whatever its field is called.
	isDated bool
}

// IsZero reports whether there is nothing to compare the record by.
func (c Card) IsZero() bool { return len(c.names) == 0 && len(c.facts) == 0 }

func (c *Card) value(at int) string {
	if at == 0 {
		return c.values[:c.facts[0].end]
	}
	return c.values[c.facts[at-1].end:c.facts[at].end]
}

// CardOf gives the zero Card for a record in the trash. It is safe in parallel, and keeps no reference to the content.
func CardOf(t *schema.Type, content *record.Node, titles schema.Titles) Card {
	if content == nil || t.Status(content).Trashed {
		return Card{}
	}
	r := reader{titles: titles, title: t.Title(content), parent: t.ParentOf(content), entries: make([]entry, 0, 12)}
	members := t.Bind(content).Children()
	r.completeTitle(members)
	for _, member := range members {
		r.read(nil, member)
	}
	return r.card(t)
}

// CardOfName is for a record of which only a name is known.
func CardOfName(name string) Card {
	r := reader{title: name}
	return r.card(&schema.Type{})
}

type entry struct {
	fact
	value string
}

type reader struct {
	titles        schema.Titles
	title, parent string
	variants      []string
	entries       []entry
}

// completeTitle joins the parts of a name, and finds a title in a type that has none by the usual names.
func (r *reader) completeTitle(members []*schema.Slot) {
	var parts []string
	best, bestRank := "", 0
	for _, member := range members {
		if member.Field.Kind != schema.Text || isLeftOut(member) {
			continue
		}
		f, value := fieldOf(nil, member), member.Node.Text()
		if f.isNamePart && value != "" {
			parts = append(parts, value)
		}
		rank := either(member.Field.Preview.IsTitle, 3, f.titleRank)
		if rank > bestRank && (rank > 1 || !hasDigit(value) || strings.Contains(value, " ")) {
			best, bestRank = value, rank
		}
	}
	switch {
	case len(parts) > 0 && (r.title == "" || slices.Contains(parts, r.title)):
		r.title = strings.Join(parts, " ")
	case r.title == "":
		r.title = best
	}
}

func isLeftOut(slot *schema.Slot) bool {
	f := slot.Field
	return f.Control || f.IsGenerated() || f.IsConfidential() || f.Fixed != nil || slot.IsAttribute()
}

func (r *reader) read(parent *field, slot *schema.Slot) {
	if slot.IsEmpty() || isLeftOut(slot) {
		return
	}
	if slot.Field.Kind == schema.List {
		for position := range min(slot.Len(), maxFacts) {
			r.read(parent, slot.Repeat(position))
		}
		return
	}
	switch f := fieldOf(parent, slot); {
	case f.kind == ignoredKind:
	case f.isVariant:
		r.readVariant(slot)
	case slot.Field.Kind == schema.Group:
		for _, child := range slot.Children() {
			r.read(f, child)
		}
	default:
		r.readValue(f, slot)
	}
}

func (r *reader) readVariant(slot *schema.Slot) {
	var parts []string
	for _, leaf := range slot.Values() {
		if leaf.Field.Kind == schema.Text && !isLeftOut(leaf) {
			parts = append(parts, leaf.Node.Text())
		}
	}
	r.variants = append(r.variants, strings.FieldsFunc(strings.Join(parts, " "), func(r rune) bool { return r == ';' || r == '|' })...)
}

func (r *reader) readValue(f *field, slot *schema.Slot) {
	if target := slot.Target(); target != "" {
		r.readLink(f, target)
		return
	}
	value := strings.TrimSpace(slot.Node.Text())
	if value == "" || slot.Node.Kind() == record.Null {
		return
	}
	kind := f.kind
	if id, identifies := f.identifier(slot, value); identifies {
		kind, value = kindOfIdentifier(id, value)
	}
	if doi := doiIn(value); doi != "" && kind == standardKind {
		value = "DOI " + doi
	}
	value = strings.ToValidUTF8(value[:min(len(value), maxValueBytes)], "")
	found := fact{field: f, kind: kind, isDated: (kind == plainKind || kind == dateKind) && looksDated(value)}
	switch {
	case kind == standardKind || kind == codeKind || kind == keyKind:
		found.digest = digestOf(folded(value, maxValueBytes))
	case kind == dateKind || kind == partKind || found.isDated:
		found.digest = digestOf(value)
	case kind == plainKind && strings.Contains(r.title, value) && (len(value) > 3 || !hasDigit(value)):
		return // it has counted as the title
	default:
		value = folded(value, maxValueBytes)
		found.digest = digestOfWords(value)
	}
	r.add(found, value)
}

func (r *reader) readLink(f *field, target string) {
	found := fact{field: f, kind: either(target == r.parent, parentKind, f.kind), digest: digestOf(target)}
	value := ""
	if r.titles != nil && found.kind != parentKind && found.kind != fileKind {
		value = folded(r.titles(target), maxValueBytes)
	}
	if value == "" {
		value = "0" + strconv.FormatUint(uint64(found.digest), 36) // as a number, it is near no other word
	}
	r.add(found, value)
}

// add joins the repeats of a field, so that a list and a list in one cell are alike. Identifiers stay apart.
func (r *reader) add(found fact, value string) {
	at := slices.IndexFunc(r.entries, func(e entry) bool { return e.field.key == found.field.key && e.kind == found.kind })
	switch {
	case value == "":
	case at >= 0 && found.kind != standardKind && found.kind != codeKind:
		r.entries[at].digest += found.digest
		if len(r.entries[at].value) < maxValueBytes {
			r.entries[at].value += " " + value
		}
	case len(r.entries) < maxFacts:
		r.entries = append(r.entries, entry{found, value})
	}
}

func (r *reader) card(t *schema.Type) Card {
	c := Card{Title: strings.Clone(r.title), Type: t.Name, Family: t.LinkName(), facts: make([]fact, len(r.entries))}
	for _, name := range slices.Insert(r.variants[:min(len(r.variants), maxVariants)], 0, r.title) {
		if name = folded(name, maxTitleBytes); name != "" && !slices.Contains(c.names, name) {
			c.names = append(c.names, name)
		}
	}
	values := make([]byte, 0, 1024)
	for at, e := range r.entries {
		values = append(values, e.value...)
		e.end = uint16(len(values))
		c.facts[at] = e.fact
	}
	c.values = string(values)
	return c
}

// worldwide are the kinds of identifier that no catalogue makes up for itself. An ISSN is left out, since all of a journal's articles have it.
var worldwide = setOf("isbn orcid isni doi urn pmid isrn ismn viaf wikidata libris scopus ror handle hdl")

// kindOfIdentifier leads a worldwide one by its scheme.
func kindOfIdentifier(id schema.Identifier, value string) (kind, string) {
	scheme := strings.ToLower(id.Kind)
	switch {
	case !hasDigit(value):
		return keyKind, "" // "none", "n/a"
	case worldwide[scheme] || worldwide[strings.TrimSuffix(scheme, "id")] || doiIn(value) != "":
		return standardKind, strings.ToUpper(strings.ReplaceAll(scheme, " ", "")) + " " + id.Normal
	case scheme == "issn":
		return plainKind, id.Normal
	case id.Kind == schema.ShelfMark || strings.HasPrefix(scheme, "accession") || strings.HasPrefix(scheme, "inventory"):
		return codeKind, value
	}
	return either(hasLetter(value), codeKind, keyKind), value
}

// doiIn drops what may stand before a DOI, such as a resolver's address.
func doiIn(value string) string {
	at := strings.Index(value, "10.")
	if at < 0 || at > 0 && !strings.Contains(strings.ToLower(value[:at]), "doi") {
		return ""
	}
	registrant, _, hasSuffix := strings.Cut(value[at+len("10."):], "/")
	return either(hasSuffix && len(registrant) >= 4 && !hasLetter(registrant), strings.ToLower(value[at:]), "")
}

// looksDated reports whether a value starts with a likely year, and is short of a time stamp.
func looksDated(value string) bool {
	const longestDate = len("1802-07-24/1870-12-05")
	digits := len(value) - len(strings.TrimLeftFunc(value, isDigit))
	return digits == 4 && value >= "1400" && value < "2100" && len(value) <= longestDate && !hasLetter(value) && !strings.Contains(value, ":")
}

// Searches are words to find a record's twins by, the most exact first: its identifiers, its names, and parts of its title.
// exact counts those that are not parts.
func (c Card) Searches() (searches []string, exact int) {
	const maxNames, maxIdentifiers, stem = 3, 4, 4
	for at, f := range c.facts {
		if f.kind == standardKind && len(searches) < maxIdentifiers {
			searches = append(searches, spellingsOf(c.value(at))...)
		}
	}
	words := strings.FieldsFunc(c.Title[:min(len(c.Title), maxTitleBytes)], isNotOfWord)
	words = slices.DeleteFunc(words, func(word string) bool {
		return len(word) < 2 && len(c.names) > 0 && len(c.names[0]) > 2 || smallWords[strings.ToLower(word)]
	})
	if len(words) > 0 {
		searches = append(searches, strings.Join(words, " "))
	}
	searches = append(searches, c.names[min(len(c.names), 1):min(len(c.names), maxNames)]...)
	exact = len(searches)
	if half := len(words) / 2; half >= 2 {
		// A slip spoils only one half.
		return append(searches, strings.Join(words[:min(half, stem)], " "), strings.Join(words[max(half, len(words)-stem):], " ")), exact
	}
	var stems []string
	for _, word := range words {
		if letters := []rune(word); len(letters) >= stem-1 {
			stems = append(stems, string(letters[:min(len(letters), stem)]))
		}
	}
	if len(words) > 1 {
		// A stem may find too many in a large repository, and a whole word none after a slip.
		stems = slices.Concat(words, stems)
	}
	for _, search := range stems {
		if !slices.Contains(searches, search) {
			searches = append(searches, search)
		}
	}
	return searches, exact
}

func isNotOfWord(r rune) bool {
	return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) && r != '\''
}

func spellingsOf(identifier string) []string {
	scheme, value, _ := strings.Cut(identifier, " ")
	number, isNumber := stdnum.Scheme(scheme).Parse(value)
	switch {
	case !isNumber:
		return []string{value}
	case number.Scheme == stdnum.ISBN:
		return number.Equivalents()
	}
	return number.Spellings()[:1]
}
