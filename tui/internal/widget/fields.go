package widget

import (
	"context"
	"slices"
	"strings"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/tui/internal/shell"
)

// NamedField is a field of some type, to be picked from a list. For a list of plain values it is that of the repeats.
type NamedField struct {
	*schema.Field
	// Path has no mark for a repeat, as a fix takes it; everyRepeat has *, as a search takes it.
	Path        string
	EveryRepeat record.Path
	Label       string
}

// WithFields lists the fields that some types have, off the model's goroutine.
func WithFields(ui shell.Context, types schema.Types, then func([]NamedField)) {
	shell.Load(ui, "Listing the fields", func(context.Context) ([]NamedField, error) { return namedFields(types), nil }, then)
}

func namedFields(types schema.Types) (fields []NamedField) {
	positions := map[string]int{}
	for _, recordType := range types {
		for _, entry := range recordType.Outline() {
			path := slices.DeleteFunc(slices.Clone(entry.Path), func(segment string) bool { return segment == record.Every })
			at, isListed := positions[path.String()]
			switch {
			case len(path) == 0:
			case isListed && fields[at].Kind == schema.List && entry.Field.IsLeaf():
				fields[at].Field, fields[at].EveryRepeat = entry.Field, entry.Path
			case !isListed:
				label := entry.Field.Label
				if above, isInside := positions[path[:len(path)-1].String()]; isInside {
					label = strings.TrimSuffix(fields[above].Label, " › "+label) + " › " + label
				}
				positions[path.String()], fields = len(fields), append(fields, NamedField{entry.Field, path.String(), entry.Path, label})
			}
		}
	}
	return slices.DeleteFunc(fields, func(f NamedField) bool { return f.Kind == schema.Group || f.IsConfidential() })
}

func AsOptions(fields []NamedField) []schema.Option {
	options := make([]schema.Option, len(fields))
	for i, field := range fields {
		options[i] = schema.Option{Value: record.NewString(field.Path), Label: field.Label}
	}
	return options
}
