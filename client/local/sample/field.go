package sample

import (
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// field is the short form of a Cora definition, with its presentation and its texts.
// It is a group if it has Fields, a vocabulary if it has Choices, and so on; else a text.
type field struct {
	Name                     string
	Label, Help, Placeholder wording

	Required, Repeats bool
	// StoredOnly leaves the field out of the definition of a new record.
	StoredOnly bool
	// Listed shows the field in lists. The first such field is the title.
	Listed                   bool
	Hidden, Folded, Textarea bool

	Fixed, Pattern string
	// Link is the record type that the field links to.
	Link               string
	Number             *numberRange
	Choices            []choice
	Attributes, Fields []field
}

type wording struct{ En, Sv string }

type choice struct{ Code, En, Sv string }

// numberRange gives a warning outside the usual, and an error outside Min and Max.
type numberRange struct{ Min, Max, UsualMin, UsualMax int }

func loadField(path string) (root field) {
	if err := toml.NewDecoder(strings.NewReader(file(path))).DisallowUnknownFields().Decode(&root); err != nil {
		panic(err) // the files are part of the program
	}
	return root
}

// id tells a field from its namesakes, which differ in a fixed attribute.
func (f field) id(parent string) string {
	id := parent + "-" + f.Name
	for _, attribute := range f.Attributes {
		if attribute.Fixed != "" {
			id += "-" + attribute.Fixed
		}
	}
	return id
}

// forNew is the field without what only a stored record has.
func (f field) forNew() field {
	all := f.Fields
	f.Fields = nil
	for _, member := range all {
		if !member.StoredOnly {
			f.Fields = append(f.Fields, member.forNew())
		}
	}
	return f
}
