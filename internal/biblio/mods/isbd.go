package mods

import (
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/biblio/marc"
)

// isFromMARC looks for the marks that conversions leave.
func isFromMARC(e *element) bool {
	return e.name == "recordOrigin" && strings.Contains(e.text, "MARC") ||
		e.attribute("encoding") == "marc" ||
		slices.Contains([]string{"marcorg", "marccountry", "marcform"}, e.attribute("authority")) ||
		slices.ContainsFunc(e.children, isFromMARC)
}

// imprint takes places or publishers. MARC's words for an unknown one are left for the other fields.
func (r *reader) imprint(elements []*element) []string {
	var names []string
	for _, e := range elements {
		name := r.take(e)
		if r.hasISBD {
			name, e.isTaken = marc.ImprintName(name)
		}
		if e.isTaken {
			names = reading.Add(names, name)
		}
	}
	return names
}

// codedIdentifiers reads "(DE-588)2007291-0 (DE-101)004672399", which is how a name's subfields 0 are converted.
func codedIdentifiers(written string) []biblio.Identifier {
	var found []biblio.Identifier
	for word := range strings.FieldsSeq(written) {
		id := marc.AuthorityIdentifier(word)
		if id.Value == "" || id.Scheme == biblio.URL {
			return nil
		}
		found = append(found, id)
	}
	return found
}
