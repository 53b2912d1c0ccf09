package crosswalk

import (
	"slices"

	"kartotek/internal/biblio"
	"kartotek/internal/stdnum"
	"kartotek/schema"
)

var (
	schemeNames          = namesOf("type scheme kind identifiertype propertyid typ")
	identifierValueNames = namesOf("identifier identifiervalue id")
	// prefixes tell an identifier's kind in a field that has no other way to.
	prefixes = map[biblio.Scheme]string{biblio.ISBN: "urn:isbn:", biblio.ISSN: "urn:issn:", biblio.DOI: "doi:", biblio.URL: ""}
)

// normal is equal for an ISBN-10 and its ISBN-13.
func normal(id biblio.Identifier) string {
	if number, isNumber := stdnum.Named(string(id.Scheme)).Parse(id.Value); isNumber {
		return string(id.Scheme) + number.Normal()
	}
	return string(id.Scheme) + id.Value
}

// spellingsOf has a standard number's other forms too, since a field may take only the ISBN-13.
func spellingsOf(id biblio.Identifier) []string {
	if number, isNumber := stdnum.Named(string(id.Scheme)).Parse(id.Value); isNumber {
		return append([]string{id.Value}, number.Equivalents()...)
	}
	return []string{id.Value}
}

// placeIdentifiers is for the list at a path of the description. The id that a record had at its source stays there.
func (c *copier) placeIdentifiers(identifiers []biblio.Identifier, fields candidates, path ...string) {
	from := func(position int) []*schema.Slot { return c.at(append(slices.Clip(path), index(position))...) }
	for i, id := range identifiers {
		if first := slices.IndexFunc(identifiers, func(other biblio.Identifier) bool { return normal(other) == normal(id) }); first < i {
			c.placeAsRepeated(from(i), from(first))
		}
		if id.Scheme != biblio.Local {
			c.placeIdentifier(id, parcelOf(from(i), spellingsOf(id)...), fields)
		}
	}
}

func (c *copier) placeIdentifier(id biblio.Identifier, p parcel, fields candidates) {
	scheme := bare(string(id.Scheme))
	own := names{scheme, scheme + "id", scheme + "number"}
	if id.Scheme == biblio.URL {
		own = append(own, "electroniclocator", "link")
	}
	c.deliver(p, fields.holding(own).notLinks())
	c.deliver(p, fields.where(func(one candidate) bool { return one.isCalled(synonyms[identifier]) && one.isMarked(own) }).values(identifierValueNames).notLinks())

	general := fields.called(synonyms[identifier]).unmarked().values(identifierValueNames).notLinks()
	for _, field := range general {
		kinds := field.beside().called(schemeNames).notLinks()
		prefix, hasPrefix := prefixes[id.Scheme]
		switch {
		case len(kinds) > 0 && !isAtTop(field):
			if kinds[0].Field.Kind == schema.Choice && optionFor(kinds[0].Slot, scheme, scheme) == nil {
				continue
			}
			if _, fits := c.deliver(p, candidates{field}); fits {
				_, _ = c.tryField(p, kinds[0], string(id.Scheme))
			}
		case len(field.Field.Attrs) > 0:
			qualified := p
			qualified.qualifiers, qualified.needsQualifier = []string{scheme}, true
			c.deliver(qualified, candidates{field})
		case hasPrefix:
			c.deliver(parcelOf(p.from, prefix+id.Value), candidates{field})
		}
	}
}
