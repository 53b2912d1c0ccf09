package cora

import (
	"fmt"
	"slices"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// place is a node and the way to it. Its path is worked out only for a problem.
type place struct {
	node   *record.Node
	parent *place
	index  int
}

func (p place) child(i int) place { return place{p.node.Children()[i], &p, i} }

func (p place) path() record.Path {
	if p.parent == nil {
		return nil
	}
	return p.parent.path().Join(p.parent.node.StepTo(p.index)...)
}

// Err implements schema.Rules.
func (d *definition) Err() error {
	if d.root.Kind != groupKind {
		return fmt.Errorf("its metadata group %s is missing from the definitions", d.root.ID)
	}
	return nil
}

// Warnings implements schema.Rules.
func (d *definition) Warnings() []string {
	if err := d.Err(); err != nil {
		return []string{"records are not checked, because " + err.Error()}
	}
	return slices.Clone(d.warnings)
}

// Validate implements schema.Rules. Its errors are those of Cora's own validator, in plain words.
func (d *definition) Validate(root *schema.Slot) []schema.Problem {
	if d.Err() != nil {
		return nil
	}
	v := validator{definition: d, form: root}
	top := place{node: root.Node}
	if root.Node.Name() != d.root.Name {
		v.report(top, "must be named %s, not %s", d.root.Name, root.Node.Name())
	}
	v.checkRootAttributes(top)
	v.checkGroup(d.root, top, true)
	return v.problems
}

type validator struct {
	*definition
	// form has the help and placeholders that examples come from.
	form     *schema.Slot
	problems []schema.Problem
}

func (v *validator) report(at place, format string, args ...any) {
	v.reportAt(at.path(), fmt.Sprintf(format, args...))
}

func (v *validator) reportAt(path record.Path, message string) {
	v.problems = append(v.problems, schema.Problem{Path: path, Message: message})
}

func (v *validator) warn(at place, format string, args ...any) {
	v.problems = append(v.problems, schema.Problem{Path: at.path(), Message: fmt.Sprintf(format, args...), Severity: schema.Warning})
}

func (v *validator) checkRootAttributes(top place) {
	var defined []string
	for _, id := range v.root.Attributes {
		attribute := v.pool.metadata(id)
		defined = append(defined, attribute.Name)
		if value, _ := top.node.Attr(attribute.Name); value == "" {
			v.reportAt(record.Path{"@" + attribute.Name}, schema.RequiredMessage)
		} else if message := v.choiceFault(attribute, value); message != "" {
			v.reportAt(record.Path{"@" + attribute.Name}, message)
		}
	}
	for _, attr := range top.node.Attrs() {
		if !slices.Contains(defined, attr.Name) {
			v.report(top, "has the attribute %s, which its type lacks", attr.Name)
		}
	}
}

func (v *validator) checkGroup(group *metadata, at place, constrained bool) {
	if at.node.Kind() != record.Group || isResourceLink(at.node) {
		v.report(at, "must be a group of fields")
		return
	}
	before, matches := len(v.problems), 0
	for rank, positions := range v.pool.instancesIn(group, at.node) {
		ref, instances := group.Children[rank], make([]place, len(positions))
		for i, position := range positions {
			instances[i] = at.child(position)
		}
		// The server puts back a part that the user may not write, whatever is sent.
		matches += len(instances)
		if !constrained || v.mayWrite(ref) {
			v.checkInstances(ref, at, instances, constrained && ref.Max == 1)
		}
	}
	// Cora looks for unknown children only when the count is off, so one that is counted twice can hide another.
	if matches != at.node.Len() {
		v.checkUnknown(group, at)
	}
	if at.node.Len() == 0 && len(v.problems) == before {
		v.report(at, "must have something filled in")
	}
}

func (v *validator) checkInstances(ref reference, parent place, instances []place, constrained bool) {
	m := v.pool.metadata(ref.Metadata)
	seen := map[string]bool{}
	for i, instance := range instances {
		switch id := instance.node.RepeatID(); {
		case i >= ref.Max:
			v.report(instance, "is one too many: there may be at most %d", ref.Max)
		case ref.Max > 1 && id == "":
			v.report(instance, "needs a repeatId, because it can repeat")
		case ref.Max > 1 && seen[id]:
			v.report(instance, "has the repeatId %s, which is taken", id)
		case ref.Max <= 1 && id != "":
			v.report(instance, "must have no repeatId, because it cannot repeat")
		}
		seen[instance.node.RepeatID()] = true
		v.checkValue(m, instance, constrained)
	}
	switch {
	case len(instances) >= ref.Min:
	case len(instances) > 0:
		v.reportAt(parent.path().Join(v.selector(m)), "must have at least "+text.Count(ref.Min, "item"))
	case parent.node.IndexOf(m.Name) < 0, !slices.ContainsFunc(parent.node.Children(), func(child *record.Node) bool { return v.pool.resembles(m, child, true) }):
		v.reportMissing(ref, parent.path(), 0)
	}
}

// maxMissing ends the descent into groups that require each other, which would multiply at every level.
const maxMissing = 1000

// reportMissing goes down to the fields that a missing group needs, which is where a user can act.
func (v *validator) reportMissing(ref reference, parent record.Path, depth int) {
	m := v.pool.metadata(ref.Metadata)
	path, before := parent.Join(v.selector(m)), len(v.problems)
	if ref.Max == 1 && depth < maxImpliedDepth && m != v.info && before < maxMissing {
		for _, child := range m.Children {
			if child.Min > 0 && v.implied(v.pool.metadata(child.Metadata), 0) == nil {
				v.reportMissing(child, path, depth+1)
			}
		}
	}
	switch {
	case len(v.problems) > before:
	case m.Kind == groupKind && ref.Max == 1 && m != v.info:
		v.reportAt(path, "must have something filled in")
	default:
		v.reportAt(path, schema.RequiredMessage)
	}
}

// selector names a definition among its namesakes.
func (v *validator) selector(m *metadata) string {
	probe := record.NewGroup()
	for _, id := range m.Attributes {
		if attribute := v.pool.metadata(id); attribute.Final != "" {
			probe = probe.WithAttr(attribute.Name, attribute.Final)
		}
	}
	return record.Selector{Name: m.Name, Attrs: probe.Attrs()}.String()
}

func (v *validator) checkUnknown(group *metadata, at place) {
	for i, child := range at.node.Children() {
		if slices.ContainsFunc(v.pool.placesOf(group, child.Name()), func(rank int) bool {
			return v.pool.takes(v.pool.metadata(group.Children[rank].Metadata), child)
		}) {
			continue
		}
		namesake := v.pool.childNamed(group, child.Name())
		switch meant := v.pool.referenceFor(group, child); {
		case meant >= 0:
			for _, attr := range child.Attrs() {
				if attr.Value == "" {
					v.reportAt(at.child(i).path().Join("@"+attr.Name), schema.RequiredMessage)
				}
			}
			v.checkValue(v.pool.metadata(group.Children[meant].Metadata), at.child(i), false)
		case namesake.Kind != unknownKind:
			v.report(at.child(i), "has other attributes than any %s that is allowed here", v.label(namesake))
		default:
			v.report(at.child(i), "is not a field of this type; remove it")
		}
	}
}
