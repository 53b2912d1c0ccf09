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

// The times, as 1.0.7 indexes them.
const (
	legacyCreated  = "objatt_internal.created"
	legacyModified = "objatt_internal.modified"
)

// sortFields writes a query's order in the comma form, which every version reads.
func (c *Client) sortFields(ctx context.Context, query client.Query, ranked bool) (string, error) {
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return "", err
	}
	created, modified, tieBreaker := "metadata/createdOn", "metadata/modifiedOn", "id"
	if legacy {
		// It cannot sort by id. The time of creation is as steady.
		created, modified, tieBreaker = legacyCreated, legacyModified, legacyCreated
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
		if fields, err = c.pathFields(ctx, query); err != nil {
			return "", err
		}
	}
	return joinSortFields(fields, descending, tieBreaker), nil
}

func joinSortFields(fields []string, descending bool, tieBreaker string) string {
	direction := ""
	if descending {
		direction = " DESC"
	}
	if len(fields) == 0 || fields[0] == tieBreaker {
		return tieBreaker + direction
	}
	return strings.Join(fields, direction+",") + direction + "," + tieBreaker
}

// pathFields lists the fields that hold the values at the path of a query's order.
func (c *Client) pathFields(ctx context.Context, query client.Query) (fields []string, err error) {
	path := query.Sort.Path
	field, ok := indexField(path)
	if !ok {
		return nil, fmt.Errorf(`the server cannot sort by "%s"; choose a field with no space or comma in its name`, text.Visible(path.String()))
	}
	types, err := c.Types(ctx)
	for _, indexed := range indexedPaths(types, query, path) {
		field, _ := indexField(indexed)
		fields = append(fields, field)
	}
	switch {
	case fields != nil:
		return fields, err
	case strings.HasSuffix(field, "/_"):
		return []string{field}, err
	}
	return []string{field, field + "/_"}, err // no type tells whether it is a list
}

// indexedPaths spells a path as the types searched have it, with a step into each list on the way: it is the items that are indexed.
func indexedPaths(types schema.Types, query client.Query, path record.Path) (spelt []record.Path) {
	for _, recordType := range types {
		if !covers(query, recordType.Name) {
			continue
		}
		indexed := throughLists(recordType.Bind(nil), path)
		if indexed != nil && !slices.ContainsFunc(spelt, func(other record.Path) bool { return slices.Equal(other, indexed) }) {
			spelt = append(spelt, indexed)
		}
	}
	return spelt
}

// throughLists gives nil for a path that the type lacks.
func throughLists(root *schema.Slot, path record.Path) (indexed record.Path) {
	for len(path) > 0 {
		indexed, path = indexed.Join(path[0]), path[1:]
		slots, _ := root.Locate(indexed.FirstRepeats())
		if len(slots) == 0 {
			return nil
		}
		if slots[0].Field.Kind == schema.List && !startsWithRepeat(path) {
			path = slices.Concat(record.Path{record.Every}, path)
		}
		if len(indexed) > maxIndexDepth {
			return nil
		}
	}
	return indexed
}

// maxIndexDepth ends the way through a list that is defined as its own item.
const maxIndexDepth = 32

func startsWithRepeat(path record.Path) bool {
	if len(path) == 0 {
		return false
	}
	_, isIndex := record.ParseIndex(path[0])
	return isIndex || path[0] == record.Every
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
