package alveo

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

func (c *call) annotated() (*Collection, *Item) {
	collection, item := c.readableItem()
	if len(item.Annotations) == 0 {
		refuse(http.StatusNotFound, "not-found")
	}
	return collection, item
}

func (c *call) showAnnotations() {
	collection, item := c.annotated()
	matching := slices.Clone(item.Annotations)
	for name := range c.params {
		if name != "type" && name != "label" && !strings.Contains(name, ":") {
			refuse(http.StatusBadRequest, "error in query parameters")
		}
		matching = slices.DeleteFunc(matching, func(a Annotation) bool {
			// A type may be asked for as maus:phonetic.
			isShort := name == "type" && strings.HasSuffix(a[name], "/"+strings.Replace(c.text(name), ":", "/", 1))
			return a[name] != c.text(name) && !isShort
		})
	}
	if len(matching) == 0 {
		refuse(http.StatusNotFound, "not-found")
	}
	annotated := c.address(collection.Name, item.Name, "primary_text.json")
	if item.Primary != "" {
		annotated = c.address(collection.Name, item.Name, "document", item.Primary)
	}
	c.send(object{"@context": c.origin() + "/schema/json-ld", "alveo:annotations": matching, "commonProperties": object{"alveo:annotates": annotated}})
}

func (c *call) annotationTypes() {
	collection, item := c.annotated()
	types := map[string]bool{}
	for _, annotation := range item.Annotations {
		types[annotation["type"]] = true
	}
	c.send(object{"item_url": c.address(collection.Name, item.Name), "annotation_types": slices.Sorted(maps.Keys(types))})
}

func (c *call) annotationProperties() {
	collection, item := c.annotated()
	names := Annotation{}
	for _, annotation := range item.Annotations {
		maps.Copy(names, annotation)
	}
	var properties []object
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if !strings.HasPrefix(name, "@") {
			properties = append(properties, object{"uri": dada + localName(name), "shortened_uri": "dada:" + localName(name)})
		}
	}
	c.send(object{"item_url": c.address(collection.Name, item.Name), "annotation_properties": properties})
}

func (c *call) uploadAnnotations() {
	collection, item := c.readableItem()
	for name, content := range c.uploads() {
		var sent struct {
			Context object   `json:"@context"`
			Graph   []object `json:"@graph"`
		}
		if slices.Contains(item.uploads, name) {
			refuse(http.StatusPreconditionFailed, "File already uploaded.")
		}
		if json.Unmarshal([]byte(content), &sent) != nil || sent.Context == nil || sent.Graph == nil {
			refuse(http.StatusInternalServerError, "Error uploading file %s.", name)
		}
		for _, node := range sent.Graph {
			c.lastID++
			annotation := Annotation{"@id": c.address(collection.Name, "annotation", strconv.Itoa(c.lastID))}
			for key, value := range node {
				annotation[key] = textOf(value)
			}
			annotation["@type"] = "dada:" + localName(annotation["@type"])
			item.Annotations = append(item.Annotations, annotation)
		}
		item.uploads = append(item.uploads, name)
		c.succeed("file %s uploaded successfully", name)
		return
	}
	refuse(http.StatusPreconditionFailed, "Uploaded file is not present or empty.")
}
