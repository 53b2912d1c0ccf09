package sru

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
)

// explanation is what a server says about itself. The zero value is that of one that says nothing.
type explanation struct {
	Title   string `xml:"databaseInfo>title"`
	Indexes []struct {
		Set  string `xml:"set,attr"`
		Name string `xml:",chardata"`
	} `xml:"indexInfo>index>map>name"`
	Schemas []struct {
		Name       string `xml:"name,attr"`
		Identifier string `xml:"identifier,attr"`
	} `xml:"schemaInfo>schema"`
}

// The uses of an index.
const (
	byWords = "words"
	byISBN  = "isbn"
	byTitle = "title"
	byName  = "name"
	byID    = "id"
)

// known has, for each use, the index to try where a server lists none for it, and then those to look for, the best first.
// One without a set fits any set.
var known = map[string][]string{
	byWords: {"", "all_for_ui", "pica.all", "woe"},
	byISBN:  {"bath.isbn", "isbn", "isb", "num", "dc.identifier"},
	byTitle: {"dc.title", "title", "tit"},
	byName:  {"dc.creator", "creator", "author", "bath.name", "personalName", "per"},
	byID:    {"rec.id", "rec.identifier", "recordIdentifier", "mms_id", "ppn", "idn"},
}

func (e *explanation) index(use string) string {
	for _, wanted := range known[use] {
		for _, index := range e.Indexes {
			name := strings.TrimSpace(index.Name)
			full := strings.TrimPrefix(index.Set+"."+name, ".")
			if wanted != "" && (strings.EqualFold(wanted, full) || strings.EqualFold(wanted, name)) && !strings.ContainsAny(full, ` "()=<>/`) {
				return full
			}
		}
	}
	return known[use][0]
}

// schemas are those that can be read, the richest first.
var schemas = []string{"marcxml", "marc21-xml", "marc21", "info:srw/schema/1/marcxml-v1.1", "mods", "dc", "oai_dc", "info:srw/schema/1/dc-v1.1"}

func (e *explanation) schema() string {
	for _, wanted := range schemas {
		for _, offered := range e.Schemas {
			if strings.EqualFold(offered.Name, wanted) || offered.Identifier == wanted {
				return cmp.Or(offered.Name, offered.Identifier)
			}
		}
	}
	return schemas[0]
}

// explain fails only if the server cannot be asked, since one that does not explain itself can still be searched.
func (c *Catalogue) explain(ctx context.Context) (*explanation, error) {
	if kept := c.explained.Load(); kept != nil {
		return kept, nil
	}
	var found explanation
	got, err := c.ask(ctx, url.Values{"operation": {"explain"}})
	if err == nil {
		_ = newDecoder(got.Explanation.source).Decode(&found) // what is not there goes by the usual names
	} else if !errors.Is(err, errForeign) || errors.Is(err, client.ErrUnreachable) {
		return nil, err
	}
	c.explained.Store(&found)
	return &found, nil
}

// index is the server's name for a use; "" leaves the choice to the server.
func (c *Catalogue) index(ctx context.Context, use string) (string, error) {
	if name, isSet := c.options.Indexes[use]; isSet {
		return name, nil
	}
	found, err := c.explain(ctx)
	if err != nil {
		return "", err
	}
	return found.index(use), nil
}

func (c *Catalogue) schema(ctx context.Context) (string, error) {
	if c.options.Schema != "" {
		return c.options.Schema, nil
	}
	found, err := c.explain(ctx)
	if err != nil {
		return "", err
	}
	return found.schema(), nil
}

// Introduce implements client.Introducer, with the names that are in use and those that the server lists.
func (c *Catalogue) Introduce(ctx context.Context) ([]client.Fact, error) {
	found, err := c.explain(ctx)
	if err != nil {
		return nil, err
	}
	var used, offered, indexes []string
	for _, use := range []string{byWords, byISBN, byTitle, byName, byID} {
		name, _ := c.index(ctx, use) // the server has been asked
		used = append(used, use+"="+name)
	}
	for _, one := range found.Schemas {
		offered = append(offered, cmp.Or(one.Name, one.Identifier))
	}
	for _, one := range found.Indexes {
		indexes = append(indexes, strings.TrimPrefix(one.Set+"."+strings.TrimSpace(one.Name), "."))
	}
	facts := []client.Fact{
		{Label: "Name", Value: strings.TrimSpace(found.Title)},
		{Label: "Schema in use", Value: cmp.Or(c.options.Schema, found.schema())},
		{Label: "Indexes in use", Value: strings.Join(used, " ")},
		{Label: "Schemas", Value: strings.Join(offered, ", ")},
		{Label: "Indexes", Value: strings.Join(indexes, ", ")},
	}
	return slices.DeleteFunc(facts, func(fact client.Fact) bool { return fact.Value == "" }), nil
}
