package metadata

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

type validation struct {
	pool     Pool
	messages []string
	// thrown is the first fault at which Cora's validator gives up.
	thrown error
}

// Validate returns Cora's messages about root, which is valid if there are none.
func (p Pool) Validate(id string, root *data.Node) []string {
	v := validation{pool: p}
	if definition := v.need(id); definition != nil {
		v.root(definition, root)
	}
	if v.thrown != nil {
		return []string{fmt.Sprintf("DataElementValidator not created for the requested metadataId: %s with error: %v", id, v.thrown)}
	}
	return v.messages
}

func (v *validation) say(format string, values ...any) {
	v.messages = append(v.messages, fmt.Sprintf(format, values...))
}

func (v *validation) sayIfAny(message string) {
	if message != "" {
		v.messages = append(v.messages, message)
	}
}

// passes notes err, and reports whether there was none.
func (v *validation) passes(err error) bool {
	v.thrown = cmp.Or(v.thrown, err)
	return err == nil
}

func (v *validation) need(id string) *Definition {
	if v.pool[id] == nil {
		v.passes(data.Messagef("MetadataElement with id %s does not exist.", id))
	}
	return v.pool[id]
}

func (v *validation) root(d *Definition, n *data.Node) {
	if n.Name != d.Name {
		v.say("DataGroup should have name(nameInData): %s it does not.", d.Name)
	}
	for _, attribute := range d.attributes {
		if value, found := n.Attributes[attribute.Name]; found {
			v.sayIfAny(attribute.checkChoice(value))
		} else {
			v.say("Attribute with nameInData: %s does not exist in data.", attribute.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.Attributes)) {
		if !slices.ContainsFunc(d.attributes, func(attribute *Definition) bool { return attribute.Name == name }) {
			v.say("Data attribute with id: %s does not exist in metadata.", name)
		}
	}
	v.group(d, n)
}

func (v *validation) group(d *Definition, n *data.Node) {
	if n.As(data.Group) != nil {
		v.say("Data for MetadataGroup with nameInData: %s, is not a DataGroup.", d.Name)
		return
	}
	if len(n.Children) == 0 {
		v.say("DataGroup %s should have children, it does not.", d.Name)
	}
	counted := 0
	for _, reference := range d.children {
		children := reference.matches(n)
		counted += len(children)
		v.repeats(reference, n.Name, children)
	}
	// A child that fits two references is counted twice, and so can hide an unknown one.
	if counted == len(n.Children) {
		return
	}
	for _, child := range n.Children {
		if !slices.ContainsFunc(d.children, func(reference Reference) bool { return reference.fits(child) }) {
			var attributes []string
			for _, name := range slices.Sorted(maps.Keys(child.Attributes)) {
				attributes = append(attributes, name+":"+child.Attributes[name])
			}
			v.say("Could not find metadata for child with nameInData: %s", describe(child.Name, attributes))
		}
	}
}

func describe(name string, attributes []string) string {
	if len(attributes) == 0 {
		return name
	}
	return name + " and attributes: " + strings.Join(attributes, ", ")
}

func (v *validation) repeats(r Reference, parent string, children []*data.Node) {
	taken := map[string]bool{}
	for _, child := range children {
		switch {
		case r.max <= 1 && child.RepeatID != "":
			v.say("Repeatable child %s in group %s can not have a repeatId", r.Name, parent)
		case r.max > 1 && child.RepeatID == "":
			v.say("Repeatable child %s in group %s must have non empty repeatId", r.Name, parent)
		case r.max > 1 && taken[child.RepeatID]:
			v.say("Repeatable child %s in group %s must have unique repeatId: %s", r.Name, parent, child.RepeatID)
		}
		taken[child.RepeatID] = true
		v.node(r.Definition, child)
	}
	if len(children) < r.min {
		var attributes []string
		for _, attribute := range r.attributes {
			attributes = append(attributes, attribute.Name+":"+cmp.Or(attribute.finalValue, "null"))
		}
		v.say("Did not find enough data children with referenceId: %s(with nameInData:%s).", r.ID, describe(r.Name, attributes))
	}
	if len(children) > r.max {
		v.say("Found too many data children with referenceId: %s.", r.ID)
	}
}

func (v *validation) node(d *Definition, n *data.Node) {
	switch {
	case d.isGroup():
		v.group(d, n)
	case d.IsLink():
		if v.passes(n.As(data.Group)) {
			v.link(d, n)
		}
	case d.kind == "resourceLink":
		v.passes(n.As(data.ResourceLink))
	case !v.passes(n.As(data.Atomic)):
	case d.kind == "numberVariable":
		v.number(d, n.Value)
	case d.kind == "collectionVariable":
		v.sayIfAny(d.checkChoice(n.Value))
	default:
		v.text(d, n.Value)
	}
}
