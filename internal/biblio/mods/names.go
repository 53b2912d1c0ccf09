package mods

import (
	"cmp"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/biblio/internal/reading"
	"kartotek/internal/text"
)

// longDash stands between dates of life that have hyphens of their own.
const longDash = "–"

var (
	lifeInName = text.Pattern(`^(.+?)(?:, | \()(\d{3,4}-(?:\d{3,4})?)\)?$`)
	oneEnd     = text.Pattern(`^(b\.|born|d\.|died) (.+)$`)
	activity   = text.Pattern(`^(fl\.|active)|cent`)
	relator    = text.Pattern(`^[a-z]{3}$`)
)

func (r *reader) agent(name *element) (biblio.Agent, bool) {
	kind := name.attribute("type")
	a := biblio.Agent{IsOrganisation: kind == "corporate" || kind == "conference"}
	var whole, family, given, additions []string
	for _, part := range name.all("namePart") {
		switch part.attribute("type") {
		case "family":
			family = append(family, r.take(part))
		case "given":
			given = append(given, r.take(part))
		case "termsOfAddress":
			additions = append(additions, r.take(part))
		case "date":
			if a.Life() == "" {
				a.Born, a.Died = r.life(r.take(part))
				part.isTaken = a.Life() != ""
			}
		default:
			whole = append(whole, r.take(part))
		}
	}
	a.Name, a.Addition = reading.Join(". ", whole...), reading.Join(", ", additions...)
	a.Family, a.Given = reading.Join(" ", family...), reading.Join(" ", given...)
	if a.Inverted() == "" {
		a.Name = r.first(name.all("displayForm"))
	}
	if a.Inverted() == "" && !r.isOwn {
		return a, false
	}
	if !r.isOwn && !a.IsOrganisation && a.Family+a.Given == "" {
		r.splitName(&a)
	}
	a.Roles = r.roles(name)
	a.Identifiers = r.identifiers(name.all("nameIdentifier"))
	if uri := name.attribute("valueURI"); uri != "" {
		a.Identifiers = reading.Distinct(reading.Add(a.Identifiers, reading.Identifier("uri", uri)))
	}
	return a, true
}

// splitName takes "Korn, Hermann (1907-1946)" apart.
func (r *reader) splitName(a *biblio.Agent) {
	if parts := lifeInName().FindStringSubmatch(a.Name); parts != nil && a.Life() == "" {
		a.Name = parts[1]
		a.Born, a.Died = r.life(parts[2])
	}
	person := biblio.Person(a.Name)
	a.Name, a.Family, a.Given = person.Name, person.Family, person.Given
	a.Addition = reading.Join(", ", person.Addition, a.Addition)
}

func (r *reader) life(written string) (born, died string) {
	if activity().MatchString(written) && !r.isOwn {
		return "", ""
	}
	for _, dash := range []string{longDash, "-"} {
		if born, died, isSpan := strings.Cut(written, dash); isSpan {
			return strings.TrimSpace(born), strings.TrimSpace(died)
		}
	}
	switch end := oneEnd().FindStringSubmatch(written); {
	case end == nil:
		return "", ""
	case end[1][0] == 'b':
		return end[2], ""
	default:
		return "", end[2]
	}
}

func (r *reader) roles(name *element) []string {
	var roles []string
	for _, role := range name.all("role") {
		var codes, terms []string
		for _, term := range role.all("roleTerm") {
			if term.attribute("type") == "code" {
				codes = reading.Add(codes, r.take(term))
			} else {
				terms = reading.Add(terms, biblio.RoleCode(r.take(term)))
			}
		}
		if codes == nil {
			codes = terms
		}
		roles = append(roles, codes...)
	}
	if roles == nil && name.attribute("usage") == "primary" {
		return []string{biblio.Author}
	}
	return reading.Distinct(roles)
}

func nameElement(a biblio.Agent) *element {
	life := a.Life()
	if strings.Contains(a.Born+a.Died, "-") {
		life = a.Born + longDash + a.Died
	}
	children := []*element{
		leaf("namePart", a.Name),
		leaf("namePart", a.Family).with("type", "family"),
		leaf("namePart", a.Given).with("type", "given"),
		leaf("namePart", a.Addition).with("type", "termsOfAddress"),
		leaf("namePart", life).with("type", "date"),
	}
	for _, role := range a.Roles {
		isCode, term := relator().MatchString(role), biblio.RoleTerm(role)
		children = append(children, group("role",
			leaf("roleTerm", text.If(!isCode || term != role, term)).with("type", "text").with("authority", text.If(isCode, "marcrelator")),
			leaf("roleTerm", text.If(isCode, role)).with("type", "code").with("authority", "marcrelator")))
	}
	children = append(children, identifierElements("nameIdentifier", a.Identifiers)...)
	return group("name", children...).with("type", cmp.Or(text.If(a.IsOrganisation, "corporate"), "personal"))
}
