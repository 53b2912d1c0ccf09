package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

const (
	alvinRecord = "alvin-record"
	urnResolver = "http://urn.kb.se/resolve?urn="
	manuscript  = " (manuscript)"
)

func isAlvinRecord(t *schema.Type, content *record.Node) bool {
	return t.Family.Name == alvinRecord || content.Member(recordInfo, "type", "linkedRecordId").Text() == alvinRecord
}

// all finds the elements at a path of selectors, in the record's order.
func all(from *schema.Slot, path string) []*schema.Slot {
	if from == nil {
		return nil
	}
	step, rest, goesOn := strings.Cut(path, "/")
	selector, order := record.ParseSelector(step), from.Node.Children()
	found := slices.DeleteFunc(instances(from), func(slot *schema.Slot) bool { return !selector.Matches(slot.Node) })
	slices.SortStableFunc(found, func(a, b *schema.Slot) int { return slices.Index(order, a.Node) - slices.Index(order, b.Node) })
	if !goesOn {
		return found
	}
	var below []*schema.Slot
	for _, slot := range found {
		below = append(below, all(slot, rest)...)
	}
	return below
}

func first(from *schema.Slot, path string) *schema.Slot {
	if found := all(from, path); len(found) > 0 {
		return found[0]
	}
	return nil
}

func plain(slot *schema.Slot) string {
	if slot == nil {
		return ""
	}
	return slot.Node.Text()
}

// phrase is a statement in the making.
type phrase struct {
	Statement
	source *Source
}

// with adds a text that stands for a value, if the value is there.
func (p phrase) with(before string, slot *schema.Slot, text string) phrase {
	if slot != nil && text != "" {
		p.Text, p.from = p.Text+before+text, append(slices.Clip(p.from), slot)
	}
	return p
}

func (p phrase) text(before string, slot *schema.Slot) phrase {
	return p.with(before, slot, plain(slot))
}

func (p phrase) coded(before string, slot *schema.Slot) phrase {
	if slot == nil {
		return p
	}
	return p.with(before, slot, p.source.textOf(slot))
}

func (p phrase) linked(link *schema.Slot, name func(*schema.Slot) string) phrase {
	if target := p.source.follow(link); target != nil {
		return p.with("", link, name(target.root()))
	}
	return p
}

// alvinStatements follows Alvin's own stylesheet, which gives an element for each match, even an empty one.
func (s *Source) alvinStatements() []Statement {
	var statements []Statement
	root := s.root()
	each := func(element Element, matches []*schema.Slot, word func(phrase, *schema.Slot) phrase) {
		for _, match := range matches {
			statements = append(statements, word(phrase{Statement{Element: element}, s}, match).Statement)
		}
	}
	asText := func(p phrase, slot *schema.Slot) phrase { return p.text("", slot) }
	asLabel := func(p phrase, slot *schema.Slot) phrase { return p.coded("", slot) }
	asName := func(p phrase, slot *schema.Slot) phrase {
		return p.linked(first(slot, "person"), personName).linked(first(slot, "organisation"), organisationName)
	}
	agents := slices.Concat(all(root, "agent[type=person]"), all(root, "agent[type=organisation]"))
	isAuthor := func(agent *schema.Slot) bool {
		return slices.ContainsFunc(all(agent, "role"), func(role *schema.Slot) bool { return plain(role) == "aut" })
	}

	each(title, all(root, "title"), func(p phrase, slot *schema.Slot) phrase {
		return p.text("", first(slot, "mainTitle")).text(" : ", first(slot, "subtitle"))
	})
	each(creator, slices.DeleteFunc(slices.Clone(agents), func(agent *schema.Slot) bool { return !isAuthor(agent) }), asName)
	each(subject, all(root, "genreForm"), asLabel)
	each(subject, slices.Concat(all(root, "subject[type=person]"), all(root, "subject[type=organisation]")), asName)
	for _, heading := range all(root, "subject") {
		if _, isAuthority := heading.Node.Attr("type"); !isAuthority {
			each(subject, slices.Concat(all(heading, "topic"), all(heading, "genreForm"), all(heading, "temporal"), all(heading, "occupation")), asText)
			each(coverage, all(heading, "geographicCoverage"), asText)
		}
	}
	each(coverage, all(root, "subject[type=place]"), func(p phrase, slot *schema.Slot) phrase { return p.linked(first(slot, "place"), placeName) })
	each(description, all(root, "summary"), asText)
	each(publisher, all(root, "publication"), allText)
	each(contributor, slices.DeleteFunc(agents, isAuthor), asName)
	each(date, all(root, "originDate"), originDate)
	each(kind, all(root, "typeOfResource"), func(p phrase, slot *schema.Slot) phrase {
		methods := all(root, "productionMethod")
		if at := slices.IndexFunc(methods, func(method *schema.Slot) bool { return plain(method) == "manuscript" }); at >= 0 {
			return p.coded("", slot).with("", methods[at], manuscript)
		}
		return p.coded("", slot)
	})
	each(identifier, all(root, recordInfo), func(p phrase, slot *schema.Slot) phrase {
		p.Text = urnResolver
		if first(slot, "urn") == nil {
			s.warn("the record has no URN, so its permanent link is incomplete")
		}
		return p.text("", first(slot, "urn"))
	})
	each(identifier, all(root, "physicalLocation"), func(p phrase, slot *schema.Slot) phrase {
		p = p.linked(first(slot, "heldBy/location"), locationName)
		if first(slot, "subcollection") != nil {
			p.Text += ", " // even for another institution's subcollection, which is not named
		}
		return p.coded("", first(slot, "subcollection/uu")).text(", ", first(slot, "sublocation")).text(", ", first(slot, "shelfMark"))
	})
	each(language, all(root, "language"), asLabel)
	each(format, all(root, "extent"), extent)
	each(format, all(root, "dimensions"), dimensions)
	each(format, all(root, "fileSection"), func(p phrase, slot *schema.Slot) phrase {
		p.Text = "Digital, "
		return p.coded("", first(slot, "digitalOrigin"))
	})
	each(rights, all(root, "fileSection"), func(p phrase, slot *schema.Slot) phrase { return p.coded("", first(slot, "rights")) })
	return statements
}

func allText(p phrase, slot *schema.Slot) phrase {
	for _, leaf := range leaves(slot) {
		if !leaf.IsAttribute() {
			p = p.text("", leaf)
		}
	}
	return p
}

func originDate(p phrase, slot *schema.Slot) phrase {
	if shown := first(slot, "displayDate"); shown != nil {
		return p.text("", shown)
	}
	return p.text("", first(slot, "startDate/date/year")).text("-", first(slot, "endDate/date/year"))
}

func extent(p phrase, slot *schema.Slot) phrase {
	p = p.text("", slot)
	if unit, has := slot.Node.Attr("unit"); has {
		if english, _ := slot.Node.Attr("_en"); slot.Field.Undefined {
			unit = cmp.Or(english, unit)
		} else {
			unit = slot.Field.Label
		}
		p.Text += " " + strings.ToLower(unit)
	}
	return p
}

func dimensions(p phrase, slot *schema.Slot) phrase {
	p = p.text("", first(slot, "height")).text(" x ", first(slot, "width")).text(" x ", first(slot, "depth")).
		text("", first(slot, "diameter")).text(" ", first(slot, "unit"))
	if scope := first(slot, "scope"); scope != nil {
		p = p.coded(" (", scope)
		p.Text += ")"
	}
	return p
}
