package alveo

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"path"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Annotation marks a stretch of an item's text, in characters, or of its recording, in seconds.
type Annotation struct {
	ID    string `json:"id"`
	Type  string `json:"type"`
	Label string `json:"label"`
	Start string `json:"start"`
	End   string `json:"end"`
	// Class is dada:TextAnnotation or dada:SecondAnnotation.
	Class string `json:"class"`
	// Document is the URL of what is annotated.
	Document   string            `json:"document"`
	Properties map[string]string `json:"properties,omitempty"`
}

// AnnotationProperty is one that an item's annotations have.
type AnnotationProperty struct {
	URI   string `json:"uri"`
	Short string `json:"shortened_uri"`
}

// readPart reads a route below an item. A 404 there also means that the item has none of the kind.
func (c *Client) readPart(ctx context.Context, id, route string, query url.Values) (body []byte, err error) {
	item, err := placeOfType(id, ItemType)
	if err != nil {
		return nil, err
	}
	reply, err := c.call(ctx, id, transport.Request{Path: item.path() + "/" + route, Query: query})
	if errors.Is(err, client.ErrNotFound) {
		_, err = c.readDisplay(ctx, item)
		return nil, err
	} else if err != nil {
		return nil, err
	}
	return reply.Body, nil
}

func (c *Client) readAnnotations(ctx context.Context, id, route string, query url.Values) (*record.Node, error) {
	body, err := c.readPart(ctx, id, route, query)
	if body == nil {
		return nil, err
	}
	reply, err := record.Parse(string(body))
	if err != nil {
		return nil, fmt.Errorf("%s gave annotations that are no JSON: %w", c.http.Host(), err)
	}
	return reply, nil
}

// PrimaryText is "" for an item that has none.
func (c *Client) PrimaryText(ctx context.Context, id string) (string, error) {
	body, err := c.readPart(ctx, id, "primary_text.json", nil)
	return string(body), err
}

// Annotations lists an item's, of one type and with one label unless those are "".
func (c *Client) Annotations(ctx context.Context, id, annotationType, label string) (all []Annotation, err error) {
	query := url.Values{}
	for name, value := range map[string]string{"type": annotationType, "label": label} {
		if value != "" {
			query.Set(name, value)
		}
	}
	reply, err := c.readAnnotations(ctx, id, "annotations.json", query)
	for _, node := range reply.Member("alveo:annotations").Children() {
		a := Annotation{Document: reply.Member("commonProperties", "alveo:annotates").Text(), Properties: map[string]string{}}
		known := map[string]*string{"@id": &a.ID, "type": &a.Type, "label": &a.Label, "start": &a.Start, "end": &a.End, "@type": &a.Class, "alveo:annotates": &a.Document}
		for _, member := range node.Members() {
			if value := strings.Join(valuesOf(member), ", "); known[member.Name()] != nil {
				*known[member.Name()] = value
			} else {
				a.Properties[member.Name()] = value
			}
		}
		all = append(all, a)
	}
	return all, err
}

// AnnotationTypes lists the types among an item's annotations.
func (c *Client) AnnotationTypes(ctx context.Context, id string) ([]string, error) {
	reply, err := c.readAnnotations(ctx, id, "annotations/types", nil)
	return valuesOf(reply.Member("annotation_types")), err
}

// AnnotationProperties lists the properties among an item's annotations.
func (c *Client) AnnotationProperties(ctx context.Context, id string) (all []AnnotationProperty, err error) {
	reply, err := c.readAnnotations(ctx, id, "annotations/properties", nil)
	for _, node := range reply.Member("annotation_properties").Children() {
		all = append(all, AnnotationProperty{node.Member("uri").Text(), node.Member("shortened_uri").Text()})
	}
	return all, err
}

// UploadAnnotations adds those of a JSON-LD file for good, and counts them. The server takes each name once for an item.
func (c *Client) UploadAnnotations(ctx context.Context, id, name string, file *record.Node, dryRun bool) (int, error) {
	item, err := placeOfType(id, ItemType)
	graph := file.Member("@graph")
	switch {
	case err != nil:
		return 0, err
	// The server's own answer to these is a crash, which would leave the outcome in doubt.
	case graph.Kind() != record.Array || graph.Len() == 0:
		return 0, invalid(`must be a list of annotations in `+name, "@graph")
	case file.Member("@context").Kind() != record.Object:
		return 0, invalid("must be written out in "+name+", not named by URL; the command `alveo context` prints Alveo's own", "@context")
	case dryRun:
		_, err = c.readDisplay(ctx, item)
		return graph.Len(), err
	}
	request, err := formRequest(ctx, item.path()+"/annotations", nil, client.Upload{Name: name, Content: strings.NewReader(file.Bare().JSON())})
	if err == nil {
		_, err = c.write(ctx, id, request)
	}
	return graph.Len(), err
}

// Sections implements client.SectionLister.
func (c *Client) Sections(r client.Record) []client.Section {
	switch r.Type {
	case CollectionType:
		return []client.Section{{Title: "Items", Records: func(ctx context.Context) ([]string, error) { return c.Referrers(ctx, r.ID) }}}
	case ItemType:
		return []client.Section{
			{Title: "Primary text", Read: func(ctx context.Context) (string, [][]string, error) {
				primary, err := c.PrimaryText(ctx, r.ID)
				if primary == "" && err == nil {
					primary = text.Visible(r.ID) + " has no primary text."
				}
				return primary, nil, err
			}},
			{Title: "Annotations", Read: func(ctx context.Context) (string, [][]string, error) {
				annotations, err := c.Annotations(ctx, r.ID, "", "")
				table := [][]string{{"Start", "End", "Type", "Label"}}
				for _, a := range annotations {
					table = append(table, []string{a.Start, a.End, path.Base(a.Type), a.Label})
				}
				return tableOr("No annotations.", table, err)
			}},
		}
	}
	return nil
}

func tableOr(none string, table [][]string, err error) (string, [][]string, error) {
	switch {
	case err != nil:
		return "", nil, err
	case len(table) == 1:
		return none, nil, nil
	}
	return "", table, nil
}
