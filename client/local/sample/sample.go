// Package sample is the catalogue that a new user starts with.
package sample

import (
	"context"
	"embed"
	"fmt"

	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

// Each file of records is an object. Its members' names stand in for ids in
// links, and a link may only name a record that comes earlier.
//
//go:embed types records
var data embed.FS

// typeNames is the order of filling. Lists start with the newest record, so with the last book.
var typeNames = []string{"Place", "Person", "Photograph", "Letter", "Book"}

// Open opens the catalogue at path, and fills it with the sample if it has never been used.
func Open(ctx context.Context, path string, options local.Options) (*local.Catalogue, error) {
	options.Seed = fill
	return local.Open(ctx, path, options)
}

func fill(ctx context.Context, batch *local.Batch) error {
	batch.User = "kartotek"
	ids := map[string]string{}
	for _, name := range typeNames {
		definition := jsonschema.Compile(load("types", name), jsonschema.Options{})
		if err := batch.PutSchema(ctx, name, definition); err != nil {
			return err
		}
		recordType := definition.Type(name)
		for _, entry := range load("records", name).Members() {
			made, err := batch.Create(ctx, name, withIDs(recordType, entry, ids))
			if err != nil {
				return err
			}
			ids[entry.Name()] = made.ID
		}
	}
	return nil
}

func withIDs(recordType *schema.Type, entry *record.Node, ids map[string]string) *record.Node {
	linked := recordType.MapValues(entry, func(slot *schema.Slot) *record.Node {
		if id, known := ids[slot.Target()]; known {
			return record.NewString(id)
		}
		return slot.Node
	})
	return record.MustParse(linked.Indented())
}

func load(folder, typeName string) *record.Node {
	source, err := data.ReadFile(fmt.Sprintf("%s/%s.json", folder, typeName))
	if err != nil {
		panic(err) // the files are part of the program
	}
	return record.MustParse(string(source))
}
