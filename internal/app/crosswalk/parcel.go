package crosswalk

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"kartotek/internal/biblio"
	"kartotek/schema"
)

// parcel is a value of a description on its way to a field.
type parcel struct {
	// owner keeps together, in one repeat, the parcels that have the same.
	owner string
	from  []*schema.Slot
	// spellings are tried in turn.
	spellings []string
	// agent is who is meant, if the field turns out to be a link. It is nil for a place.
	agent *biblio.Agent
	// qualifiers are the words to look for in the field's attributes. needsQualifier refuses a field whose attributes have none.
	qualifiers     []string
	needsQualifier bool
}

func index(position int) string { return strconv.Itoa(position) }

// parcelOf is owned by its first value.
func parcelOf(from []*schema.Slot, spellings ...string) parcel {
	p := parcel{from: from, spellings: slices.DeleteFunc(spellings, func(spelling string) bool { return spelling == "" })}
	if len(from) > 0 {
		p.owner = from[0].Key()
	}
	return p
}

func (p parcel) ownedBy(owner string) parcel {
	p.owner = owner
	return p
}

// deliver puts a parcel in the first field that takes it, and gives that field.
func (c *copier) deliver(p parcel, fields candidates) (candidate, bool) {
	if len(p.from) == 0 || slices.ContainsFunc(p.from, func(leaf *schema.Slot) bool { return !c.isFree(leaf) }) {
		return candidate{}, false
	}
	for _, field := range fields {
		for _, spelling := range p.spellings {
			to, err := c.tryField(p, field, spelling)
			if err == nil {
				c.notePlaced(to, p.from...)
				return field, true
			}
			if _, isAbsent := errors.AsType[*schema.PathError](err); !isAbsent && !errors.Is(err, errNoQualifier) {
				c.refuse(p.from, err.Error(), false)
			}
		}
	}
	return candidate{}, false
}

// tryField leaves the record as it was if it fails. A value that would make the record invalid is better listed than written.
func (c *copier) tryField(p parcel, field candidate, spelling string) (to *schema.Slot, err error) {
	content, written := c.content, maps.Clone(c.written)
	defer func() {
		if err != nil {
			c.content, c.written = content, written
		}
	}()
	if to, err = c.vacancy(pathOf(field.Slot), []string{p.owner, p.owner + "/" + spelling}); err != nil {
		return nil, err
	}
	if err = c.put(to, value{text: spelling, agent: p.agent}); err != nil {
		return nil, err
	}
	if err = c.qualify(to, p); err != nil {
		return nil, err
	}
	if now := c.current(to); now != nil && now.Field.Kind != schema.Link {
		if problems := c.target.CheckAlone(now); len(problems) > 0 {
			return nil, fmt.Errorf("does not fit: %s %s", now.Label(), problems[0].Message)
		}
	}
	return to, nil
}

var errNoQualifier = errors.New("no such kind")

// neutralQualifiers are for an attribute that must be chosen, where the source has nothing to say. A heading's language is taken to be the first of the list.
var neutralQualifiers = []string{"general", "alternative", "alternativeTitle", "undefined", "other"}

// qualify chooses the attributes of a field that has just been filled, and of the groups around it.
func (c *copier) qualify(to *schema.Slot, p parcel) error {
	isQualified := false
	for at := to; at != nil && at.Parent != nil; at = at.Parent {
		if len(at.Field.Attrs) == 0 && !at.IsRepeat() || c.current(at) == nil {
			continue
		}
		for _, attr := range c.current(at).Children() {
			isKind := attr.IsAttribute() || attr.Field.Required && attr.Field.Name == "type"
			if !isKind || attr.Field.Kind != schema.Choice || attr.Field.Fixed != nil || c.written[attr.Key()] {
				continue
			}
			if c.choose(attr, p.qualifiers) {
				isQualified = true
			} else if attr.Field.Required && attr.IsEmpty() && !c.choose(attr, neutralQualifiers) && attr.Field.Name == "lang" && len(attr.Field.Choices) > 0 {
				c.write(c.current(attr), attr.Field.Choices[0].Value)
			}
		}
	}
	if p.needsQualifier && !isQualified {
		return errNoQualifier
	}
	return nil
}

func (c *copier) choose(slot *schema.Slot, words []string) bool {
	for _, word := range words {
		if option := optionFor(slot, word, word); word != "" && option != nil {
			c.write(c.current(slot), option)
			return true
		}
	}
	return false
}
