package cora

import (
	"cmp"
	"slices"
	"strconv"

	"kartotek/internal/record"
	"kartotek/schema"
)

// serverMade are the children of recordInfo that Cora always sets itself.
var serverMade = []string{"type", "createdBy", "tsCreated", "updated", "tsVisibility"}

var stampSources = map[string]schema.Source{"tsCreated": schema.FromCreatedOn, "updated": schema.FromModifiedOn}

// isServerMade reports whether a child of recordInfo is not the cataloguer's to set.
// Besides Cora's own, that is what a record cannot be created with, such as a URN.
func (d *definition) isServerMade(placed placement) bool {
	name := placed.metadata.Name
	newInfo := d.pool.childNamed(d.newRoot, recordInfo)
	onCreate := d.pool.childNamed(newInfo, name)
	switch {
	case name == infoID:
		return !d.isNew || !d.recordType.UserSuppliedID
	case name == infoTrash:
		return d.isNew
	case slices.Contains([]string{infoValidationType, infoDataDivider, infoUnit, infoVisibility}, name):
		return false
	}
	return slices.Contains(serverMade, name) ||
		onCreate.Kind == unknownKind && (placed.presentation == nil || placed.presentation.IsOutput)
}

// markControlData hides what can be derived, and locks what the server sets.
func (d *definition) markControlData(field *schema.Field, placed placement) {
	field.Rare, field.Section = false, nil
	switch name := field.Name; {
	case d.isServerMade(placed):
		field.Required = false
		field.Hidden = slices.Contains(serverMade, name) || name == infoTrash || name == infoID
		field.Generated.Source = cmp.Or(stampSources[name], schema.FromElsewhere)
	case name == infoValidationType, name == infoTrash, name == infoDataDivider && (field.Fixed != nil || d.dataDivider != ""):
		field.Hidden = true
	case name == infoUnit:
		field.Hidden = d.holder() != nil || len(d.options.Units) == 1
		if !field.Hidden && len(d.options.Units) > 1 && field.Kind == schema.Link {
			field.Kind, field.Link = schema.Choice, nil
			for _, unit := range d.options.Units {
				field.Choices = append(field.Choices, schema.Option{Value: Link("", infoUnit, unit), Label: unit})
			}
		}
	case name == infoID:
		field.Required, field.ReadOnly = true, false
	}
}

// holder is the path of the link that decides a record's permission unit, or nil.
func (d *definition) holder() record.Path {
	path, m := alvin.holders[d.recordType.ID], d.root
	for _, name := range path {
		m = d.pool.childNamed(m, name)
		if m.Kind == unknownKind {
			return nil
		}
	}
	return path
}

// arrangeRoot puts recordInfo last unless an id must be typed, and hides what belongs to paging a search.
func (d *definition) arrangeRoot(fields []*schema.Field) []*schema.Field {
	at := slices.IndexFunc(fields, func(field *schema.Field) bool { return field.Name == recordInfo && field.Kind == schema.Group })
	if at < 0 {
		for _, field := range fields {
			field.Hidden = field.Hidden || field.Name == "start" || field.Name == "rows"
		}
		return fields
	}
	for _, field := range fields {
		field.Preview.Shown = field.Fixed == nil && field != fields[at] &&
			slices.ContainsFunc(d.titleLayout(), func(listed placement) bool { return listed.presentation != nil && listed.metadata.ID == field.ID })
	}
	info := fields[at]
	info.Control, info.Section = true, nil
	info.Hidden = !slices.ContainsFunc(info.Members(), func(member *schema.Field) bool { return !member.Hidden })
	fields = slices.Delete(fields, at, at+1)
	if d.isNew && d.recordType.UserSuppliedID {
		return slices.Insert(fields, 0, info)
	}
	return append(fields, info)
}

// New implements schema.Conventions.
func (d *definition) New() *record.Node {
	root := d.withAttributes(d.root, record.NewGroup().Named(d.root.Name))
	if visibility := d.pool.childNamed(d.info, infoVisibility); visibility.Final == "" && d.pool.allows(visibility, unpublished) {
		return root.WithMember(recordInfo, d.withAttributes(d.info, record.NewGroup(record.NewString(unpublished).Named(infoVisibility))))
	}
	return root
}

// withAttributes gives a node its fixed attributes, and leaves the others to be chosen.
func (d *definition) withAttributes(m *metadata, node *record.Node) *record.Node {
	for _, id := range m.Attributes {
		attribute := d.pool.metadata(id)
		if _, has := node.Attr(attribute.Name); !has {
			node = node.WithAttr(attribute.Name, attribute.Final)
		}
	}
	return node
}

// deriveInfo fills in recordInfo. A file may lack any of it, and a form never shows most of it.
func (d *definition) deriveInfo(content, original *record.Node) *record.Node {
	info := content.Member(recordInfo)
	if info.Kind() != record.Group {
		info = d.withAttributes(d.info, record.NewGroup())
	}
	if original == nil {
		info = d.withoutServerMade(info)
	} else {
		info = d.withStored(info, original.Member(recordInfo))
	}
	offer := func(value *record.Node, replace bool) {
		defined := d.pool.childNamed(d.info, value.Name())
		if old := info.Member(value.Name()); defined.Kind != unknownKind && defined.Final == "" && (old == nil || replace && !sameValue(old, value)) {
			info = info.WithMember(value.Name(), value)
		}
	}
	offer(Link(infoValidationType, infoValidationType, d.name), true)
	if d.dataDivider != "" {
		offer(Link(infoDataDivider, "system", d.dataDivider), false)
	}
	if holder := d.holderOf(content); holder != "" {
		offer(Link(infoUnit, infoUnit, holder), holder != d.holderOf(original))
	} else if len(d.options.Units) == 1 && original == nil {
		offer(Link(infoUnit, infoUnit, d.options.Units[0]), false)
	}
	if original == nil {
		offer(record.NewString(unpublished).Named(infoVisibility), false)
	}
	return content.WithMember(recordInfo, info)
}

func sameValue(a, b *record.Node) bool {
	return a.Text() == b.Text() && linkCodec{}.Target(a) == linkCodec{}.Target(b)
}

func (d *definition) holderOf(content *record.Node) string {
	if d.holder() == nil {
		return ""
	}
	return content.At(d.holder()).Member(linkedID).Text()
}

func (d *definition) infoFields() []*schema.Field {
	for _, placed := range d.layOut(d.root, d.layout) {
		if placed.metadata == d.info {
			return d.members(groupLayout{d.info, placed.presentation, true})
		}
	}
	return nil
}

// withoutServerMade lets a record that was read be created again.
func (d *definition) withoutServerMade(info *record.Node) *record.Node {
	fields := d.infoFields()
	return info.MapChildren(func(_ int, child *record.Node) *record.Node {
		at := slices.IndexFunc(fields, func(field *schema.Field) bool { return field.Name == child.Name() })
		if at < 0 || fields[at].IsGenerated() {
			return nil
		}
		return child
	})
}

// withStored takes the server's own children from the stored record, and any control data that is left out.
func (d *definition) withStored(info, stored *record.Node) *record.Node {
	for _, field := range d.infoFields() {
		path := record.Path{field.Name}
		own, kept := info.Find(path), stored.Find(path)
		isControl := field.Hidden || field.Name == infoVisibility || field.Name == infoUnit
		if field.IsGenerated() && !slices.EqualFunc(own, kept, record.Equal) || isControl && len(own) == 0 {
			info = info.WithoutMember(field.Name)
			for _, child := range kept {
				info = info.Insert(info.Len(), child)
			}
		}
	}
	return info
}

// Status implements schema.Conventions.
func (d *definition) Status(content *record.Node) schema.Status {
	trash := d.pool.childNamed(d.info, infoTrash)
	visibility := d.pool.childNamed(d.info, infoVisibility)
	return schema.Status{
		HasTrash: trash.Kind != unknownKind, Trashed: content.Member(recordInfo, infoTrash).Text() == "true",
		HasVisibility: visibility.Kind != unknownKind, Published: content.Member(recordInfo, infoVisibility).Text() == published,
	}
}

// WithStatus implements schema.Conventions. What goes in the trash is unpublished, as the server would make it.
func (d *definition) WithStatus(content *record.Node, status schema.Status) *record.Node {
	old, info := d.Status(content), content.Member(recordInfo)
	if info == nil {
		return content
	}
	if old.HasTrash && status.Trashed != old.Trashed {
		info = info.WithMember(infoTrash, record.NewString(strconv.FormatBool(status.Trashed)))
	}
	if isPublished := status.Published && !status.Trashed; old.HasVisibility && isPublished != old.Published {
		info = info.WithMember(infoVisibility, record.NewString(map[bool]string{true: published, false: unpublished}[isPublished]))
	}
	return content.WithMember(recordInfo, info)
}
