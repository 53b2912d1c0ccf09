package cora

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora/coradata"
)

var errNoTarget = errors.New("needs a record's type and id, such as alvin-person/12")

// groupLayout identifies a list of members, so that a group that contains itself gives the same fields at every depth.
type groupLayout struct {
	group        *metadata
	presentation *presentation
	constrained  bool
}

func (d *definition) members(layout groupLayout) []*schema.Field {
	build, _ := d.memberLists.LoadOrStore(layout, sync.OnceValue(func() []*schema.Field {
		var fields []*schema.Field
		for _, placed := range d.layOut(layout.group, layout.presentation) {
			placed.constrained = layout.constrained
			field := d.memberField(placed)
			if layout.group == d.info {
				d.markControlData(field, placed)
			}
			if field.Link != nil && d.isHolder(layout.group, placed.metadata) {
				for _, unit := range d.options.Units {
					field.Link.OwnUnits = append(field.Link.OwnUnits, field.Link.Codec.Target(Link("", placed.metadata.Target, unit)))
				}
			}
			fields = append(fields, field)
		}
		if layout.group == d.root {
			return d.arrangeRoot(fields)
		}
		return fields
	}))
	return build.(func() []*schema.Field)()
}

// isHolder reports whether a group's child is the link that decides the record's permission unit.
func (d *definition) isHolder(group, child *metadata) bool {
	var parent *metadata
	m := d.root
	for _, name := range d.holder() {
		parent, m = m, d.pool.childNamed(m, name)
	}
	return d.recordType.HasUnits && parent == group && m == child
}

func (d *definition) memberField(placed placement) *schema.Field {
	instance := placed
	instance.constrained = placed.constrained && placed.Max == 1
	field := d.instanceField(instance)
	if placed.Max > 1 {
		item := field
		field = &schema.Field{
			Name: item.Name, ID: item.ID, Kind: schema.List, Label: item.Label, Help: item.Help, Element: true, Attrs: item.Attrs,
			Unlabelled: item.Unlabelled, AddLabel: placed.add, MinItems: placed.Min, MaxItems: placed.Max % unbounded, Item: func(int) *schema.Field { return item },
		}
		if item.Fixed != nil && placed.Min > 0 {
			field.Hidden = placed.Min == placed.Max
		}
	}
	if placed.title != "" {
		field.Label, field.Unlabelled = placed.title, false
	}
	field.Help = strings.TrimSpace(placed.note + " " + field.Help)
	field.Required, field.Section, field.Rare = placed.Min > 0, placed.section, placed.rare
	field.Folded = placed.folded && !field.Required
	field.ReadOnly = placed.presentation != nil && placed.presentation.IsOutput && !field.Required && field.IsLeaf()
	if placed.constrained && !d.mayWrite(placed.reference) {
		field.ReadOnly, field.Required, field.Hidden = true, false, !d.mayRead(placed.reference)
	}
	// What is mandatory and has one legal value is added when the record is saved.
	if field.Required && d.implied(placed.metadata, 0) != nil && (placed.presentation == nil || !field.IsLeaf()) && placed.Max == 1 {
		field.Hidden = field.Hidden || !d.hasChoices(placed.metadata)
	}
	return field
}

// hasChoices reports whether a group has anything besides mandatory final values.
func (d *definition) hasChoices(m *metadata) bool {
	return slices.ContainsFunc(m.Children, func(ref reference) bool {
		return ref.Min == 0 || d.pool.metadata(ref.Metadata).Final == ""
	})
}

// instanceField is the field of one instance of a definition.
func (d *definition) instanceField(placed placement) *schema.Field {
	m, shown := placed.metadata, cmp.Or(placed.presentation, &presentation{})
	field := &schema.Field{
		Name: m.Name, ID: m.ID, Element: true, Label: cmp.Or(d.text(shown.Label), d.label(m)), Help: d.text(m.Help), Masked: shown.IsPassword,
	}
	if d.text(shown.Label) == "" && d.isUnworded(m.Text) {
		field.Label, field.Unlabelled = cmp.Or(d.text(m.Text), labelOfName(m.Name)), true
	}
	if strings.EqualFold(strings.TrimSuffix(field.Help, "."), field.Label) {
		field.Help = ""
	}
	for _, id := range m.Attributes {
		// An attribute has none of its own, whatever a damaged pool says.
		bare := *d.pool.metadata(id)
		bare.Attributes = nil
		attribute := d.instanceField(placement{metadata: &bare})
		attribute.Required = true
		field.Attrs = append(field.Attrs, attribute)
	}
	switch m.Kind {
	case groupKind:
		d.shapeGroup(field, placed)
	case textKind:
		if d.isSearch && d.shapeLinkTerm(field, m) {
			break
		}
		field.Kind, field.Placeholder = schema.Text, d.text(shown.Placeholder)
		// Even a text area takes one line only, unless its pattern says otherwise.
		field.Multiline = shown.IsTextarea && d.pool.pattern(m.Pattern).matches("Ab cd\nef gh")
		field.Pattern = new(d.patternOf(m))
		if rule := schema.DescribePattern(m.Pattern, true); !rule.IsObvious {
			field.Rules = []string{rule.Words}
		}
	case numberKind:
		field.Kind, field.Placeholder, field.Decode = schema.Number, d.text(shown.Placeholder), m.Number.decode
		field.Rules = []string{fmt.Sprintf("be from %s to %s", m.Number.Min, m.Number.Max), "have at most " + text.Count(m.Number.Decimals, "decimal")}
		if m.Number.Decimals == 0 {
			field.Rules[1] = "be a whole number"
		}
	case choiceKind:
		field.Kind, field.Choices = schema.Choice, d.choices(m)
	case linkKind, anyLinkKind:
		shapeLink(field, m, shown)
	default:
		field.Generated.Source = schema.FromElsewhere
	}
	if m.Final != "" {
		fix(field, m)
	}
	return field
}

func (d *definition) shapeGroup(field *schema.Field, placed placement) {
	layout := groupLayout{placed.metadata, placed.presentation, placed.constrained}
	field.Kind, field.Decode = schema.Group, decodeGroup
	field.Members = func() []*schema.Field { return d.members(layout) }
	if placed.Min > 0 || placed.metadata == d.root || d.hasChoices(placed.metadata) || len(placed.metadata.Children) == 0 {
		return
	}
	// An optional group of final values has nothing to type. Choosing its first value adds it.
	field.Members = sync.OnceValue(func() []*schema.Field {
		members := slices.Clone(d.members(layout))
		first := *members[0]
		first.Required, first.Hidden, first.Rare = false, false, false
		members[0] = &first
		return members
	})
}

func decodeGroup(typed string) (*record.Node, error) {
	group, err := coradata.Decode(typed)
	if err != nil {
		return nil, fmt.Errorf("is not Cora JSON or XML: %w", err)
	}
	return group, nil
}

func shapeLink(field *schema.Field, m *metadata, shown *presentation) {
	if m.HasLinkedPath {
		// A link into one repeat of its target has a third part, which no search can find.
		parts := []*schema.Field{
			{Name: linkedType, Label: "Record type", Kind: schema.Text, Element: true, Required: true, Fixed: record.NewString(m.Target)},
			{Name: linkedID, Label: "Record id", Kind: schema.Text, Element: true, Required: true},
			{Name: linkedRepeatID, Label: "Repeat id", Kind: schema.Text, Element: true, Required: true},
		}
		field.Kind, field.Members = schema.Group, func() []*schema.Field { return parts }
		return
	}
	field.Kind = schema.Link
	field.Link = &schema.LinkRule{Codec: linkCodec{m.Target}, Search: shown.Find, ToFile: m.Target == binaryType}
	if m.Target != "" {
		field.Link.Types = []string{m.Target}
	}
}

func fix(field *schema.Field, m *metadata) {
	if field.Kind == schema.Link {
		field.Fixed = Link("", m.Target, m.Final)
		return
	}
	field.Fixed = record.NewString(m.Final)
	only := schema.Option{Value: field.Fixed, Label: m.Final}
	for _, option := range field.Choices {
		if option.Value.Text() == m.Final {
			only = option
		}
	}
	field.Kind, field.Choices, field.Rules, field.Multiline = schema.Choice, []schema.Option{only}, nil, false
}

func (d *definition) choices(choice *metadata) []schema.Option {
	if known, found := d.optionLists.Load(choice.Target); found {
		return known.([]schema.Option)
	}
	var options []schema.Option
	for _, id := range d.pool.metadata(choice.Target).Items {
		if item := d.pool.metadata(id); item.Name != "" {
			options = append(options, schema.Option{Value: record.NewString(item.Name), Label: d.label(item)})
		}
	}
	d.optionLists.Store(choice.Target, options)
	return options
}

var plainNumber = text.Pattern(`^-?\d+(\.\d+)?$`)

// decode is stricter than the server, which takes NaN and 1e2, and pads decimals as Cora's own clients do.
func (n *numberLimits) decode(typed string) (*record.Node, error) {
	typed = strings.TrimSpace(typed)
	switch {
	case plainNumber().MatchString(typed):
	case n.Decimals == 0:
		return nil, errors.New("must be a whole number, such as 12")
	case plainNumber().MatchString(strings.Replace(typed, ",", ".", 1)):
		return nil, errors.New("must be a number with a decimal point, not a comma")
	default:
		return nil, errors.New("must be a number, such as 12 or 1.5")
	}
	if whole, decimals, _ := strings.Cut(typed, "."); len(decimals) < n.Decimals {
		typed = whole + "." + decimals + strings.Repeat("0", n.Decimals-len(decimals))
	}
	return record.NewString(typed), nil
}
