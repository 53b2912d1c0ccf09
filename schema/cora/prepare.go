package cora

import (
	"slices"
	"strconv"

	"kartotek/internal/record"
	"kartotek/schema/cora/coradata"
)

// Prepare implements schema.Conventions. An unedited record comes out as it went in.
func (d *definition) Prepare(content, original *record.Node) *record.Node {
	if content.Kind() != record.Group || original != nil && record.Equal(content, original) {
		return content
	}
	if d.info.Kind == groupKind {
		content = d.deriveInfo(content, original)
	}
	if content.Name() == d.root.Name {
		content = d.withAttributes(d.root, content)
	}
	return d.complete(d.root, content, true)
}

// complete drops what Cora would refuse as empty, and adds final values and repeat ids.
func (d *definition) complete(group *metadata, node *record.Node, constrained bool) *record.Node {
	instances := make([][]int, len(group.Children))
	kept := 0
	node = node.MapChildren(func(_ int, child *record.Node) *record.Node {
		if at := d.pool.referenceFor(group, child); at >= 0 {
			ref := group.Children[at]
			child = d.completeChild(ref, child, constrained && ref.Max == 1)
			if child == nil {
				return nil
			}
			instances[at] = append(instances[at], kept)
		}
		kept++
		return child
	})
	for at, ref := range group.Children {
		m := d.pool.metadata(ref.Metadata)
		isListedTwice := slices.ContainsFunc(d.pool.placesOf(group, m.Name), func(other int) bool {
			return other < at && group.Children[other].Metadata == ref.Metadata
		})
		for len(instances[at]) < ref.Min && !isListedTwice && (!constrained || d.mayWrite(ref)) && d.implied(m, 0) != nil {
			instances[at], node = append(instances[at], node.Len()), node.Insert(node.Len(), d.complete(m, d.implied(m, 0), false))
		}
		node = numberRepeats(node, instances[at], ref.Max > 1)
	}
	return node
}

// completeChild gives nil for a child that is to go.
func (d *definition) completeChild(ref reference, child *record.Node, constrained bool) *record.Node {
	m := d.pool.metadata(ref.Metadata)
	switch {
	case child.Kind() == record.String && coradata.IsBlank(child.Text()), child.Kind() == record.Group && child.Len() == 0:
		return nil
	case m.HasLinkedPath && child.Kind() == record.Group && child.Member(linkedType) == nil:
		return child.Insert(0, record.NewString(m.Target).Named(linkedType))
	case m.Kind != groupKind || child.Kind() != record.Group:
		return child
	}
	completed := d.complete(m, child, constrained)
	// A group that is left with only its final values, and lacks what it is there for, was emptied.
	if completed.Len() == 0 || ref.Min == 0 && !d.isValuable(m, completed) && d.implied(m, 0) == nil {
		return nil
	}
	return completed
}

// isValuable reports whether a node holds anything but final values.
func (d *definition) isValuable(m *metadata, node *record.Node) bool {
	if m.Kind != groupKind {
		return m.Final == ""
	}
	return slices.ContainsFunc(node.Children(), func(child *record.Node) bool {
		at := d.pool.referenceFor(m, child)
		return at < 0 || m.Children[at].Min == 0 || d.isValuable(d.pool.metadata(m.Children[at].Metadata), child)
	})
}

// maxImpliedDepth ends a group that requires itself.
const maxImpliedDepth = 8

// implied is the one least instance of a definition, if it has nothing to be chosen or typed; else nil.
func (d *definition) implied(m *metadata, depth int) *record.Node {
	if depth > maxImpliedDepth || slices.ContainsFunc(m.Attributes, func(id string) bool { return d.pool.metadata(id).Final == "" }) {
		return nil
	}
	switch {
	case m.Final != "" && m.Kind == linkKind:
		return d.withAttributes(m, Link(m.Name, m.Target, m.Final))
	case m.Final != "":
		return d.withAttributes(m, record.NewString(m.Final).Named(m.Name))
	}
	var children []*record.Node
	for _, ref := range m.Children {
		if ref.Min > 0 {
			child := d.implied(d.pool.metadata(ref.Metadata), depth+1)
			if child == nil {
				return nil
			}
			children = append(children, child)
		}
	}
	if len(children) == 0 {
		return nil
	}
	return d.withAttributes(m, record.NewGroup(children...).Named(m.Name))
}

// numberRepeats keeps the repeat ids that are good, and gives the others the smallest unused number.
func numberRepeats(parent *record.Node, instances []int, repeats bool) *record.Node {
	owners := map[string]int{}
	for _, at := range slices.Backward(instances) {
		owners[parent.Children()[at].RepeatID()] = at
	}
	var splice record.Splice
	next := 0
	for _, at := range instances {
		child := parent.Children()[at]
		switch id := child.RepeatID(); {
		case !repeats && id != "":
			splice.Replace(at, child.WithRepeatID(""))
		case repeats && (id == "" || owners[id] != at):
			for _, used := owners[strconv.Itoa(next)]; used; _, used = owners[strconv.Itoa(next)] {
				next++
			}
			owners[strconv.Itoa(next)] = at
			splice.Replace(at, child.WithRepeatID(strconv.Itoa(next)))
		}
	}
	return parent.Spliced(splice)
}

// Convert implements schema.Conventions.
func (d *definition) Convert(content *record.Node) *record.Node {
	root := d.withAttributes(d.root, d.convertGroup(d.root, content).Named(d.root.Name))
	for _, attr := range root.Attrs() {
		at := slices.IndexFunc(d.root.Attributes, func(id string) bool { return d.pool.metadata(id).Name == attr.Name })
		if at < 0 {
			root = root.WithoutAttr(attr.Name)
		} else if attribute := d.pool.metadata(d.root.Attributes[at]); !d.pool.allows(attribute, attr.Value) {
			root = root.WithAttr(attr.Name, attribute.Final)
		}
	}
	if info := root.Member(recordInfo); d.isNew {
		// A copy starts its own life: unpublished, and with no id.
		root = root.WithoutMember(recordInfo)
		if fresh := d.New().Member(recordInfo); fresh != nil {
			root = root.WithMember(recordInfo, fresh)
		}
	} else if info != nil {
		root = root.WithMember(recordInfo, info.WithMember(infoValidationType, Link("", infoValidationType, d.name)))
	}
	return root
}

func (d *definition) convertGroup(group *metadata, node *record.Node) *record.Node {
	counts := make([]int, len(group.Children))
	return node.MapChildren(func(_ int, child *record.Node) *record.Node {
		at := d.pool.referenceFor(group, child)
		if at < 0 || counts[at] >= group.Children[at].Max {
			return nil
		}
		counts[at]++
		switch m := d.pool.metadata(group.Children[at].Metadata); {
		case m.Final != "" && d.implied(m, 0) != nil && !sameValue(child, d.implied(m, 0)):
			return d.implied(m, 0).InPlaceOf(child)
		case m.Kind == groupKind && child.Len() > 0:
			child = d.convertGroup(m, child)
			if child.Len() == 0 {
				return nil
			}
		}
		return child
	})
}
