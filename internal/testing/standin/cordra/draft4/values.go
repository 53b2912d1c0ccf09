package draft4

import (
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/number"
)

func typeOf(value *record.Node) string {
	switch value.Kind() {
	case record.Null:
		return "null"
	case record.Bool:
		return "boolean"
	case record.String:
		return "string"
	case record.Array:
		return "array"
	case record.Object:
		return "object"
	}
	if number.IsInteger(value.Text()) {
		return "integer"
	}
	return "number"
}

// identity is the same for equal values, however they are ordered or spelt.
func identity(value *record.Node) string {
	var parts []string
	switch value.Kind() {
	case record.Number:
		return number.Value(value.Text()).String()
	case record.String:
		return strconv.Quote(value.Text())
	case record.Array:
		for _, item := range value.Children() {
			parts = append(parts, identity(item))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case record.Object:
		for _, member := range sortedMembers(value) {
			parts = append(parts, strconv.Quote(member.Name())+":"+identity(member))
		}
		return "{" + strings.Join(parts, ",") + "}"
	}
	return value.Text()
}

func hasDuplicates(list *record.Node) bool {
	seen := map[string]bool{}
	for _, item := range list.Children() {
		seen[identity(item)] = true
	}
	return len(seen) < list.Len()
}

func sortedMembers(object *record.Node) []*record.Node {
	return slices.SortedFunc(slices.Values(object.Members()), func(a, b *record.Node) int {
		return strings.Compare(a.Name(), b.Name())
	})
}

// shown writes a value as a message quotes it.
func shown(value *record.Node) string { return trimmed(value).Compact() }

func trimmed(value *record.Node) *record.Node {
	if value.Kind() == record.Number {
		return record.MustParse(number.Trimmed(value.Text()))
	}
	return value.MapChildren(func(_ int, child *record.Node) *record.Node { return trimmed(child) })
}

// listed writes names as a sorted JSON array.
func listed(names []string) string {
	var items []*record.Node
	for _, name := range slices.Sorted(slices.Values(names)) {
		items = append(items, record.NewString(name))
	}
	return record.NewArray(items...).Compact()
}

// Texts lists the strings in a keyword that takes one string or an array of them.
func Texts(keyword *record.Node) []string {
	if keyword.Kind() == record.String {
		return []string{keyword.Text()}
	}
	var texts []string
	for _, item := range keyword.Children() {
		if item.Kind() == record.String {
			texts = append(texts, item.Text())
		}
	}
	return texts
}
