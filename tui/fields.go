package tui

import (
	"context"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
)

// namedField is a field of some type, to be picked from a list. For a list of plain values it is that of the repeats.
type namedField struct {
	*schema.Field
	// path has no mark for a repeat, as a fix takes it; everyRepeat has *, as a search takes it.
	path        string
	everyRepeat record.Path
	label       string
}

// withFields lists the fields that some types have, off the model's goroutine.
func withFields(ui Context, types schema.Types, then func([]namedField)) {
	load(ui, "Listing the fields", func(context.Context) ([]namedField, error) { return namedFields(types), nil }, then)
}

func namedFields(types schema.Types) (fields []namedField) {
	positions := map[string]int{}
	for _, recordType := range types {
		for _, entry := range recordType.Outline() {
			path := slices.DeleteFunc(slices.Clone(entry.Path), func(segment string) bool { return segment == record.Every })
			at, isListed := positions[path.String()]
			switch {
			case len(path) == 0:
			case isListed && fields[at].Kind == schema.List && entry.Field.IsLeaf():
				fields[at].Field, fields[at].everyRepeat = entry.Field, entry.Path
			case !isListed:
				label := entry.Field.Label
				if above, isInside := positions[path[:len(path)-1].String()]; isInside {
					label = strings.TrimSuffix(fields[above].label, " › "+label) + " › " + label
				}
				positions[path.String()], fields = len(fields), append(fields, namedField{entry.Field, path.String(), entry.Path, label})
			}
		}
	}
	return slices.DeleteFunc(fields, func(f namedField) bool { return f.Kind == schema.Group || f.IsConfidential() })
}

func asOptions(fields []namedField) []schema.Option {
	options := make([]schema.Option, len(fields))
	for i, field := range fields {
		options[i] = schema.Option{Value: record.NewString(field.path), Label: field.label}
	}
	return options
}
