package alveo

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

const unspecified = "unspecified"

// Standard has the predicates of an item's standard fields, by their keys in 3.3.
var Standard = map[string]string{"olac:language": OLAC + "language", "olac:discourse_type": OLAC + "discourse_type"}

var (
	// shownWhenMissing are the fields that display as "unspecified".
	shownWhenMissing = []string{"title", "created", "mode", "speech_style", "interactivity", "communication_context", "discourse_type",
		"language", "audience", "communication_setting", "communication_medium", "publication_status", "written_mode"}
	// bareIn36 have lost their prefix in 3.6.
	bareIn36 = []string{"discourse_type", "communication_setting", "communication_medium", "publication_status", "written_mode"}
)

func init() {
	for name := range strings.FieldsSeq("title created identifier creator contributor publisher") {
		Standard["dc:"+name] = DC + name
	}
	for name := range strings.FieldsSeq("mode speech_style interactivity communication_context audience communication_setting " +
		"communication_medium publication_status written_mode source") {
		Standard["ausnc:"+name] = AusNC + name
	}
}

var (
	backslashes = strings.NewReplacer(`"`, `\"`, "\n", `\n`, "\r", `\r`)
	entities    = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "'", "&#x27;")
	year        = regexp.MustCompile(`\d{4}`)
)

// render is how the index mangles the values of one predicate.
func render(predicate string, values []string) string {
	var shown []string
	for _, value := range values {
		if !strings.ContainsFunc(value, unicode.IsSpace) && predicate != DC+"created" {
			value = value[strings.LastIndexByte(value, '/')+1:]
		}
		shown = append(shown, cmp.Or(backslashes.Replace(value), "i"))
	}
	return strings.Join(shown, ", ")
}

// indexName is the key of a predicate that is no standard field.
func indexName(predicate string) string {
	for namespace, prefix := range map[string]string{DC: "DC", AusNC: "AUSNC", OLAC: "OLAC", vocabulary: "ALVEO"} {
		if name, has := strings.CutPrefix(predicate, namespace); has {
			return prefix + "_" + name
		}
	}
	return strings.Join(strings.FieldsFunc(predicate, isSeparator), "_")
}

func isSeparator(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) }

func (item *Item) fullText() (string, bool) {
	if at := item.document(item.Primary); at >= 0 {
		return item.Documents[at].Content, true
	}
	return unspecified, false
}

func (c *call) metadata(collection *Collection, item *Item) map[string]string {
	fullText, _ := item.fullText()
	shown := map[string]string{
		"dc:isPartOf": collection.Name, "alveo:handle": collection.Name + ":" + item.Name, "alveo:full_text": fullText,
		"alveo:sparqlEndpoint": c.origin() + "/sparql/" + collection.Name, "alveo:date_group": "Unknown",
	}
	if created, err := strconv.Atoi(year.FindString(item.Values.first(DC + "created"))); err == nil {
		shown["alveo:date_group"] = fmt.Sprintf("%d - %d", created/10*10, created/10*10+9)
	}
	rest := maps.Clone(item.Values)
	delete(rest, rdf+"type")
	for key, predicate := range Standard {
		name := localName(key)
		if c.is36() && slices.Contains(bareIn36, name) {
			key = name
		}
		if len(rest[predicate]) > 0 || slices.Contains(shownWhenMissing, name) {
			shown[key] = cmp.Or(entities.Replace(render(predicate, rest[predicate])), unspecified)
		}
		delete(rest, predicate)
	}
	for predicate, values := range rest {
		shown[indexName(predicate)+"_tesim"] = render(predicate, values)
	}
	c.addDocumentSummary(shown, collection, item)
	maps.Copy(shown, item.Legacy)
	return shown
}

func (c *call) dcPrefix() string {
	if c.is36() {
		return "dcterms:"
	}
	return "dc:"
}

func (c *call) addDocumentSummary(shown map[string]string, collection *Collection, item *Item) {
	var addresses, types []string
	counts := map[string]int{}
	for _, document := range item.Documents {
		addresses = append(addresses, c.address(collection.Name, item.Name, "document", document.Name))
		kind := document.Values.first(DC + "type")
		if counts[kind]++; counts[kind] == 1 {
			types = append(types, kind)
		}
	}
	for i, kind := range types {
		if counts[kind] > 1 {
			types[i] = fmt.Sprintf("%s (x%d)", kind, counts[kind])
		}
	}
	if len(addresses) > 0 {
		shown["ausnc:document"], shown[c.dcPrefix()+"type"] = strings.Join(addresses, ", "), strings.Join(types, ", ")
	}
}

func (c *call) showItem() {
	collection, item := c.readableItem()
	c.send(c.describeItem(collection, item))
}

func (c *call) describeItem(collection *Collection, stored *Item) object {
	address := c.address(collection.Name, stored.Name)
	reply := object{"@context": c.origin() + "/schema/json-ld", "alveo:catalog_url": address, "alveo:metadata": "processing"}
	item := stored.seen()
	if item == nil {
		return reply
	}
	reply["alveo:metadata"], reply["alveo:primary_text_url"] = c.metadata(collection, item), "No primary text found"
	if _, has := item.fullText(); has {
		reply["alveo:primary_text_url"] = address + "/primary_text.json"
	}
	if len(stored.Annotations) > 0 {
		reply["alveo:annotations_url"] = address + "/annotations.json"
	}
	documents := []object{}
	for _, document := range item.Documents {
		documents = append(documents, c.describeDocument(c.address(collection.Name, item.Name, "document", document.Name), document))
	}
	if reply["alveo:documents"] = documents; c.is36() {
		reply["document_directory"] = []string{strings.Replace(address, "/catalog", "", 1) + "/document"}
	}
	return reply
}

func (c *call) describeDocument(address string, document Document) object {
	shown := object{"alveo:url": address, "alveo:size": nil, "rdf:type": "http://xmlns.com/foaf/0.1/Document", c.dcPrefix() + "identifier": document.Name}
	switch size := len(document.Content); {
	case size >= 1024:
		shown["alveo:size"] = fmt.Sprintf("%.1f kB", float64(size)/1000)
	case size > 0:
		shown["alveo:size"] = fmt.Sprintf("%d B", size)
	}
	for _, name := range []string{"title", "type", "extent", "language"} {
		if value := document.Values.first(DC + name); value != "" {
			shown[c.dcPrefix()+name] = value
		}
	}
	if c.is36() {
		shown["type"], shown["alveov:size"] = shown["dcterms:type"], shown["dcterms:extent"]
	}
	return shown
}

func (c *call) primaryText() {
	_, item := c.readableItem()
	text, has := item.fullText()
	if !has {
		refuse(http.StatusNotFound, "not-found")
	}
	c.w.Header().Set("Content-Type", "text/plain")
	fmt.Fprint(c.w, text)
}
