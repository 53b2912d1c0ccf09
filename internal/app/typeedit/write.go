package typeedit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// Write makes the changes from before to after in a schema, which may have changed since before was read.
// All else keeps its bytes.
func Write(source *record.Node, before, after Fields) (*record.Node, error) {
	if err := after.Check(before); err != nil {
		return nil, err
	}
	if source.Kind() != record.Object {
		return nil, errors.New("the schema is not a JSON object, and so has no place for fields")
	}
	moves := MovesBetween(before, after)
	var named mentions
	named.collect(source)
	if err := named.check(source, nil, moves); err != nil {
		return nil, err
	}
	var f follower
	followed := f.schema(source, moves, "")
	if f.err != nil {
		return nil, f.err
	}
	w := writer{keyword: cordraKeyword}
	if strings.Contains(source.Compact(), `"`+olderKeyword+`":`) {
		w.keyword = olderKeyword
	}
	return w.group(followed, before, after)
}

// writer has the spelling of Cordra's keyword that the schema uses.
type writer struct{ keyword string }

// group takes a schema in which the renames and removals have been made.
func (w writer) group(group *record.Node, before, after Fields) (*record.Node, error) {
	for _, f := range after {
		property := group.Member("properties", f.Name)
		var old Field
		switch at := before.origin(f); {
		case at >= 0 && property == nil:
			return nil, fmt.Errorf("%s has been renamed or removed by somebody else meanwhile; remove it here too", f.Was)
		case at < 0 && property != nil, f.Name != f.Was && countNamed(group.Member("properties"), f.Name) > 1:
			return nil, fmt.Errorf("the type has a field %s already; choose another name", f.Name)
		case at >= 0:
			old = before[at]
		default:
			property = record.NewObject()
			if group.Member("defaultProperties") != nil {
				group = listing(group, "defaultProperties", f.Name, true)
			}
		}
		property, err := w.field(property, old, f)
		if err != nil {
			return nil, err
		}
		if f.Required != old.Required {
			group = listing(group, "required", f.Name, f.Required)
		}
		group = set(group, property, "properties", f.Name)
	}
	return ordered(group, before, after), nil
}

func countNamed(object *record.Node, name string) (count int) {
	for _, member := range object.Children() {
		if member.Name() == name {
			count++
		}
	}
	return count
}

// listing puts a name in a keyword's list, or takes it out.
func listing(group *record.Node, keyword, name string, isListed bool) *record.Node {
	list := group.Member(keyword)
	at := slices.Index(list.Texts(), name)
	switch {
	case isListed == (at >= 0):
		return group
	case isListed && list.Kind() != record.Array:
		return set(group, record.NewTexts([]string{name}), keyword)
	case isListed:
		return set(group, list.Insert(list.Len(), record.NewString(name)), keyword)
	case list.Len() == 1:
		return set(group, nil, keyword)
	}
	return set(group, list.Without(at), keyword)
}

// ordered goes by propertyOrder in a group that uses it, and else by place.
func ordered(group *record.Node, before, after Fields) *record.Node {
	rank := func(f Field) int {
		if at := before.origin(f); at >= 0 {
			return at
		}
		return len(before)
	}
	if slices.IsSortedFunc(after, func(a, b Field) int { return cmp.Compare(rank(a), rank(b)) }) {
		return group
	}
	properties := group.Member("properties")
	isNumbered := slices.ContainsFunc(properties.Members(), func(p *record.Node) bool { return p.Member("propertyOrder") != nil })
	for place, f := range after {
		at := properties.IndexOf(f.Name)
		if !isNumbered {
			properties = properties.Swap(place, at)
		} else if property := properties.Children()[at]; property.Kind() == record.Object {
			properties = properties.WithChild(at, set(property, record.MustParse(strconv.Itoa(place+1)), "propertyOrder"))
		}
	}
	return set(group, properties, "properties")
}

func (w writer) field(property *record.Node, old, f Field) (*record.Node, error) {
	if f.Repeatable && !old.Repeatable {
		property = wrapped(property)
	}
	value, err := w.value(valueOf(property), old, f)
	if err != nil {
		return nil, err
	}
	switch {
	case old.Repeatable && !f.Repeatable:
		property = unwrapped(property, value)
	case isList(property):
		property = set(property, value, "items")
	default:
		property = value
	}
	if f.Label != old.Label {
		property = set(property, textOrNone(f.Label), "title")
		if f.Repeatable && property.Member("items", "title").Text() == old.Label && old.Label != "" {
			property = set(property, textOrNone(f.Label), "items", "title")
		}
	}
	if f.Help != old.Help {
		property = set(property, textOrNone(f.Help), "description")
	}
	if old.Required && !f.Required && property.Member("required").IsTrue() {
		property = set(property, nil, "required")
	}
	if f.Unique != old.Unique {
		property = set(property, trueOrNone(f.Unique), "kartotek", "unique")
	}
	return w.marks(property, old, f), nil
}

// marks spells out what a field was by its name alone, once that name changes.
func (w writer) marks(property *record.Node, old, f Field) *record.Node {
	if f.Role != old.Role || f.Role != "" && (f.Name != old.Name || f.Label != old.Label) {
		role := string(f.Role)
		if role == "" && (schema.IsParentName(f.Name) || schema.IsParentName(f.Label) || schema.IsCodeName(f.Name) || schema.IsCodeName(f.Label)) {
			role = "none" // or the name would give it back
		}
		property = set(property, textOrNone(role), "kartotek", "role")
	}
	if f.Shown == old.Shown && f.IsTitle == old.IsTitle && (!f.IsTitle || f.Name == old.Name) {
		return property
	}
	preview := func(holder *record.Node) *record.Node {
		holder = w.setCordra(holder, trueOrNone(f.Shown || f.IsTitle), "preview", "showInPreview")
		return w.setCordra(holder, trueOrNone(f.IsTitle), "preview", "isPrimary")
	}
	if isList(property) && cordraIn(property).Member("preview") == nil {
		return set(property, preview(property.Member("items")), "items")
	}
	return preview(property)
}

// aboutField are the keywords that stay outside when a field becomes a list.
var aboutField = []string{"title", "description", "propertyOrder", "kartotek"}

func wrapped(property *record.Node) *record.Node {
	list := record.NewObject(record.NewString("array").Named("type"))
	for _, keyword := range aboutField {
		list = set(list, property.Member(keyword), keyword)
		property = set(property, nil, keyword)
	}
	if property.Kind() != record.Object {
		property = record.NewObject()
	}
	return list.WithMember("items", property)
}

// aboutList are the keywords that mean nothing once a field is no list.
var aboutList = []string{"type", "items", "additionalItems", "minItems", "maxItems", "uniqueItems", "contains", "minContains", "maxContains", "format", "default", "examples"}

func unwrapped(list, value *record.Node) *record.Node {
	for _, keyword := range list.Members() {
		if name := keyword.Name(); slices.Contains(aboutField, name) || !slices.Contains(aboutList, name) && value.Member(name) == nil {
			value = set(value, keyword, name)
		}
	}
	return value
}

var (
	jsonTypes = map[Kind]string{WholeNumber: "integer", Number: "number", YesOrNo: "boolean", Group: "object"}
	formats   = map[Kind]string{LongText: "textarea", Date: "date"}
)

// value changes the schema of one of a field's values.
func (w writer) value(value *record.Node, old, f Field) (*record.Node, error) {
	if f.Kind != old.Kind {
		value = set(value, record.NewString(cmp.Or(jsonTypes[f.Kind], "string")), "type")
		if formats[f.Kind] != formats[old.Kind] {
			value = set(value, textOrNone(formats[f.Kind]), "format")
		}
		if old.Kind == Link {
			value = w.setCordra(value, nil, "type", "handleReference")
		}
	}
	switch {
	case f.Kind == Group:
		return w.group(value, old.Members, f.Members)
	case f.Kind == Link && (old.Kind != Link || !slices.Equal(f.Targets, old.Targets)):
		reference := cmp.Or(cordraIn(value).Member("type", "handleReference"), record.NewObject())
		if reference = reference.WithoutMember("types"); len(f.Targets) > 0 {
			reference = reference.WithMember("types", record.NewTexts(f.Targets))
		}
		value = w.setCordra(value, reference, "type", "handleReference")
	}
	if slices.Equal(f.Values, old.Values) && f.IsClosed == old.IsClosed && f.Kind.isNumber() == old.Kind.isNumber() {
		return value, nil
	}
	return w.values(value, f)
}

// values keeps the label of each value that stays.
func (w writer) values(value *record.Node, f Field) (*record.Node, error) {
	var nodes []*record.Node
	for _, written := range f.Values {
		node, isSound := record.NewString(written), true
		if f.Kind.isNumber() {
			node, isSound = record.NewNumber(written)
		}
		if !isSound {
			return nil, fmt.Errorf("%s holds numbers, and %q among its values is none; correct it, or make the field a text", f.Called(), written)
		}
		nodes = append(nodes, node)
	}
	var closed, open *record.Node
	if len(nodes) > 0 && f.IsClosed {
		closed = record.NewArray(nodes...)
	} else if len(nodes) > 0 {
		open = record.NewArray(nodes...)
	}
	for _, path := range [][]string{{"options", "enum_titles"}, {"enumNames"}} {
		if labels := value.Member(path...); labels != nil {
			value = set(value, relabelled(value.Member("enum").Texts(), labels.Texts(), closed), path...)
		}
	}
	return w.setCordra(set(value, closed, "enum"), open, "type", "suggestedVocabulary"), nil
}

func relabelled(values, labels []string, now *record.Node) *record.Node {
	if now == nil {
		return nil
	}
	kept := now.Texts()
	for i, value := range kept {
		if at := slices.Index(values, value); at >= 0 && at < len(labels) {
			kept[i] = labels[at]
		}
	}
	return record.NewTexts(kept)
}

func (w writer) setCordra(node, value *record.Node, path ...string) *record.Node {
	keyword := w.keyword
	if held := cordraIn(node); held != nil {
		keyword = held.Name()
	}
	return set(node, value, append([]string{keyword}, path...)...)
}

// set puts a value at a path of members. nil removes what is there, and the objects that this empties.
func set(node, value *record.Node, path ...string) *record.Node {
	held := node.Member(path[0])
	if len(path) > 1 {
		if value = set(held, value, path[1:]...); value != held && value.Len() == 0 && path[0] != "items" {
			value = nil
		}
	}
	switch {
	case value == held:
		return node
	case value == nil:
		return node.WithoutMember(path[0])
	case node.Kind() != record.Object:
		node = record.NewObject()
	}
	return node.WithMember(path[0], value)
}

func textOrNone(value string) *record.Node {
	if value == "" {
		return nil
	}
	return record.NewString(value)
}

func trueOrNone(isSet bool) *record.Node {
	if !isSet {
		return nil
	}
	return record.NewBool(true)
}
