package crosswalk

import (
	"fmt"
	"slices"

	"kartotek/internal/record"
	"kartotek/schema"
)

// byPath copies a field of the source, and all in it, to its counterpart. What that turns away is not tried elsewhere.
func (c *copier) byPath(from, to *schema.Slot) {
	to = c.current(to)
	if to == nil || !slices.ContainsFunc(leaves(from), c.isFree) {
		return
	}
	takesAnything := to.Field.Kind == schema.Any || to.Field.Kind == schema.Raw
	switch {
	case takesAnything && !isLeaf(from):
		c.asItIs(from, to)
	case from.Field.Kind == schema.List:
		c.repeatsByPath(from, to)
	case to.Field.Kind == schema.List:
		before := c.content
		if repeat, err := c.repeatFor(to, from.Key()); err != nil {
			c.refuse(leaves(from), err.Error(), true)
		} else if c.byPath(from, repeat); !c.written[repeat.Key()] {
			c.content = before
		}
	case isLeaf(from) && to.Field.IsLeaf():
		c.leafByPath(from, to)
		c.attributesByPath(from, to)
	case !isLeaf(from) && !to.Field.IsLeaf() && from.Field.Element == to.Field.Element:
		c.membersByPath(from, to)
		c.attributesByPath(from, to)
	}
}

func (c *copier) leafByPath(from, to *schema.Slot) {
	if !c.isFree(from) || !isFilled(from) {
		return
	}
	v := value{text: c.source.textOf(from), origin: from}
	if from.Field.Kind == to.Field.Kind && from.Field.Kind != schema.Choice && targetOf(from) == "" && !from.Node.IsContainer() {
		v.text = from.Node.Text()
	}
	if err := c.put(to, v); err != nil {
		c.refuse([]*schema.Slot{from}, err.Error(), true)
	} else {
		c.notePlaced(to, from)
	}
}

func (c *copier) notePlaced(to *schema.Slot, values ...*schema.Slot) {
	if now := c.current(to); now != nil {
		to = now
	}
	for _, v := range values {
		c.placed[v.Key()] = to.Path()
	}
}

func (c *copier) repeatsByPath(from, to *schema.Slot) {
	for _, repeat := range from.Children() {
		if to.Field.Kind != schema.List && c.written[to.Key()] && repeat.Position > 0 {
			c.refuse(leaves(repeat), fmt.Sprintf("does not fit: %s does not repeat", to.Label()), true)
		} else {
			c.byPath(repeat, to)
		}
	}
}

func (c *copier) membersByPath(from, to *schema.Slot) {
	if from.Field.Element {
		taken := map[string]bool{}
		for _, child := range instances(from) {
			members := to.Children()
			at := slices.IndexFunc(members, func(member *schema.Slot) bool { return !member.IsAttribute() && defines(member.Field, child.Node) })
			switch {
			case at < 0:
			case taken[members[at].Key()] && members[at].Field.Kind != schema.List:
				c.refuse(leaves(child), fmt.Sprintf("does not fit: %s does not repeat", members[at].Label()), true)
			default:
				c.byPath(child, members[at])
				taken[members[at].Key()] = c.written[members[at].Key()]
			}
		}
		return
	}
	for _, child := range from.Children() {
		// An earlier member may have decided which variant the group is.
		if now := c.current(to); now != nil && child.Node != nil {
			if found, _ := now.Locate(record.Path{child.Field.Name}); len(found) == 1 && now.Field.Kind == schema.Group {
				c.byPath(child, found[0])
			}
		}
	}
}

// defines reports whether an element has a field's name and attributes.
func defines(field *schema.Field, node *record.Node) bool {
	return !field.Undefined && field.Name == node.Name() && len(field.Attrs) == len(node.Attrs()) &&
		!slices.ContainsFunc(field.Attrs, func(attr *schema.Field) bool {
			chosen, has := node.Attr(attr.Name)
			return !has || !slices.ContainsFunc(attr.Choices, func(option schema.Option) bool { return option.Value.Text() == chosen })
		})
}

// attributesByPath comes last, since an attribute alone makes no element.
func (c *copier) attributesByPath(from, to *schema.Slot) {
	for _, attr := range from.Children() {
		if !attr.IsAttribute() || !isFilled(attr) || !c.isFree(attr) {
			continue
		}
		now := c.current(to)
		if now == nil || !c.written[to.Key()] {
			c.refuse([]*schema.Slot{attr}, "belongs to a value that found no place", true)
		} else if found, _ := now.Locate(record.Path{"@" + attr.Field.Name}); len(found) == 1 {
			c.leafByPath(attr, found[0])
		} else if fixed, _ := now.Node.Attr(attr.Field.Name); fixed == attr.Node.Text() {
			c.placed[attr.Key()] = now.Path().Join("@" + attr.Field.Name)
		}
	}
}

// asItIs copies JSON to a field that has no definition to go by.
func (c *copier) asItIs(from, to *schema.Slot) {
	if from.Field.Element || to.Locked() != "" || isSecret(to) || c.written[to.Key()] {
		return
	}
	if node := c.portable(from, to.Path()); node != nil {
		c.write(to, node)
	}
}

// portable is a value without what may not travel, or nil. It notes the rest as placed at a path.
func (c *copier) portable(from *schema.Slot, at record.Path) *record.Node {
	if isLeaf(from) {
		if !isFilled(from) || !c.isFree(from) || targetOf(from) != "" {
			return nil
		}
		c.placed[from.Key()] = at
		return from.Node.Bare()
	}
	kept := record.NewObject()
	if from.Field.Kind == schema.List {
		kept = record.NewArray()
	}
	for _, child := range from.Children() {
		name := child.Node.Name()
		if child.IsRepeat() {
			name = fmt.Sprint(kept.Len())
		}
		if child.Node == nil {
			continue
		}
		if node := c.portable(child, at.Join(name)); node != nil {
			kept = kept.Insert(kept.Len(), node.Named(child.Node.Name()))
		}
	}
	if kept.Len() == 0 {
		return nil
	}
	return kept
}
