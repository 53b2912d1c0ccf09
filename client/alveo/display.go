package alveo

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"html"
	"slices"
	"strings"
	"unicode"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// Where the values of an item's fields came from.
const (
	fromStore   = "triple store"
	fromDisplay = "display copy"
)

var errProcessing = errors.New("processing")

// display is an item as the search index renders it.
type display struct{ *record.Node }

func (d display) metadata() *record.Node { return d.Member("alveo:metadata") }

// readDisplay waits a while for an item that is being indexed.
func (c *Client) readDisplay(ctx context.Context, item place) (shown display, err error) {
	isIndexed, err := c.await(ctx, func() (bool, error) {
		reply, err := c.call(ctx, item.id(), transport.Request{Path: item.path()})
		if err != nil {
			return false, err
		}
		if shown.Node, err = record.Parse(string(reply.Body)); err != nil || shown.metadata() == nil {
			return false, c.http.Unexpected(reply, "")
		}
		return shown.metadata().Kind() == record.Object, nil
	})
	if err == nil && !isIndexed {
		err = client.Errorf(errProcessing, "%s is stored, but the server is still indexing it; try again in a while", text.Visible(item.id()))
	}
	return shown, err
}

// getItem takes each field from the triple store if that answers, because the display copy is lossy.
func (c *Client) getItem(ctx context.Context, item place) (client.Record, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	triples := make(chan map[string][]string, 1)
	go func() { triples <- c.storedValues(ctx, item) }()
	shown, err := c.readDisplay(ctx, item)
	if err != nil {
		return client.Record{}, err
	}
	return newRecord(item, shown.content(item, <-triples)), ctx.Err()
}

// Display is the server's own reply about a collection or an item.
func (c *Client) Display(ctx context.Context, id string) (reply json.RawMessage, err error) {
	p, err := placeOf(id)
	if err == nil {
		err = c.read(ctx, id, transport.Request{Path: p.host().path(), Limit: listLimit}, &reply)
	}
	return reply, err
}

// elsewhere are the keys whose values a record holds under other names, or a section does.
var elsewhere = []string{"dc:identifier", "dcterms:identifier", "dc:isPartOf", "dcterms:isPartOf", "ausnc:document", "alveo:full_text"}

func (d display) content(item place, stored map[string][]string) *record.Node {
	content, rest := texts(collectionMember, item.collection, identifierMember, item.item), d.metadata()
	for _, f := range definitions()[ItemType].fields {
		values := stored[f.predicate]
		for _, key := range f.shownAs {
			if shown := rest.Member(key).Text(); len(values) == 0 && shown != "" && shown != unspecified {
				values = []string{unescape(shown)}
			}
			rest = rest.WithoutMember(key)
		}
		values = slices.DeleteFunc(slices.Clone(values), func(value string) bool { return value == unspecified || value == "" })
		if len(values) > 0 {
			content = content.WithMember(f.name, f.node(values))
		}
	}
	if documents := d.documents(); len(documents) > 0 {
		content = content.WithMember(documentsMember, record.NewArray(documents...))
	}
	source := fromStore
	if len(stored) == 0 {
		source = fromDisplay
	}
	return withOthers(content.WithMember(readFromMember, record.NewString(source)), rest, elsewhere)
}

// withOthers adds the keys that no field has, as they come.
func withOthers(content, rest *record.Node, except []string) *record.Node {
	var others []*record.Node
	for _, member := range rest.Members() {
		if !slices.Contains(except, member.Name()) && member.Kind() != record.Null {
			others = append(others, record.NewString(strings.Join(valuesOf(member), ", ")).Named(member.Name()))
		}
	}
	if len(others) == 0 {
		return content
	}
	return content.WithMember(otherMember, record.NewObject(others...))
}

// documents have the size that their metadata claims. In 2014 only their URL had their name.
func (d display) documents() (all []*record.Node) {
	for _, shown := range d.Member("alveo:documents").Children() {
		term := func(name string) string {
			return strings.Join(valuesOf(cmp.Or(shown.Member("dcterms:"+name), shown.Member("dc:"+name))), ", ")
		}
		_, name, _ := strings.Cut(idIn(shown.Member("alveo:url").Text()), "/document/")
		size := cmp.Or(term("extent"), strings.Join(valuesOf(shown.Member("alveo:size")), ""))
		all = append(all, texts(nameMember, cmp.Or(name, term("identifier")), "type", term("type"), "title", term("title"), "language", term("language"), "size", size))
	}
	return all
}

var backslashes = strings.NewReplacer(`\"`, `"`, `\n`, "\n", `\r`, "\r")

// unescape undoes what can be undone of a displayed value.
func unescape(shown string) string { return backslashes.Replace(html.UnescapeString(shown)) }

// showsIn reports whether a record has taken the change, in whatever form it displays it.
func (c change) showsIn(content *record.Node) bool {
	now := valuesOf(content.Member(c.name))
	if !slices.Equal(now, c.old) {
		return true
	}
	if len(c.new) != 1 {
		return false
	}
	// The new value may read just as the old one did.
	sent := c.new[0]
	if content.Member(readFromMember).Text() == fromDisplay && !strings.ContainsFunc(sent, unicode.IsSpace) {
		sent = sent[strings.LastIndexByte(sent, '/')+1:]
	}
	return slices.Equal(now, []string{sent}) || len(now) == 0 && sent == unspecified
}
