package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
	"kartotek/schema"
)

var (
	// nameHolders are the groups of a person or an organisation that are still about them.
	nameHolders      = namesOf("authority name personinfo person")
	wholeNameParts   = slices.Concat(wholeNameNames, namesOf("creatorname contributorname namepart value text"))
	bodyNameParts    = namesOf("corporatename organisationname")
	subordinateParts = namesOf("subordinate suborganisationname")
	numerationParts  = namesOf("numeration number")
	lifeParts        = namesOf("dates lifedates levnadsår")
	roleFieldNames   = slices.Concat(roleNames, namesOf("rolecollection contributortype"))
)

// agents reads a name, a link, or a group with either and the roles.
func (r *describer) agents(slot *schema.Slot, found Element) {
	var agents []biblio.Agent
	if isLeaf(slot) {
		agents = append(agents, r.agentOf(slot))
	} else if inline := r.agentIn(slot, isBody(slot)); inline.Inverted() != "" {
		agents = append(agents, inline)
	} else {
		for _, leaf := range valuesIn(slot, found) {
			agents = append(agents, r.agentOf(leaf))
		}
	}
	for _, agent := range agents {
		if agent.Inverted() != "" {
			agent.Roles = r.roles(slot, found)
			r.Agents = append(r.Agents, agent)
		}
	}
}

func isBody(slot *schema.Slot) bool {
	stated, _ := slot.Node.Attr("type")
	return bodyNames.has(stated) || bodyNames.has(named(slot).Name)
}

// roles are those that are stated, or else the one that the field's name implies.
func (r *describer) roles(slot *schema.Slot, found Element) (roles []string) {
	addNew(&roles, biblio.RoleCode(r.takeAttribute(slot, roleFieldNames)))
	for _, inner := range instances(slot) {
		if !roleFieldNames.hasField(named(inner)) {
			continue
		}
		for _, leaf := range leaves(inner) {
			if label := r.take(leaf); label != "" && !leaf.IsAttribute() {
				addNew(&roles, cmp.Or(relator(plain(leaf)), relator(label), statedRole(leaf, label)))
			}
		}
	}
	if len(roles) > 0 {
		return roles
	}
	field := named(slot)
	implied := cmp.Or(relator(field.Name), relator(strings.TrimSuffix(bare(field.Name), "s")), relator(field.Label))
	if found == creator && (implied == "" || implied == "cre") {
		return []string{biblio.Author}
	}
	return []string{cmp.Or(implied, "ctb")}
}

// relator gives "" for a word that is not known as a role.
func relator(word string) string {
	code := biblio.RoleCode(word)
	return text.If(biblio.RoleTerm(code) != code, code)
}

// statedRole takes a stored value of three letters for a relator code.
func statedRole(leaf *schema.Slot, label string) string {
	if code := plain(leaf); len(code) == 3 || strings.EqualFold(code, label) {
		return code
	}
	return label
}

// agentOf reads a name, or the record that a link leads to.
func (r *describer) agentOf(leaf *schema.Slot) biblio.Agent {
	heading := r.take(leaf)
	target := r.source.follow(leaf)
	if heading == "" || target == nil {
		return agentOfText(heading, isBody(leaf))
	}
	isOrganisation := isBody(leaf) || bodyNames.has(target.Type.Name) || bodyNames.has(target.Type.LinkName())

	linked := &describer{source: NewSource(*target, r.source.resolve), carried: map[string]bool{}}
	agent := linked.agentIn(linked.source.root(), isOrganisation)
	if agent.Inverted() == "" {
		byTitle := agentOfText(heading, isOrganisation)
		byTitle.Born, byTitle.Died, byTitle.Identifiers = cmp.Or(agent.Born, byTitle.Born), cmp.Or(agent.Died, byTitle.Died), agent.Identifiers
		return byTitle
	}
	return agent
}

var (
	nameWithLife = text.Pattern(`^(.+?)(?:, *| +\()((?:ca\. )?\d{4}\??)[-–]((?:ca\. )?\d{4}\??)?[.)]?$`)
	lifeSpan     = text.Pattern(`^([^-–]*\d[^-–]*)?[-–]([^-–]*\d[^-–]*)?$`)
	monthAndDay  = text.Pattern(`(\d{4})(?:-[01]\d(?:-[0-3]\d)?)\b`)
)

func agentOfText(name string, isOrganisation bool) biblio.Agent {
	if isOrganisation {
		return biblio.Agent{IsOrganisation: true, Name: name}
	}
	parts := nameWithLife().FindStringSubmatch(name)
	if parts == nil {
		return biblio.Person(name)
	}
	agent := biblio.Person(parts[1])
	agent.Born, agent.Died = parts[2], parts[3]
	return agent
}

// agentIn reads the fields of a person or an organisation: a group, or a whole record.
func (r *describer) agentIn(group *schema.Slot, isOrganisation bool) biblio.Agent {
	fields := ownFields(group)
	part := func(wanted names) string { return r.namePart(fields, wanted) }
	var agent biblio.Agent
	if body := part(bodyNameParts); body != "" {
		agent = agentOfText(joinFilled(". ", body, part(subordinateParts)), true)
	} else if family, given := part(familyNames), part(givenNames); family != "" {
		agent = biblio.Agent{Family: family, Given: given}
	} else {
		agent = agentOfText(joinFilled(", ", part(wholeNameParts), given), isOrganisation)
	}
	if agent.Inverted() != "" {
		agent.Addition = joinFilled(", ", agent.Addition, part(numerationParts), part(additionNames))
	}
	r.life(&agent, fields)
	for _, slot := range fields {
		if aspectOf(named(slot)) == identifier {
			r.identifiers(&agent.Identifiers, slot)
		}
	}
	return agent
}

// ownFields leaves out other forms of the name, and links.
func ownFields(group *schema.Slot) (fields []*schema.Slot) {
	isEntered := map[string]bool{}
	for _, slot := range instances(group) {
		name := named(slot).Name
		stated, _ := slot.Node.Attr("type")
		switch {
		case targetOf(slot) != "", otherTitleKinds.has(stated):
		case isLeaf(slot) || !nameHolders.has(name):
			fields = append(fields, slot)
		case !isEntered[name]:
			isEntered[name] = true
			fields = append(fields, ownFields(slot)...)
		}
	}
	return fields
}

// namePart goes by a field's type, where it has one, and else by its name.
func (r *describer) namePart(fields []*schema.Slot, wanted names) string {
	for _, slot := range fields {
		stated, isStated := slot.Node.Attr("type")
		if isStated && !wanted.has(stated) || !isStated && !wanted.hasField(named(slot)) {
			continue
		}
		for _, leaf := range valuesIn(slot, creator) {
			// Alvin's familyName says whether the name is a family's.
			if leaf.Field.Kind != schema.Choice && plain(leaf) != "yes" && r.peek(leaf) != "" {
				return r.take(leaf)
			}
		}
	}
	return ""
}

func (r *describer) life(agent *biblio.Agent, fields []*schema.Slot) {
	year := func(slot *schema.Slot) string { return monthAndDay().ReplaceAllString(r.dateIn(slot).String(), "$1") }
	for _, slot := range fields {
		switch field := named(slot); {
		case bornNames.hasField(field):
			agent.Born = year(slot)
		case diedNames.hasField(field):
			agent.Died = year(slot)
		case lifeParts.hasField(field):
			if years := lifeSpan().FindStringSubmatch(r.peek(slot)); years != nil {
				r.take(slot)
				agent.Born, agent.Died = strings.TrimSpace(years[1]), strings.TrimSpace(years[2])
			}
		}
	}
}
