package crosswalk

import (
	"maps"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

var (
	agentNames = slices.Concat(synonyms[creator], synonyms[contributor], narrower[contributor],
		namesOf("agent personrole organisationrole othercontributor groupauthor supervisor"))
	organisationWords = text.Pattern(`(?i)organi[sz]ation|corporate|institution|^group`)
	personWords       = text.Pattern(`(?i)person|people`)
	placeWords        = text.Pattern(`(?i)place|geographic`)
	bornNames         = namesOf("born birth birthdate birthyear dateofbirth yearofbirth född födelseår")
	diedNames         = namesOf("died death deathdate deathyear dateofdeath yearofdeath död dödsår")
	additionNames     = namesOf("addition termsofaddress")
	wholeNameNames    = slices.Concat(headingNames, namesOf("fullname corporatename organisationname defaultname geographic"))
	// otherNameNames hold a record's variants, and what it is related to.
	otherNameNames = namesOf("variant alternative othername related address birthplace deathplace placeinformation")
)

func isAuthor(agent biblio.Agent) bool {
	return len(agent.Roles) == 0 || slices.ContainsFunc(agent.Roles, func(role string) bool { return role == biblio.Author || role == "cre" })
}

// agentField is a field for those who made a work.
type agentField struct {
	candidate
	// inner are its own fields, or itself if it has none.
	inner candidates
	// role is the one that its name implies, or "".
	role string
}

func agentFieldsOf(fields candidates) []agentField {
	var found []agentField
	for _, one := range fields.called(agentNames) {
		field := agentField{candidate: one, inner: candidates{one}}
		if !one.Field.IsLeaf() {
			field.inner = candidatesIn(one.Slot)
		}
		for _, word := range []string{one.name, one.label} {
			word = strings.TrimPrefix(word, "group")
			if code := biblio.RoleCode(strings.TrimSuffix(word, "s")); field.role == "" && biblio.RoleTerm(code) != code {
				field.role = code
			}
		}
		found = append(found, field)
	}
	return found
}

// takes reports whether the field is for the agent's sort: people, organisations, or either.
func (f agentField) takes(agent biblio.Agent) bool {
	words := []string{named(f.Slot).Name}
	for _, attr := range f.Field.Attrs {
		words = append(words, attr.Fixed.Text())
	}
	for _, link := range f.inner.ofKind(schema.Link).where(func(one candidate) bool { return one.Field.Required || len(f.inner.ofKind(schema.Link)) == 1 }) {
		words = slices.Concat(words, link.Field.Link.Types)
	}
	isForOrganisations := slices.ContainsFunc(words, organisationWords().MatchString)
	isForPeople := slices.ContainsFunc(words, personWords().MatchString) || len(f.inner.called(familyNames)) > 0
	return isForOrganisations == isForPeople || isForOrganisations == agent.IsOrganisation
}

func (f agentField) roles() candidates {
	return f.inner.where(func(one candidate) bool { return one.isCalled(roleNames) || one.name == "rolecollection" }).values(roleNames).notLinks()
}

// rank is lower for a better field, and -1 for one that would say something untrue.
func (f agentField) rank(agent biblio.Agent) int {
	isGeneral := f.role == "" || f.role == "cre" || f.role == "ctb"
	switch {
	case !f.takes(agent):
		return -1
	case slices.Contains(agent.Roles, f.role), isAuthor(agent) && (f.role == biblio.Author || f.role == "cre"):
		return 0
	case isGeneral && len(f.roles()) > 0:
		return 1
	case f.role == "" || f.role == "ctb":
		return 2
	case f.role == "cre":
		return 3
	}
	return -1
}

func (c *copier) placeAgents(d biblio.Description, fields candidates) {
	all := agentFieldsOf(fields)
	for i, agent := range d.Agents {
		fitting := slices.DeleteFunc(slices.Clone(all), func(f agentField) bool { return f.rank(agent) < 0 })
		if len(fitting) == 0 && len(all) > 0 && agent.IsOrganisation {
			c.refuse(c.at("agents", index(i)), "is an organisation, and "+all[0].Field.Label+" takes only people", false)
		}
		slices.SortStableFunc(fitting, func(a, b agentField) int { return a.rank(agent) - b.rank(agent) })
		for _, field := range fitting {
			content, written, placed := c.content, maps.Clone(c.written), maps.Clone(c.placed)
			if c.placeAgent(agent, index(i), field) && c.placeRoles(agent, index(i), field) {
				break
			}
			c.content, c.written, c.placed = content, written, placed
		}
	}
}

// agentValues are those of some parts of the agent at a position.
func (c *copier) agentValues(position string, parts ...string) []*schema.Slot {
	var found []*schema.Slot
	for _, part := range parts {
		found = append(found, c.at("agents", position, part)...)
	}
	return found
}

var nameParts = []string{"name", "family", "given", "addition"}

func (c *copier) placeAgent(agent biblio.Agent, position string, field agentField) bool {
	// The record that is linked to answers for the dates and identifiers.
	linked := parcelOf(c.agentValues(position, append(slices.Clip(nameParts), "born", "died", "identifiers")...), agent.Inverted()).ownedBy(position)
	linked.agent = &agent
	if links := field.inner.ofKind(schema.Link); len(links) > 0 {
		if _, fits := c.deliver(linked, links[:1]); fits || links[0].Field.Required {
			return fits
		}
	}
	wholes := field.inner.where(func(one candidate) bool { return field.Field.IsLeaf() || one.isCalled(valueNames) }).values(nil)
	if !c.placeName(agent, position, field.inner, wholes) {
		return false
	}
	if !field.Field.IsLeaf() {
		c.placeLife(agent, position, field.inner)
	}
	return true
}

func calledOrMarked(fields candidates, wanted names) candidates {
	return fields.where(func(one candidate) bool { return one.isCalled(wanted) || one.isMarked(wanted) }).values(nil).notLinks()
}

// placeName prefers the parts. A name that came whole is split only if the fields insist on a given name.
func (c *copier) placeName(agent biblio.Agent, position string, fields, wholes candidates) bool {
	part := func(text string, parts ...string) parcel {
		return parcelOf(c.agentValues(position, parts...), text).ownedBy(position)
	}
	families, givens := calledOrMarked(fields, familyNames), calledOrMarked(fields, givenNames)
	if agent.Family == "" || len(families) == 0 || len(givens) == 0 {
		if _, fits := c.deliver(part(agent.Inverted(), nameParts...), wholes.notLinks()); fits || len(families) == 0 || agent.IsOrganisation {
			return fits
		}
	}
	family, given := part(agent.Family+agent.Name, "family", "name"), part(agent.Given, "given")
	if at := strings.LastIndexByte(agent.Name, ' '); at > 0 && len(givens) > 0 && givens[0].Field.Required {
		family.spellings = []string{agent.Name[at+1:]}
		defer func() { _, _ = c.tryField(given, givens[0], agent.Name[:at]) }()
	}
	if _, fits := c.deliver(family, families); !fits {
		return false
	}
	c.deliver(given, givens)
	c.deliver(part(agent.Addition, "addition"), calledOrMarked(fields, additionNames))
	return true
}

// placeLife is for an agent's dates and identifiers.
func (c *copier) placeLife(agent biblio.Agent, position string, fields candidates) {
	for _, event := range []struct {
		part, year string
		names      names
	}{{"born", agent.Born, bornNames}, {"died", agent.Died, diedNames}} {
		dates := fields.where(func(one candidate) bool { return one.isCalled(event.names) || one.isMarked(event.names) })
		p := parcelOf(c.agentValues(position, event.part), event.year).ownedBy(position)
		c.deliver(p, slices.Concat(dates, dates.inside().called(yearNames)).notLinks())
	}
	for i, id := range agent.Identifiers {
		p := parcelOf(c.at("agents", position, "identifiers", index(i)), spellingsOf(id)...)
		if len(fields) > 0 && fields[0].Parent.Parent != nil {
			p.owner = position
		}
		c.placeIdentifier(id, p, fields)
	}
}

// placeRoles makes an author of one who has no role, if a role is required. It reports whether the field has what it needs.
func (c *copier) placeRoles(agent biblio.Agent, position string, field agentField) bool {
	roles, hasRole := field.roles(), false
	for i, code := range agent.Roles {
		from := c.at("agents", position, "roles", index(i))
		spellings := []string{biblio.RoleTerm(code), code, text.If(code == "cre", "author")}
		if len(roles) > 0 && roles[0].Field.Kind == schema.Choice {
			spellings = []string{code, spellings[0], spellings[2]}
		}
		_, fits := c.deliver(parcelOf(from, spellings...).ownedBy(position), roles)
		if hasRole = hasRole || fits; !fits && (code == field.role || code == biblio.Author && field.role == "cre") {
			c.placeAsRepeated(from, c.agentValues(position, nameParts...))
		}
	}
	if len(roles) == 0 || hasRole || !roles[0].Field.Required && named(roles[0].Slot).MinItems == 0 {
		return true
	}
	for _, code := range []string{text.If(isAuthor(agent), biblio.Author), text.If(isAuthor(agent), "author"), "oth", "ctb", "other", "contributor"} {
		if _, err := c.tryField(parcel{owner: position}, roles[0], code); code != "" && err == nil {
			return true
		}
	}
	return false
}

// NewAgent is the content of a new record of a person, an organisation or a place: as much as the type has fields for.
func NewAgent(t *schema.Type, agent biblio.Agent) *record.Node {
	c := newCopier(Described(biblio.Description{Agents: []biblio.Agent{agent}}), t, Options{})
	fields := candidatesBelow(c.target.Bind(nil), func(group candidate) bool {
		isOwn := !group.IsRepeat() || group.name == "authority" || group.name == "name"
		return isOwn && !group.isCalled(otherNameNames) && !group.isMarked(otherNameNames)
	})
	wholes := slices.Concat(calledOrMarked(fields, wholeNameNames).where(func(one candidate) bool { return !one.isMarked(familyNames) }), c.titleFields(fields))
	if len(calledOrMarked(fields, familyNames)) > 0 {
		wholes = nil
	}
	c.placeName(agent, "0", fields, wholes)
	c.placeLife(agent, "0", fields)
	return c.content
}
