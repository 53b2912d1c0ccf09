package alveo

import (
	"net/url"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/text"
)

// The types of record.
const (
	CollectionType = "collection"
	DocumentType   = "document"
	ItemType       = "item"
)

// place is a record's id taken apart. An id is the record's path below /catalog:
// cooee, cooee/2-334 or cooee/2-334/document/2-334.txt.
type place struct{ collection, item, document string }

var (
	// routes lie where a collection of that name would.
	routes = []string{"search", "advanced_search", "searchable_fields", "download_items"}
	// newName is a name that every release stores as it is given.
	newName = text.Pattern(`^[a-z0-9_-]+$`)
	handle  = text.Pattern(`^([^/:]+):([^/:]+)$`)
)

func placeOf(id string) (place, error) {
	parts := strings.Split(id, "/")
	isOdd := slices.ContainsFunc(parts, func(part string) bool { return part == "" || part == "." || part == ".." })
	switch {
	case isOdd || slices.Contains(routes, parts[0]):
	case len(parts) == 1:
		return place{collection: id}, nil
	case len(parts) == 2:
		return place{collection: parts[0], item: parts[1]}, nil
	case len(parts) == 4 && parts[2] == DocumentType:
		return place{parts[0], parts[1], parts[3]}, nil
	}
	return place{}, client.Errorf(client.ErrNotFound, "there is no record %s; an id is COLLECTION, COLLECTION/ITEM or COLLECTION/ITEM/document/FILE", text.Visible(id))
}

// placeOfType is placeOf for an id that must be of one type.
func placeOfType(id, typeName string) (place, error) {
	p, err := placeOf(id)
	if err == nil && p.typeName() != typeName {
		err = client.Errorf(client.ErrNotFound, "there is no %s %s; that is the id of a %s", typeName, text.Visible(id), p.typeName())
	}
	return p, err
}

func (p place) typeName() string {
	switch {
	case p.document != "":
		return DocumentType
	case p.item != "":
		return ItemType
	}
	return CollectionType
}

func (p place) segments() []string {
	switch p.typeName() {
	case DocumentType:
		return []string{p.collection, p.item, DocumentType, p.document}
	case ItemType:
		return []string{p.collection, p.item}
	}
	return []string{p.collection}
}

func (p place) id() string { return strings.Join(p.segments(), "/") }

func (p place) path() string {
	path := "catalog"
	for _, segment := range p.segments() {
		path += "/" + transport.EscapeSegment(segment)
	}
	return path
}

func (p place) host() place { return place{collection: p.collection, item: p.item} }

func (p place) with(document string) place { return place{p.collection, p.item, document} }

// idIn takes the id from a URL in a reply, whose scheme and host are not to be relied on.
func idIn(address string) string {
	_, id, _ := strings.Cut(address, "/catalog/")
	if plain, err := url.PathUnescape(id); err == nil {
		return plain
	}
	return id
}

func idsIn(addresses []string) []string {
	ids := make([]string, 0, len(addresses))
	for _, address := range addresses {
		if id := idIn(address); id != "" {
			ids = append(ids, id)
		}
	}
	return ids
}

// addressesOf is how a request names items.
func (c *Client) addressesOf(ids []string) ([]string, error) {
	addresses := make([]string, len(ids))
	for i, id := range ids {
		item, err := placeOfType(id, ItemType)
		if err != nil {
			return nil, err
		}
		addresses[i] = c.http.URL() + "/" + item.path()
	}
	return addresses, nil
}

// ResolveID implements client.IDResolver, for this server's URLs and for handles such as cooee:2-334.
func (c *Client) ResolveID(reference string) string {
	own, _ := url.Parse(c.http.URL()) // the transport has read it
	if address, err := url.Parse(reference); err == nil && strings.EqualFold(address.Host, own.Host) {
		if id := idIn(strings.TrimSuffix(address.EscapedPath(), "/")); strings.Contains(id, "/document/") {
			return id
		} else if id != "" {
			reference = strings.TrimSuffix(id, ".json")
		}
	}
	return handle().ReplaceAllString(reference, "$1/$2")
}
