package cordra

import (
	"net/url"
	"path"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

const (
	objectsPath = "objects/"
	handleProxy = "hdl.handle.net"
)

// Addresses are the ways to a record on the web.
type Addresses struct{ API, Page, Handle, HandleJSON string }

// AddressesOf does no I/O. The handles resolve only if the server registers them.
func (c *Client) AddressesOf(id string) (Addresses, error) {
	path, err := c.objectPath(id)
	handle := "https://" + handleProxy + "/" + strings.TrimPrefix(path, objectsPath)
	return Addresses{c.http.URL() + "/" + path, c.http.URL() + "/#" + path, handle, handle + "?locatt=view:json"}, err
}

// objectPath is where a record is, below the base URL.
func (c *Client) objectPath(id string) (string, error) {
	cleaned := path.Clean(objectsPath + id)
	if !strings.HasPrefix(cleaned, objectsPath) {
		// It would name another route, such as that of a type.
		return "", c.notFound(id)
	}
	escaped := transport.EscapeSegment(id)
	if cleaned != objectsPath+strings.TrimSuffix(id, "/") {
		// With its slashes bare, a proxy that tidies paths would make this another record's id.
		return objectsPath + escaped, nil
	}
	return objectsPath + strings.ReplaceAll(escaped, "%2F", "/"), nil
}

func (c *Client) notFound(id string) error {
	return hint.With(client.Errorf(client.ErrNotFound, `there is no record "%s" on %s`, text.Visible(id), c.http.Host()),
		"check the id, or look for it with %s", hint.Command("search"))
}

// ResolveID implements client.IDResolver for a record's URL on this server, a Handle
// proxy's URL, hdl:ID and doi:ID. Anything else comes back as it is.
func (c *Client) ResolveID(reference string) string {
	for _, scheme := range []string{"hdl:", "info:hdl/", "doi:"} {
		if len(reference) > len(scheme) && strings.EqualFold(reference[:len(scheme)], scheme) {
			return reference[len(scheme):]
		}
	}
	address, err := url.Parse(reference)
	if err != nil || address.Scheme != "http" && address.Scheme != "https" {
		return reference
	}
	if id := c.idIn(address); id != "" {
		return id
	}
	return reference
}

func (c *Client) idIn(address *url.URL) string {
	if slices.Contains([]string{handleProxy, "doi.org", "dx.doi.org"}, strings.ToLower(address.Hostname())) {
		return strings.TrimPrefix(address.Path, "/")
	}
	base, err := url.Parse(c.http.URL())
	if err != nil || !strings.EqualFold(bareHost(address), bareHost(base)) {
		return ""
	}
	below, isBelow := strings.CutPrefix(address.Path, base.Path)
	if !isBelow {
		return ""
	}
	if id, found := strings.CutPrefix(below, "/"+objectsPath); found {
		return id
	}
	// The web interface keeps its place in the fragment, where #objects/?query=... is a search.
	id, found := strings.CutPrefix(address.Fragment, objectsPath)
	if found && (below == "" || below == "/" || below == "/index.html") && !strings.HasPrefix(id, "?") {
		return id
	}
	return ""
}

func bareHost(address *url.URL) string {
	return strings.TrimSuffix(address.Host, map[string]string{"http": ":80", "https": ":443"}[address.Scheme])
}
