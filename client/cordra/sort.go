package cordra

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

// sortFields writes a query's order in the comma form, which every version reads.
func (c *Client) sortFields(ctx context.Context, query client.Query, ranked bool) (string, error) {
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return "", err
	}
	created, modified := "metadata/createdOn", "metadata/modifiedOn"
	if legacy {
		created, modified = "objcreated", "objmodified"
	}
	var fields []string
	descending := query.Sort.Descending
	switch query.Sort.By {
	case client.ByRelevance:
		if ranked && legacy {
			return "", nil // the only way that it is known to rank
		}
		fields, descending = []string{modified}, true
		if ranked {
			fields = []string{"score"}
		}
	case client.ByModified:
		fields = []string{modified}
	case client.ByCreated:
		fields = []string{created}
	case client.ByTitle:
		if fields, err = c.titleFields(ctx, query); err != nil {
			return "", err
		}
	case client.ByPath:
		field, ok := indexField(query.Sort.Path)
		if !ok {
			return "", fmt.Errorf(`the server cannot sort by "%s"; choose a field with no space or comma in its name`, text.Visible(query.Sort.Path.String()))
		}
		fields = []string{field}
	}
	return joinSortFields(fields, descending), nil
}

func joinSortFields(fields []string, descending bool) string {
	direction := ""
	if descending {
		direction = " DESC"
	}
	if len(fields) == 0 {
		return "id" + direction
	}
	return strings.Join(fields, direction+",") + direction + ",id"
}

// indexField is the name under which Cordra indexes a path.
func indexField(path record.Path) (string, bool) {
	path = slices.Clone(path)
	for i, segment := range path {
		if segment == record.Every || segment == "0" {
			path[i] = "_"
		}
	}
	return path.Pointer(), len(path) > 0 && !strings.ContainsAny(path.Pointer(), ", ")
}

// titleFields lists the fields that hold the titles of the types searched.
func (c *Client) titleFields(ctx context.Context, query client.Query) ([]string, error) {
	known, err := c.catalogue.Get(ctx, c.fetchCatalogue)
	if err != nil {
		return nil, err
	}
	var fields []string
	for _, recordType := range known.types {
		if !covers(query, recordType.Name) {
			continue
		}
		if field, ok := indexField(known.titlePath[recordType]()); ok && !slices.Contains(fields, field) {
			fields = append(fields, field)
		}
	}
	return fields, nil
}

// findTitlePath gives the field that a type's records take their title from, or nil.
func findTitlePath(recordType *schema.Type) record.Path {
	// Where no field is marked, a record in which each holds its own name shows which one is picked.
	var selfNamed []*record.Node
	for _, entry := range recordType.Outline() {
		if entry.Field.Preview.IsTitle && !entry.Field.Masked {
			return entry.Path
		}
		if len(entry.Path) == 1 && entry.Field.Kind == schema.Text {
			selfNamed = append(selfNamed, member(entry.Field.Name, entry.Field.Name))
		}
	}
	if name := recordType.Title(record.NewObject(selfNamed...)); name != "" {
		return record.Path{name}
	}
	return nil
}
