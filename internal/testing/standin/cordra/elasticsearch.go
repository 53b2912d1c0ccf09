package cordra

import (
	"cmp"
	"slices"
	"strings"
)

// What is in this file follows the source of Cordra 2.0.0 and its mappings for Elasticsearch. No recording bears it out.

const defaultWindow = 10_000

// isPastWindow goes by what is asked for, however few the hits are. Asking for all of them scrolls.
func (s *Server) isPastWindow(wanted page) bool {
	end := (max(wanted.number, 0) + 1) * wanted.size
	return s.options.Elasticsearch && !wanted.isAll && end > int64(cmp.Or(s.options.Window, defaultWindow))
}

// noteSortable maps an object's fields. A mapping outlives the objects that had the field.
func (s *Server) noteSortable(o *object) {
	for field := range o.sortKeys {
		s.sortable[field] = true
	}
}

// comparison orders hits as the index does.
func (s *Server) comparison(fields order) (func(a, b hit) int, error) {
	if !s.options.Elasticsearch || len(fields) == 0 {
		return fields.compare, nil
	}
	for i := range fields {
		fields[i].name = strings.TrimPrefix(fields[i].name, "sort_")
	}
	if slices.ContainsFunc(fields, func(field sortField) bool { return field.name != "score" && !s.sortable[field.name] }) {
		return nil, errUnexpected
	}
	return fields.compareKeywords, nil
}

// compareKeywords ignores case, and puts a missing value last in either direction.
func (fields order) compareKeywords(a, b hit) int {
	for _, field := range fields {
		x, hasX := a.sortKeys[field.name]
		y, hasY := b.sortKeys[field.name]
		result := strings.Compare(strings.ToLower(x), strings.ToLower(y))
		switch {
		case hasX && !hasY:
			return -1
		case hasY && !hasX:
			return 1
		case result != 0 && field.descending:
			return -result
		case result != 0:
			return result
		}
	}
	return cmp.Compare(a.metadata.ModifiedOn, b.metadata.ModifiedOn)
}
