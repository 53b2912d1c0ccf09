package crosswalk

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	bcp47 "golang.org/x/text/language"

	"kartotek/internal/biblio"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// value is something to put in a field. An error about it continues a sentence, as a Leftover's Reason.
type value struct {
	text string
	// origin is the one field of the source that text words, or nil.
	origin *schema.Slot
	// agent is who text names, if that is known.
	agent *biblio.Agent
}

// current finds a slot of the target again after an edit. It gives nil if the edit chose a variant that lacks it.
func (c *copier) current(slot *schema.Slot) *schema.Slot {
	if slot.Parent == nil {
		return c.root()
	}
	parent := c.current(slot.Parent)
	switch {
	case parent == nil:
		return nil
	case slot.IsRepeat():
		return parent.Repeat(slot.Position)
	}
	key := slot.Key()
	for _, child := range parent.Children() {
		if child.Field.Name == slot.Field.Name && child.Key() == key {
			return child
		}
	}
	if found, _ := parent.Locate(record.Path{slot.Field.Name}); len(found) == 1 && !slot.Field.Element {
		return found[0]
	}
	return nil
}

// repeatFor is the repeat of a list that belongs to an owner, or else the next one. The first replaces the list's default.
func (c *copier) repeatFor(list *schema.Slot, owner string) (*schema.Slot, error) {
	key := [2]string{list.Key(), owner}
	if position, has := c.repeats[key]; has && position < list.Len() {
		return list.Repeat(position), nil
	}
	if list.Locked() != "" {
		return nil, fmt.Errorf("cannot go in %s, which %s", list.Label(), list.Locked())
	}
	if !c.written[list.Key()] && list.Node.Len() > 0 {
		c.content = list.Set(record.NewArray())
		list = cmp.Or(c.current(list), list)
	}
	if list.IsFull() {
		return nil, fmt.Errorf("does not fit: %s takes at most %s", list.Label(), text.Count(list.Field.MaxItems, "value"))
	}
	for other, position := range c.repeats {
		if other[0] == key[0] && position >= list.Len() {
			delete(c.repeats, other) // nothing came of it
		}
	}
	c.repeats[key] = list.Len()
	return list.Repeat(list.Len()), nil
}

// vacancy follows a path in the target. In each list that it gives no index for, it takes the repeat of the next owner.
func (c *copier) vacancy(path record.Path, owners []string) (slot *schema.Slot, err error) {
	slot = c.root()
	for err == nil && (len(path) > 0 || slot.Field.Kind == schema.List) {
		if slot.Field.Kind == schema.List && (len(path) == 0 || !isIndex(path[0])) {
			if len(path) > 0 && path[0] == record.Every {
				path = path[1:]
			}
			slot, err = c.repeatFor(slot, owners[0])
			owners = owners[min(1, len(owners)-1):]
			continue
		}
		slot, err = step(slot, path[0])
		path = path[1:]
	}
	return slot, err
}

func isIndex(segment string) bool {
	_, is := record.ParseIndex(segment)
	return is
}

// step goes one level down. A bare name means the namesake that no fixed attribute sets apart.
func step(slot *schema.Slot, segment string) (*schema.Slot, error) {
	if slot.Field.Element && slot.Field.Kind == schema.Group {
		for _, child := range slot.Children() {
			if child.Field.Name == segment && !child.IsAttribute() && !slices.ContainsFunc(child.Field.Attrs, func(attr *schema.Field) bool { return attr.Fixed != nil }) {
				return child, nil
			}
		}
	}
	found, err := slot.Locate(record.Path{segment})
	if err != nil {
		return nil, err
	}
	if len(found) != 1 {
		return nil, &schema.PathError{Path: slot.Path().Join(segment), Hint: slot.Label() + " does not repeat"}
	}
	return found[0], nil
}

// put writes a value, unless the field cannot take it.
func (c *copier) put(to *schema.Slot, v value) error {
	node, err := c.parse(to, v)
	isFixed := to.Field.Fixed != nil
	switch {
	case isSecret(to) || to.IsGenerated() || to.Field.Link != nil && to.Field.Link.ToFile:
		return fmt.Errorf("cannot go in %s, which takes no copied value", to.Label())
	case isFixed && (err != nil || !record.Equal(node.InPlaceOf(to.Field.Fixed), to.Field.Fixed)):
		return fmt.Errorf("cannot go in %s, which has a fixed value", to.Label())
	case !isFixed && to.Locked() != "":
		return fmt.Errorf("cannot go in %s, which %s", to.Label(), to.Locked())
	case err != nil:
		return err
	case c.written[to.Key()] && !to.Holds(node):
		return fmt.Errorf("does not fit: %s has a value already", to.Label())
	}
	c.write(to, node)
	return nil
}

func (c *copier) write(to *schema.Slot, node *record.Node) {
	c.content = to.Set(node)
	for at := to; at != nil; at = at.Parent {
		c.written[at.Key()] = true
	}
}

func (c *copier) parse(to *schema.Slot, v value) (*record.Node, error) {
	field, code := to.Field, ""
	if v.origin != nil && targetOf(v.origin) == "" {
		code = v.origin.Node.Text()
	}
	switch {
	case field.Kind == schema.Link:
		return c.link(to, v)
	case strings.TrimSpace(v.text) == "":
		return nil, errors.New("is a link whose title is not known")
	case field.Kind == schema.Choice:
		if option := optionFor(to, code, v.text); option != nil {
			return option, nil
		}
		return nil, fmt.Errorf("is not in the list of %s", to.Label())
	case !field.IsLeaf():
		return nil, fmt.Errorf("cannot go in %s, which is a group of fields", to.Label())
	case field.Kind == schema.Any || field.Kind == schema.Raw:
		if v.origin != nil && !v.origin.Field.Element && targetOf(v.origin) == "" {
			return v.origin.Node.Bare(), nil
		}
		return record.NewString(v.text), nil
	}
	node, err := field.Parse(v.text)
	if err != nil && field.Kind == schema.Number {
		// Cora pads years with zeros, which JSON does not allow.
		if number, notWhole := strconv.Atoi(strings.TrimSpace(v.text)); notWhole == nil {
			node, err = field.Parse(strconv.Itoa(number))
		}
	}
	if err != nil {
		return nil, fmt.Errorf("does not fit: %s %w", to.Label(), err)
	}
	return node, nil
}

// link never takes text for an id, nor an id from another repository.
func (c *copier) link(to *schema.Slot, v value) (*record.Node, error) {
	if id := targetOf(v.origin); id != "" && c.SameRepository {
		rule, target := to.Field.Link, c.source.follow(v.origin)
		isAllowed := target != nil && rule.Allows(target.Type.LinkName()) ||
			target == nil && v.origin.Field.Link != nil && slices.Equal(v.origin.Field.Link.Types, rule.Types)
		if stored, err := rule.Codec.Store(id); err == nil && isAllowed {
			return stored, nil
		}
	}
	if c.Link != nil && targetOf(v.origin) == "" {
		id, err := c.Link(wantedFor(to, v))
		if err != nil {
			return nil, err
		}
		return to.Field.Link.Codec.Store(id)
	}
	return nil, fmt.Errorf("has to be picked as a link, in %s", to.Label())
}

func wantedFor(to *schema.Slot, v value) Wanted {
	wanted := Wanted{Rule: to.Field.Link}
	switch {
	case v.agent != nil:
		wanted.Agent = *v.agent
	case slices.ContainsFunc(wanted.Rule.Types, personWords().MatchString):
		wanted.Agent = biblio.Person(v.text)
	default:
		wanted.Agent, wanted.IsPlace = biblio.Agent{Name: v.text}, true
	}
	return wanted
}

// optionFor finds a vocabulary's entry by code or label. A language is also known by its other ISO 639 codes.
func optionFor(slot *schema.Slot, code, label string) *record.Node {
	tests := []func(schema.Option) bool{
		func(o schema.Option) bool { return o.Value.Text() == code && o.Label == label },
		func(o schema.Option) bool { return strings.EqualFold(o.Label, strings.TrimSpace(label)) },
		// Two lists may both count from 1 and mean different things.
		func(o schema.Option) bool {
			return code != "" && o.Value.Text() == code && (code == label || !isIndex(code) || o.Label == code)
		},
		func(o schema.Option) bool {
			return squashed(label) != "" && !strings.ContainsAny(label, "0123456789+") && (squashed(o.Label) == squashed(label) || squashed(o.Value.Text()) == squashed(label))
		},
		func(o schema.Option) bool { return o.Value.Text() == strings.TrimSpace(label) },
	}
	if wanted := languageOf(cmp.Or(code, label)); wanted != "" && elementOf(named(slot)) == language {
		tests = append(tests, func(o schema.Option) bool { return languageOf(o.Value.Text()) == wanted })
	}
	for _, test := range tests {
		if at := slices.IndexFunc(slot.Field.Choices, test); at >= 0 {
			return slot.Field.Choices[at].Value
		}
	}
	return nil
}

func languageOf(code string) string {
	tag, err := (bcp47.Deprecated | bcp47.Legacy).Parse(strings.TrimSpace(code))
	if base, confidence := tag.Base(); err == nil && confidence == bcp47.Exact {
		return base.ISO3()
	}
	return ""
}
