package alveo

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
)

const (
	dcTerms = "http://purl.org/dc/terms/"
	ausNC   = "http://ns.ausnc.org.au/schemas/ausnc_md_model/"
)

// prefixes are those of the keys that the server matches as text. With the URI that the spec
// gives hcsvlab, an item would get no primary text.
var prefixes = map[string]string{
	"ausnc": ausNC, "dcterms": dcTerms, "dcmitype": "http://purl.org/dc/dcmitype/",
	"foaf": "http://xmlns.com/foaf/0.1/", "hcsvlab": "http://alveo.edu.au/vocabulary/",
}

// resource is a node of JSON-LD.
type resource map[string]any

func reference(id string) resource { return resource{"@id": id} }

func (r resource) set(key string, values []string) {
	if len(values) == 1 {
		r[key] = values[0]
	} else if len(values) > 1 {
		r[key] = values
	}
}

func describe(typeName, class string, content *record.Node) resource {
	described := resource{"@type": class}
	for _, f := range definitions()[typeName].fields {
		described.set(f.predicate, valuesOf(content.Member(f.name)))
	}
	return described
}

// Attaching gives a client whose new items and documents take their content from these files, by name.
func (c *Client) Attaching(uploads ...client.Upload) *Client {
	attaching := *c
	attaching.uploads = uploads
	return &attaching
}

type embeddedDocument struct {
	Identifier string `json:"identifier"`
	Content    string `json:"content"`
}

type newItem struct {
	Metadata  resource           `json:"metadata"`
	Documents []embeddedDocument `json:"documents,omitempty"`
}

const nameRule = "must be made of lower-case letters, digits, - and _, or Alveo would store it under another name"

func (c *Client) createItem(ctx context.Context, content *record.Node, dryRun bool) (client.Record, error) {
	p, err := placeOfType(content.Member(collectionMember).Text(), CollectionType)
	if err != nil {
		return client.Record{}, invalid("must be the name of a collection", collectionMember)
	}
	collection := p
	p.item = content.Member(identifierMember).Text()
	if !newName().MatchString(p.item) {
		return client.Record{}, invalid(nameRule, identifierMember)
	}
	item, uploads, err := c.describeItem(p, content)
	if err != nil {
		return client.Record{}, err
	}
	// The server refuses a second item too, but a lost reply could not then be told from the first.
	if err := c.checkFree(ctx, p, identifierMember); err != nil || dryRun {
		return newRecord(p, content), err
	}
	request := withJSON(http.MethodPost, collection.path(), map[string][]newItem{"items": {item}})
	if len(uploads) > 0 {
		items, _ := json.Marshal([]newItem{item}) // only plain values get here
		if request, err = formRequest(ctx, collection.path(), map[string]string{"items": string(items)}, uploads...); err != nil {
			return client.Record{}, err
		}
	}
	_, err = c.write(ctx, p.id(), request)
	if refused := refusedWith(err, http.StatusPreconditionFailed); refused != nil {
		err = refusedAt(refused, documentsMember)
	} else if errors.Is(err, client.ErrNotFound) {
		err = invalid("is not on the server; a search for the type collection lists those that are", collectionMember)
	}
	return c.readCreated(ctx, p, content, err)
}

func (c *Client) describeItem(p place, content *record.Node) (item newItem, uploads []client.Upload, err error) {
	node := describe(ItemType, "ausnc:AusNCObject", content)
	node["@id"], node["dcterms:identifier"] = p.item, p.item
	var documents []resource
	for i, member := range content.Member(documentsMember).Children() {
		at := record.Path{documentsMember, record.Index(i)}
		document, err := c.describeDocument(member, at)
		if err != nil {
			return item, nil, err
		}
		if slices.ContainsFunc(documents, func(other resource) bool { return other["@id"] == document.name }) {
			return item, nil, invalid("is that of another document", at.Join(nameMember)...)
		}
		documents = append(documents, document.resource)
		if document.upload != nil {
			uploads = append(uploads, *document.upload)
		} else if document.text != "" {
			item.Documents = append(item.Documents, embeddedDocument{document.name, document.text})
		}
		for _, role := range []string{"indexable", "display"} {
			if key := "hcsvlab:" + role + "_document"; member.Member(role).IsTrue() && node[key] != nil {
				return item, nil, invalid("can be set on one document only", at.Join(role)...)
			} else if member.Member(role).IsTrue() {
				node[key] = reference(document.name)
			}
		}
	}
	if len(documents) > 0 {
		node["ausnc:document"] = documents
	}
	item.Metadata = resource{"@context": prefixes, "@graph": []resource{node}}
	return item, uploads, nil
}

// updateItem leaves out a removal that was forced along with other changes: the record then shows that the value stayed.
func (c *Client) updateItem(ctx context.Context, p place, changes []change, content *record.Node, dryRun bool) (client.Record, error) {
	sent := slices.DeleteFunc(slices.Clone(changes), func(c change) bool { return len(c.new) == 0 })
	var problems []schema.Problem
	for _, change := range changes {
		if problem, _ := change.problem(); len(change.new) > 1 || len(sent) == 0 {
			problems = append(problems, problem)
		}
	}
	if len(problems) > 0 {
		return client.Record{}, &client.InvalidError{Problems: problems}
	}
	if dryRun {
		return newRecord(p, content), nil
	}
	metadata := resource{}
	for _, change := range sent {
		metadata.set(change.predicate, change.new)
	}
	if _, err := c.write(ctx, p.id(), withJSON(http.MethodPut, p.path(), resource{"metadata": metadata})); err != nil {
		return client.Record{}, err
	}
	return c.readUpdated(ctx, p, sent)
}

func refusedAt(refused *refusal, path ...string) error {
	return invalid("was refused by the server: "+text.Shorten(refused.said, 200), path...)
}
