// Package sample is the catalogue that a new user starts with.
package sample

import (
	"context"
	"embed"
	"fmt"
	"strings"

	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/cora/coradata"
)

// Each JSON file of records is an object. Its members' names stand in for ids in
// links, and a link may only name a record that comes earlier. Cora records are
// XML, one a file, without the control data that a save derives.
//
//go:embed types records
var data embed.FS

// Open opens the catalogue at path, and fills it with the sample if it has never been used.
func Open(ctx context.Context, path string, options local.Options) (*local.Catalogue, error) {
	options.Seed = fill
	return local.Open(ctx, path, options)
}

// fill ends with the books, because lists start with the newest record.
func fill(ctx context.Context, batch *local.Batch) error {
	batch.User = "kartotek"
	ids := map[string]string{}
	for _, name := range []string{"Place", "Person", "Photograph", "Letter"} {
		if err := addJSON(ctx, batch, name, ids); err != nil {
			return err
		}
	}
	if err := addManuscripts(ctx, batch); err != nil {
		return err
	}
	return addJSON(ctx, batch, "Book", ids)
}

func addJSON(ctx context.Context, batch *local.Batch, typeName string, ids map[string]string) error {
	definition := Schema(typeName)
	if err := batch.PutSchema(ctx, typeName, definition); err != nil {
		return err
	}
	recordType := definition.Type(typeName)
	for _, entry := range load("records", typeName).Members() {
		made, err := batch.Create(ctx, typeName, withIDs(recordType, entry, ids))
		if err != nil {
			return err
		}
		ids[entry.Name()] = made.ID
	}
	return nil
}

func addManuscripts(ctx context.Context, batch *local.Batch) error {
	types, err := batch.PutPool(ctx, strings.NewReader(poolOf(loadField("types/manuscript.toml"))))
	if err != nil {
		return err
	}
	manuscript := types[0].Creating()
	for _, name := range []string{"book-of-kells", "codex-gigas", "codex-argenteus"} {
		content, err := coradata.Decode(file("records/manuscript/" + name + ".xml"))
		if err != nil {
			return err
		}
		content = manuscript.Conventions.WithStatus(manuscript.Prepare(content, nil), schema.Status{HasVisibility: true, Published: true})
		if _, err := batch.Create(ctx, manuscript.Name, content); err != nil {
			return err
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
	return record.MustParse(file(fmt.Sprintf("%s/%s.json", folder, typeName)))
}

func file(path string) string {
	source, err := data.ReadFile(path)
	if err != nil {
		panic(err) // the files are part of the program
	}
	return string(source)
}
