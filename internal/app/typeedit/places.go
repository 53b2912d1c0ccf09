package typeedit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"kartotek/internal/record"
)

// Place is where a field is: its position, after those of the groups that it is in.
type Place []int

// Group is the place of the group that the field is in; empty for one of the type's own.
func (p Place) Group() Place { return p[:len(p)-1] }

// Position is the field's own, among those of its group.
func (p Place) Position() int { return p[len(p)-1] }

// Child is a place in the group that is at p.
func (p Place) Child(position int) Place { return append(slices.Clone(p), position) }

// In lists the members of the group at a place.
func (fields Fields) In(group Place) Fields {
	for _, position := range group {
		fields = fields[position].Members
	}
	return fields
}

// At is the field at a place.
func (fields Fields) At(place Place) Field { return fields.In(place.Group())[place.Position()] }

// changing gives change a copy of one group's members.
func (fields Fields) changing(group Place, change func(Fields) Fields) Fields {
	fields = slices.Clone(fields)
	if len(group) == 0 {
		return change(fields)
	}
	fields[group[0]].Members = fields[group[0]].Members.changing(group[1:], change)
	return fields
}

// Insert adds a field before the one that is at a place.
func (fields Fields) Insert(place Place, f Field) Fields {
	return fields.changing(place.Group(), func(members Fields) Fields { return slices.Insert(members, place.Position(), f) })
}

// Without removes a field.
func (fields Fields) Without(place Place) Fields {
	return fields.changing(place.Group(), func(members Fields) Fields { return slices.Delete(members, place.Position(), place.Position()+1) })
}

// With replaces a field. One that becomes the title or takes a role does so in place of any other.
func (fields Fields) With(place Place, f Field) Fields {
	if old := fields.At(place); f.IsTitle && !old.IsTitle || f.Role != old.Role {
		fields = fields.yieldingTo(f)
	}
	return fields.Without(place).Insert(place, f)
}

func (fields Fields) yieldingTo(f Field) Fields {
	fields = slices.Clone(fields)
	for i := range fields {
		other := &fields[i]
		other.IsTitle = other.IsTitle && !f.IsTitle
		if other.Role == f.Role {
			other.Role = ""
		}
		other.Members = other.Members.yieldingTo(f)
	}
	return fields
}

var errNoPath = errors.New("the field's name is missing")

// Find looks a field up by the names that it and its groups were read with, or were added under.
func (fields Fields) Find(path string) (place Place, err error) {
	for _, name := range record.ParsePath(path) {
		if name == record.Every {
			continue
		}
		at := slices.IndexFunc(fields, func(f Field) bool { return cmp.Or(f.Was, f.Name) == name })
		if at < 0 {
			return nil, fmt.Errorf("there is no field %s that can be changed", path)
		}
		place, fields = append(place, at), fields[at].Members
	}
	if len(place) == 0 {
		return nil, errNoPath
	}
	return place, nil
}
