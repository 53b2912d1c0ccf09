package jsonschema

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// This file has the hints of Cordra's web editor that depend on other values in the record.

var placeholderPattern = text.Pattern(`\{\{\s*([^{}\s]+)\s*\}\}`)

// expand fills in {{name}} and {{name.member}} from a set of named values.
func expand(template string, values *record.Node) string {
	return strings.TrimSpace(placeholderPattern().ReplaceAllStringFunc(template, func(placeholder string) string {
		return values.At(strings.Split(placeholderPattern().FindStringSubmatch(placeholder)[1], ".")).Text()
	}))
}

func applyComputed(field *schema.Field, p parts) {
	if template := p.keyword("headerTemplate").Text(); template != "" {
		field.Header = func(slot *schema.Slot) string {
			return expand(template, watched(slot, p).WithMember("self", slot.Node).
				WithMember("i", number(slot.Position)).WithMember("i0", number(slot.Position)).WithMember("i1", number(slot.Position+1)).
				WithMember("key", record.NewString(field.Name)).WithMember("title", record.NewString(field.Label)))
		}
	}
	if wanted := p.keyword("options", "dependencies"); wanted.Len() > 0 {
		field.AppliesTo = func(parent *record.Node) bool {
			return !slices.ContainsFunc(wanted.Members(), func(values *record.Node) bool {
				actual := parent.At(strings.Split(values.Name(), "."))
				return !record.Equal(actual, values) && !slices.ContainsFunc(values.Children(), func(v *record.Node) bool { return record.Equal(actual, v) })
			})
		}
	}
	// A computed value is offered, never written: only the user changes a record.
	if template := p.keyword("template").Text(); template != "" && field.Kind == schema.Text {
		field.Suggest = func(slot *schema.Slot) []schema.Option {
			return []schema.Option{optionFor(record.NewString(expand(template, watched(slot, p))))}
		}
	}
	if sources := p.keyword("enumSource"); sources != nil && field.Kind == schema.Text {
		field.Suggest = func(slot *schema.Slot) []schema.Option { return sourcedOptions(sources, watched(slot, p)) }
	}
}

func number(n int) *record.Node { return record.NewString(strconv.Itoa(n)) }

// watched gathers the values that "watch" names. A path starts at the root, or at
// the nearest group that has it, in which case its first part is that group's id.
func watched(slot *schema.Slot, p parts) *record.Node {
	values := record.NewObject()
	for _, watch := range p.keyword("watch").Members() {
		path := record.Path(strings.Split(watch.Text(), "."))
		value := slot.Root().Node.At(path)
		for above := slot.Parent; value == nil && above != nil && len(path) > 1; above = above.Parent {
			value = above.Node.At(path[1:])
		}
		if value != nil {
			values = values.WithMember(watch.Name(), value)
		}
	}
	return values
}

func sourcedOptions(sources, values *record.Node) []schema.Option {
	listed := sources.Children()
	if sources.Kind() == record.String {
		listed = []*record.Node{record.NewObject(sources.Named("source"))}
	}
	var options []schema.Option
	for _, source := range listed {
		items := cmp.Or(source.Member("source"), source)
		if items.Kind() == record.String {
			items = values.Member(items.Text())
		}
		for _, item := range items.Children() {
			scope := values.WithMember("item", item)
			value := expand(cmp.Or(source.Member("value").Text(), "{{item}}"), scope)
			if value != "" {
				options = append(options, schema.Option{Value: record.NewString(value), Label: cmp.Or(expand(source.Member("title").Text(), scope), value)})
			}
		}
	}
	return options
}
