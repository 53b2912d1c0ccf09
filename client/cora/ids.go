package cora

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema/cora"
)

// maxSegment keeps an id well within what a server allows for an address.
const maxSegment = 1000

func typePath(recordType string) string {
	return recordsPath + transport.EscapeSegment(recordType) + "/"
}

// recordPath is where a record is, below the base URL.
func (c *Client) recordPath(id string) (string, error) {
	recordType, own, whole := strings.Cut(id, "/")
	if !whole {
		return "", hint.With(client.Errorf(client.ErrNotFound, `"%s" is not a whole id`, transport.Quote(id)),
			"write the record type, a slash and the id, or look for it with %s", hint.Command("search"))
	}
	if !isSegment(recordType) || !isSegment(own) {
		return "", c.notFound(id)
	}
	return typePath(recordType) + transport.EscapeSegment(own), nil
}

// isSegment refuses what would name another route, or what the server refuses in a path even when it is escaped.
func isSegment(s string) bool {
	return strings.Trim(s, ".") != "" && len(s) <= maxSegment && utf8.ValidString(s) &&
		!strings.ContainsAny(s, `/\`) && !strings.ContainsFunc(s, unicode.IsControl)
}

func (c *Client) notFound(id string) error {
	return hint.With(client.Errorf(client.ErrNotFound, `there is no record "%s" on %s`, text.Visible(text.Shorten(id, 200)), c.http.Host()),
		"check the id, or look for it with %s", hint.Command("search"))
}

func recordTypeOf(id string) string {
	recordType, _, _ := strings.Cut(id, "/")
	return recordType
}

// targetOf is the id that a link holds, or "" for any other node.
func targetOf(link *record.Node) string {
	if link.Member("linkedRecordId") == nil {
		return ""
	}
	return link.Member("linkedRecordType").Text() + "/" + linkedID(link)
}

func linkedID(link *record.Node) string { return link.Member("linkedRecordId").Text() }

// UserRecord implements client.UserLocator.
func (c *Client) UserRecord(by string) string { return "user/" + by }

// ResolveID implements client.IDResolver for a record's URL on this server, and for a
// URN, bare or in a resolver's URL. Anything else comes back as it is.
func (c *Client) ResolveID(reference string) string {
	if id, ok := cora.RecordIDOfURN(reference); ok {
		return id
	}
	address, err := url.Parse(reference)
	if err != nil || address.Scheme != "http" && address.Scheme != "https" {
		return reference
	}
	for _, urn := range []string{address.Query().Get("urn"), strings.TrimPrefix(address.Path, "/")} {
		if id, ok := cora.RecordIDOfURN(urn); ok {
			return id
		}
	}
	base, err := url.Parse(c.http.URL())
	if err != nil {
		return reference
	}
	// Nothing is sent there, so a link that a proxy has given the wrong scheme will do.
	isHere := c.http.Owns(reference) || strings.EqualFold(address.Host, base.Host)
	id, isRecord := strings.CutPrefix(strings.TrimSuffix(address.Path, "/"), base.Path+"/"+recordsPath)
	if isHere && isRecord && strings.Count(id, "/") == 1 {
		return id
	}
	return reference
}
