package crosswalk

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

const leftOut = "is left out by the mapping"

// byMapping goes first, so that the user's word stands. What a rule names travels by no other way.
func (c *copier) byMapping(statements []Statement) error {
	m := c.Mapping
	for _, r := range slices.Concat(m.fields, m.elements, m.constants) {
		if err := c.checkTarget(r); err != nil {
			return err
		}
	}
	for i, r := range m.constants {
		if !isForEachRepeat(r.to) {
			to, err := c.vacancy(r.to, []string{"constant " + strconv.Itoa(i)})
			if err = c.putConstant(r, to, err); err != nil {
				return err
			}
		}
	}
	if err := c.byFieldRules(); err != nil {
		return err
	}
	for _, statement := range statements {
		if !c.mayTravel(statement) {
			continue
		}
		for _, r := range m.elements {
			if Element(r.from) != statement.Element {
				continue
			}
			if len(r.to) > 0 {
				c.send(statement, []route{into(r.to)})
			}
			c.refuse(statement.from, leftOut, true)
		}
	}
	return nil
}

func (c *copier) byFieldRules() error {
	m := c.Mapping
	var named []*schema.Slot
	for _, r := range m.fields {
		path := record.ParsePath(r.from)
		if others, isOther := c.otherFields(path); isOther {
			for _, other := range others {
				c.byRule(other.Member("text"), r.to)
				c.placeAsRepeated(leaves(other), leaves(other.Member("text")))
				named = append(named, leaves(other)...)
			}
			continue
		}
		if _, err := definitionAt(c.source.Type.Bind(nil), path); err != nil && c.source.Type.Root.Members != nil && len(matches(c.source.root(), path)) == 0 {
			return m.errorAt(r.line, "in the source, %v", err)
		}
		for _, from := range matches(c.source.root(), path) {
			c.byRule(from, r.to)
			named = append(named, leaves(from)...)
		}
	}
	c.refuse(named, "", true)
	return nil
}

// definitionAt follows a path in a blank record, through the first repeat of each list.
func definitionAt(slot *schema.Slot, path record.Path) (_ *schema.Slot, err error) {
	for _, segment := range path {
		if slot.Field.Kind == schema.List {
			slot = slot.Repeat(0)
			if segment == record.Every || isIndex(segment) {
				continue
			}
		}
		if slot, err = step(slot, segment); err != nil {
			return nil, err
		}
	}
	return slot, nil
}

func (c *copier) checkTarget(r rule) error {
	slot, err := definitionAt(c.target.Bind(nil), r.to)
	switch {
	case err != nil:
		return c.Mapping.errorAt(r.line, "in %s, %v", c.target.Name, err)
	case slot.IsGenerated():
		return c.Mapping.errorAt(r.line, "%s %s", slot.Label(), slot.Locked())
	}
	return nil
}

// matches lists what the source has at a path. A list without an index stands for all its repeats.
func matches(slot *schema.Slot, path record.Path) []*schema.Slot {
	var next []*schema.Slot
	switch {
	case slot.Field.Kind == schema.List && (len(path) == 0 || path[0] != record.Every && !isIndex(path[0])):
		next = slot.Children()
	case len(path) == 0:
		return []*schema.Slot{slot}
	case slot.Field.Element && slot.Field.Kind == schema.Group && !strings.HasPrefix(path[0], "@"):
		next, path = all(slot, path[0]), path[1:]
		if len(path) > 0 && path[0] == record.Every {
			path = path[1:]
		} else if len(path) > 0 && isIndex(path[0]) {
			index, _ := record.ParseIndex(path[0])
			next, path = next[min(index, len(next)):min(index+1, len(next))], path[1:]
		}
	default:
		next, _ = slot.Locate(path[:1])
		path = path[1:]
	}
	var found []*schema.Slot
	for _, child := range next {
		if child.Node != nil || child.Len() > 0 {
			found = append(found, matches(child, path)...)
		}
	}
	return found
}

// ownersOf lists the repeats that a value is in, from the outside in, so that what stood together stays together.
func ownersOf(slot *schema.Slot) []string {
	owners := []string{slot.Key()}
	for at := slot.Parent; at != nil && at.Parent != nil; at = at.Parent {
		if at.IsRepeat() {
			owners = slices.Insert(owners, 0, at.Key())
		}
	}
	return owners
}

// byRule joins a group's values with commas where they go to one field.
func (c *copier) byRule(from *schema.Slot, path record.Path) {
	values := slices.DeleteFunc(leaves(from), func(leaf *schema.Slot) bool {
		return c.source.withheld(leaf) != "" || leaf != from && (leaf.IsAttribute() || c.source.textOf(leaf) == "")
	})
	if len(path) == 0 || len(values) == 0 {
		c.refuse(values, leftOut, true)
		return
	}
	before := c.content
	to, err := c.vacancy(path, ownersOf(from))
	if err == nil && !to.Field.IsLeaf() && !isLeaf(from) {
		c.byPath(from, to)
		c.refuse(values, fmt.Sprintf("has no field in %s", to.Label()), false)
		return
	}
	if err == nil {
		texts := make([]string, len(values))
		for i, leaf := range values {
			texts[i] = c.source.textOf(leaf)
		}
		v := value{text: strings.Join(texts, ", ")}
		if len(values) == 1 {
			v.origin = values[0]
		}
		if len(c.agents) > 0 && from.IsRepeat() && named(from).Name == "agents" {
			v.agent = &c.agents[from.Position]
			v.text = v.agent.Inverted()
		}
		err = c.put(to, v)
	}
	if err != nil {
		c.content = before
		c.refuse(values, err.Error(), false)
		return
	}
	c.notePlaced(to, values...)
}

func isForEachRepeat(path record.Path) bool { return slices.Contains(path[:len(path)-1], record.Every) }

// fillRepeats gives constants with a * to each repeat that has no value of its own there.
func (c *copier) fillRepeats() error {
	for _, r := range c.Mapping.constants {
		if !isForEachRepeat(r.to) {
			continue
		}
		last := len(r.to) - 2
		for r.to[last] != record.Every {
			last--
		}
		for _, repeat := range matches(c.root(), r.to[:last+1]) {
			now := c.current(repeat)
			if now == nil {
				continue
			}
			found, _ := now.Locate(r.to[last+1:])
			for _, to := range found {
				if c.written[to.Key()] {
					continue
				}
				if to.Field.Kind == schema.List {
					to = to.Repeat(to.Len())
				}
				if err := c.putConstant(r, to, nil); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// putConstant takes a link's constant for an id in the target's repository.
func (c *copier) putConstant(r rule, to *schema.Slot, err error) error {
	switch {
	case err != nil:
	case to.Field.Kind == schema.Link && to.Locked() == "":
		var stored *record.Node
		if stored, err = to.Field.Parse(r.from); err == nil {
			c.write(to, stored)
		}
	default:
		err = c.put(to, value{text: r.from})
	}
	if err != nil {
		return c.Mapping.errorAt(r.line, "%q %v", r.from, err)
	}
	return nil
}
