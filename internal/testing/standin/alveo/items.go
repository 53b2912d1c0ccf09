package alveo

import (
	"io"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"
)

// uploads gives the files of a form by their names.
func (c *call) uploads() map[string]string {
	contents := map[string]string{}
	if c.r.MultipartForm == nil {
		return contents
	}
	for _, header := range slices.Concat(c.r.MultipartForm.File["file"], c.r.MultipartForm.File["file[]"]) {
		file, err := header.Open()
		if err != nil {
			refuse(http.StatusPreconditionFailed, "Error in file parameter.")
		}
		content, _ := io.ReadAll(file) // what cannot be read counts as empty
		if _ = file.Close(); len(content) == 0 {
			refuse(http.StatusPreconditionFailed, "Uploaded file is not present or empty.")
		}
		contents[header.Filename] = string(content)
	}
	return contents
}

func embedded(name, content string) string {
	if content == "" {
		refuse(http.StatusBadRequest, "content missing from document %s", name)
	}
	return strings.TrimSuffix(content, "\n") + "\n"
}

func newDocument(collection *Collection, node, context object, contents map[string]string) Document {
	document := Document{Name: textOf(node["dcterms:identifier"]), Source: textOf(node["dcterms:source"]), Values: triples(node, context)}
	document.Content = contents[document.Name]
	source, _ := url.PathUnescape(document.Source) // what cannot be read matches no name
	switch {
	case document.Name == "":
		refuse(http.StatusBadRequest, "identifier missing from document")
	case strings.Contains(document.Name, " "):
		refuse(http.StatusBadRequest, "Spaces are not permitted in the file name: %s", document.Name)
	case document.Content == "" && path.Base(source) != document.Name:
		refuse(http.StatusBadRequest, "Document file name in dcterms:identifier doesn't match the document source file name")
	case slices.ContainsFunc(collection.Items, func(item *Item) bool { return item.document(document.Name) >= 0 }):
		refuse(http.StatusPreconditionFailed, "The file %q has already been uploaded to the collection %s", document.Name, collection.Name)
	}
	return document
}

// newItem gives nil for metadata that is invalid.
func (c *call) newItem(collection *Collection, sent object, contents map[string]string) *Item {
	metadata := objectOf(sent["metadata"])
	graph, context := listOf(metadata["@graph"]), objectOf(metadata["@context"])
	if len(graph) == 0 || textOf(objectOf(graph[0])["dcterms:identifier"]) == "" {
		return nil
	}
	node := objectOf(graph[0])
	item := &Item{Name: textOf(node["dcterms:identifier"]), Values: triples(node, context)}
	if c.is36() {
		item.Name = strings.ToLower(item.Name)
	}
	if collection.Item(item.Name) != nil {
		refuse(http.StatusPreconditionFailed, "The item %s already exists in the collection %s", item.Name, collection.Name)
	}
	for _, each := range listOf(sent["documents"]) {
		name := textOf(objectOf(each)["identifier"])
		if contents[name] != "" {
			refuse(http.StatusBadRequest, "The identifier %q is used for multiple documents", name)
		}
		contents[name] = embedded(name, textOf(objectOf(each)["content"]))
	}
	for _, each := range listOf(node["ausnc:document"]) {
		item.Documents = append(item.Documents, newDocument(collection, objectOf(each), context, contents))
	}
	if textOf(context["hcsvlab"]) == vocabulary {
		item.Primary = textOf(node["hcsvlab:indexable_document"])
	}
	for _, predicate := range []string{AusNC + "document", DC + "isPartOf", vocabulary + "indexable_document", vocabulary + "display_document"} {
		delete(item.Values, predicate)
	}
	return item
}

func (c *call) addItems() {
	collection, sent := c.ownCollection(), listOf(c.structured("items"))
	if len(sent) == 0 {
		refuse(http.StatusBadRequest, "JSON-LD formatted item metadata must be sent with the api request")
	}
	var made []*Item
	var names, failures []string
	contents := c.uploads()
	for _, each := range sent {
		if item := c.newItem(collection, objectOf(each), contents); item != nil {
			made, names = append(made, item), append(names, item.Name)
		} else {
			failures = append(failures, "Unknown item contains invalid metadata")
		}
	}
	if len(made) == 0 {
		refuse(http.StatusBadRequest, "No items were added")
	}
	for _, item := range made {
		c.queueIndexing(item)
	}
	collection.Items = append(collection.Items, made...)
	reply := object{"success": names}
	if failures != nil {
		reply["failures"] = failures
	}
	c.send(reply)
}

func (c *call) updateItem() {
	collection, item := c.ownItem()
	if len(objectOf(c.params["metadata"])) == 0 {
		refuse(http.StatusBadRequest, "Invalid metadata")
	}
	for predicate, values := range triplesOf(c.params["metadata"]) {
		switch {
		case predicate == DC+"identifier", c.is36() && c.options.LosesUpdates:
		case predicate == AusNC+"document":
			item.Values[predicate] = slices.Concat(item.Values[predicate], values)
		default:
			item.Values[predicate] = values[len(values)-1:]
		}
	}
	c.queueIndexing(item)
	c.succeed("Updated item %s in collection %s", item.Name, collection.Name)
}

func (c *call) deleteItem() {
	collection, item := c.ownItem()
	if c.is36() && collection.Finalised {
		c.succeed("Cannot modify finalised collection %s", collection.Name)
		return
	}
	collection.Items = slices.DeleteFunc(collection.Items, func(other *Item) bool { return other == item })
	c.succeed("Deleted the item %s (and its documents) from collection %s", item.Name, collection.Name)
}

func (c *call) addDocument() {
	collection, item := c.ownItem()
	node, contents := objectOf(c.structured("metadata")), c.uploads()
	name := textOf(node["dcterms:identifier"])
	if len(node) == 0 {
		refuse(http.StatusBadRequest, "JSON-LD formatted item metadata must be sent with the api request")
	}
	if c.is36() && item.document(name) >= 0 {
		refuse(http.StatusConflict, "The document %s already exists in the item %s", name, item.Name)
	}
	if c.params["document_content"] != nil {
		contents[name] = embedded(name, c.text("document_content"))
	}
	item.Documents = append(item.Documents, newDocument(collection, node, objectOf(node["@context"]), contents))
	if c.queueIndexing(item); c.is36() {
		c.send(object{"success": nil})
		return
	}
	c.succeed("Added the document %s to item %s in collection %s", name, item.Name, collection.Name)
}

func (c *call) deleteDocument() {
	collection, item := c.ownItem()
	at := item.document(c.at[2])
	switch {
	case at < 0:
		refuse(http.StatusNotFound, "Requested document not found")
	case c.is36():
		crash(http.StatusInternalServerError)
	}
	item.Documents = slices.Delete(item.Documents, at, at+1)
	c.queueIndexing(item)
	c.succeed("Deleted the document %s from item %s in collection %s", c.at[2], item.Name, collection.Name)
}

func (c *call) sendDocument() {
	_, item := c.readableItem()
	at := item.document(c.at[2])
	switch {
	case at < 0:
		refuse(http.StatusNotFound, "not-found")
	case item.Documents[at].Content == "":
		panic(refusal{http.StatusFound, item.Documents[at].Source})
	}
	http.ServeContent(c.w, c.r, c.at[2], time.Time{}, strings.NewReader(item.Documents[at].Content))
}
