package oai

import (
	"context"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/text"
	"kartotek/schema"
)

// elements are the fifteen of Dublin Core, in the standard's order.
var elements = [...]struct {
	name, help  string
	isPreviewed bool
}{
	{"title", "What the resource is called.", false},
	{"creator", "Who made it.", true},
	{"subject", "What it is about.", false},
	{"description", "A summary, or other notes on it.", false},
	{"publisher", "Who issued it.", false},
	{"contributor", "Who else had a part in it.", false},
	{"date", "When it was made, issued or changed.", true},
	{"type", "Its kind or genre.", true},
	{"format", "Its medium, size or file format.", false},
	{"identifier", "A link, number or shelf mark that finds it.", false},
	{"source", "What it was derived from.", false},
	{"language", "The language that it is in.", false},
	{"relation", "Something that it belongs with.", false},
	{"coverage", "The place or period that it concerns.", false},
	{"rights", "Who may use it, and how.", false},
}

func elementIndex(name string) int {
	for i := range elements {
		if elements[i].name == name {
			return i
		}
	}
	return -1
}

func texts(name, label, help string, first, rest schema.Preview) *schema.Field {
	firstItem := &schema.Field{Name: name, Label: label, Help: help, Kind: schema.Text, Multiline: name == "description", Preview: first}
	laterItem := *firstItem
	laterItem.Preview = rest
	return &schema.Field{Name: name, Label: label, Help: help, Kind: schema.List, Item: func(position int) *schema.Field {
		if position == 0 {
			return firstItem
		}
		return &laterItem
	}}
}

func dublinCoreType() *schema.Type {
	fields := make([]*schema.Field, len(elements))
	for i, element := range elements {
		first := schema.Preview{Shown: element.isPreviewed || i == 0, IsTitle: i == 0}
		fields[i] = texts(element.name, text.Capitalise(element.name), element.help, first, schema.Preview{})
	}
	return &schema.Type{Name: DublinCore, Label: "Dublin Core", Root: &schema.Field{
		Kind: schema.Group, Members: func() []*schema.Field { return fields },
	}}
}

func typesOf(formats []client.Format) schema.Types {
	var types schema.Types
	for _, format := range formats {
		one := schema.Untyped(format.Prefix)
		if format.Prefix == DublinCore {
			one = dublinCoreType()
		}
		one.Help = format.Namespace
		types = append(types, one)
	}
	slices.SortStableFunc(types, func(a, b *schema.Type) int { return strings.Compare(a.Name, b.Name) })
	return slices.CompactFunc(types, func(a, b *schema.Type) bool { return a.Name == b.Name })
}

// sureFormats are those that need no asking.
func (p *Provider) sureFormats() []client.Format {
	return []client.Format{{Prefix: DublinCore}, {Prefix: p.prefix}}
}

// Types implements client.Repository. Records can be read without the list of formats,
// so only a provider that cannot be reached is an error.
func (p *Provider) Types(ctx context.Context) (schema.Types, error) {
	return p.types.Get(ctx, func(ctx context.Context) (schema.Types, error) {
		formats, err := p.Formats(ctx, "")
		if stopsAll(ctx, err) {
			return nil, err
		}
		return typesOf(append(formats, p.sureFormats()...)), nil
	})
}

// KeptTypes implements client.TypeKeeper. Any format that it lacks is an untyped tree all the same.
func (p *Provider) KeptTypes(context.Context) (schema.Types, bool) {
	return typesOf(p.sureFormats()), true
}
