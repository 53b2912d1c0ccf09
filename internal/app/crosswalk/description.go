package crosswalk

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/schema"
)

// Described is a source for what a reader of MARC, MODS, RIS or CSL gives.
func Described(d biblio.Description) *Source {
	return NewSource(Record{Type: biblio.Type(), Content: d.Node()}, func(string) (Record, error) { return Record{}, client.ErrNotFound })
}

// description gives false for a record of any other type, even one that a user has called the same.
func (s *Source) description() (biblio.Description, bool) {
	if s.Type.Name != biblio.TypeName || s.Type.Defines(record.Path{"responsibility"}) != nil {
		return biblio.Description{}, false
	}
	d, err := biblio.FromNode(s.Content)
	return d, err == nil
}

// IsDescription reports whether the source has names for a Linker, rather than links.
func (s *Source) IsDescription() bool {
	_, is := s.description()
	return is
}

// Wanted is a person, organisation or place that a description names, and that a link needs a record for.
type Wanted struct {
	Rule *schema.LinkRule
	// Agent has only a Name for a place.
	Agent   biblio.Agent
	IsPlace bool
}

// Key is equal for two that mean the same record.
func (w Wanted) Key() string {
	return strings.Join(slices.Concat(w.Rule.Types, []string{squashed(w.Agent.Inverted()), w.Agent.Life()}), "\x00")
}

// String has the life dates too.
func (w Wanted) String() string { return w.Agent.Inverted() + after(", ", w.Agent.Life()) }

// TypeAmong is the type that a new record of it would have, or nil if that is not plain.
func (w Wanted) TypeAmong(types schema.Types) *schema.Type {
	allowed := slices.DeleteFunc(slices.Clone(types), func(t *schema.Type) bool { return t.System || !w.Rule.Allows(t.LinkName()) })
	if len(allowed) == 1 {
		return allowed[0]
	}
	sort := personWords()
	if w.IsPlace {
		sort = placeWords()
	} else if w.Agent.IsOrganisation {
		sort = organisationWords()
	}
	if at := slices.IndexFunc(allowed, func(t *schema.Type) bool { return sort.MatchString(t.Name) }); at >= 0 {
		return allowed[at]
	}
	return nil
}

const noField = "has no field in "

// HasNoField reports whether the type has no field of the kind, rather than one that refused the value.
func (l Leftover) HasNoField() bool { return strings.HasPrefix(l.Reason, noField) }

// Linker gives the id of the record for a name. Its error continues a sentence about the name.
type Linker func(Wanted) (id string, err error)

// at lists the values of the source at and below a path.
func (c *copier) at(path ...string) []*schema.Slot {
	var found []*schema.Slot
	for _, slot := range matches(c.source.root(), path) {
		found = append(found, leaves(slot)...)
	}
	return found
}

// describedStatements are for a mapping's [dc].
func (c *copier) describedStatements(d biblio.Description) []Statement {
	var statements []Statement
	add := func(element Element, text string, from ...[]*schema.Slot) {
		statements = append(statements, Statement{element, text, slices.Concat(from...)})
	}
	add(title, d.FullTitle(), c.at("title"), c.at("subtitle"), c.at("part"))
	add(date, d.Issued.String(), c.at("issued"))
	for i, agent := range d.Agents {
		element := contributor
		if isAuthor(agent) {
			element = creator
		}
		add(element, agent.Inverted(), c.at("agents", index(i)))
	}
	for i, heading := range d.Subjects {
		element := subject
		if heading.Kind == biblio.AboutPlace || heading.Kind == biblio.AboutPeriod {
			element = coverage
		}
		add(element, heading.Text, c.at("subjects", index(i)))
	}
	for i, id := range d.Identifiers {
		add(identifier, id.Value, c.at("identifiers", index(i)))
	}
	for _, plain := range []struct {
		element Element
		name    string
	}{{description, "summary"}, {publisher, "publishers"}, {kind, "kind"}, {format, "extent"}, {language, "languages"}, {rights, "rights"}} {
		for _, leaf := range c.at(plain.name) {
			add(plain.element, leaf.Node.Text(), []*schema.Slot{leaf})
		}
	}
	return statements
}

// qualifierNames are the fields of a description that only say what the value beside them is.
var qualifierNames = []string{"kind", "vocabulary", "scheme", "isOrganisation", "field", "label"}

// describedResult lists a name, a heading or a field of the source as one value, if none of it found a place.
func (c *copier) describedResult(d biblio.Description) Result {
	result := Result{Content: c.content}
	for _, thing := range instances(c.source.root()) {
		var left []*schema.Slot
		for _, leaf := range leaves(thing) {
			if to, isPlaced := c.placed[leaf.Key()]; isPlaced {
				result.Placed = append(result.Placed, Placement{leaf.Path(), to})
			} else {
				left = append(left, leaf)
			}
		}
		if len(left) > 0 && len(left) == len(leaves(thing)) {
			result.Leftovers = append(result.Leftovers, c.wholeLeftover(d, thing, left))
			continue
		}
		for _, leaf := range left {
			if !slices.Contains(qualifierNames, leaf.Field.Name) {
				label := cmp.Or(strings.ToUpper(leaf.Parent.Node.Member("scheme").Text()), leaf.Field.Label)
				result.Leftovers = append(result.Leftovers, c.leftover(leaf, thing.Field.Label+" › "+label, leaf.Node.Text(), leaf))
			}
		}
	}
	slices.SortStableFunc(result.Leftovers, withheldLast)
	return result
}

func (c *copier) wholeLeftover(d biblio.Description, thing *schema.Slot, values []*schema.Slot) Leftover {
	label, words := thing.Field.Label, values[0].Node.Text()
	withheld := ""
	switch named(thing).Name {
	case "kind":
		withheld = "is plain from the type"
	case "agents":
		words = Wanted{Agent: d.Agents[thing.Position]}.String()
	case "issued":
		words = d.Issued.String()
	case "subjects":
		words = d.Subjects[thing.Position].Text
	case "series":
		words = d.Series[thing.Position].Title + after(" ; ", d.Series[thing.Position].Number)
	case "host":
		words = cmp.Or(d.Host.Title, words) + after(", ", d.Host.Volume) + after(":", d.Host.Issue) + after(", ", d.Host.FirstPage) + after("-", d.Host.LastPage)
	case "identifiers":
		id := d.Identifiers[thing.Position]
		if label, words = strings.ToUpper(string(id.Scheme)), id.Value; id.Scheme == biblio.Local {
			label, withheld = "Id", "is the record's own id"
		}
	case "other":
		other := d.Other[thing.Position]
		label, words = strings.TrimSpace(other.Field+" "+other.Label), other.Text
	}
	left := c.leftover(thing, label, words, values...)
	if withheld != "" {
		left.Reason, left.Withheld = withheld, true
	}
	return left
}

func (c *copier) leftover(slot *schema.Slot, label, words string, values ...*schema.Slot) Leftover {
	reason := ""
	for _, leaf := range values {
		reason = cmp.Or(reason, c.refused[leaf.Key()])
	}
	return Leftover{Label: label, Path: slot.Path().String(), Value: words, Reason: cmp.Or(reason, noField+c.target.Label)}
}

// otherFields lets a mapping name what a reader had no place for as its source does: other/082.
func (c *copier) otherFields(path record.Path) (found []*schema.Slot, isOther bool) {
	if _, isDescribed := c.source.description(); !isDescribed || len(path) != 2 || path[0] != "other" || path[1] == record.Every {
		return nil, false
	}
	found = matches(c.source.root(), path[:1])
	return slices.DeleteFunc(found, func(other *schema.Slot) bool { return other.Node.Member("field").Text() != path[1] }), true
}
