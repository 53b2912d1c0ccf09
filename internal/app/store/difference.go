package store

import (
	"slices"
	"strings"

	"kartotek/schema"
)

// Difference is one changed field, in words. A value is "" where there is none.
type Difference struct {
	Path  string `json:"path"`
	Label string `json:"label"`
	Old   string `json:"old"`
	New   string `json:"new"`
	// Links are the ids of the records that the values name.
	Links []string `json:"links,omitempty"`
}

// WithTitles puts the titles of linked records before their ids.
func (d Difference) WithTitles(titles schema.Titles) Difference {
	if len(d.Links) == 0 || titles == nil {
		return d
	}
	named := func(value string) string {
		if slices.Contains(d.Links, value) {
			return schema.NameLink(titles(value), value)
		}
		// A moved repeat is summed up, with its links among its other values.
		words := strings.Split(value, " ")
		for i, word := range words {
			if id := strings.TrimSuffix(word, ";"); slices.Contains(d.Links, id) {
				words[i] = schema.NameLink(titles(id), id) + word[len(id):]
			}
		}
		return strings.Join(words, " ")
	}
	d.Old, d.New = named(d.Old), named(d.New)
	return d
}
