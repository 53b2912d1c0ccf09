package cordra

import (
	"net/url"
	"path"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/text"
)

const objectsPath = "objects/"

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
	return client.Errorf(client.ErrNotFound, `there is no record "%s" on %s; check the id, or look for it with `+"`kartotek search`", text.Visible(id), c.http.Host())
}

// ResolveID implements client.IDResolver for a record's URL on this server, a Handle
// proxy's URL and hdl:ID. Anything else comes back as it is.
func (c *Client) ResolveID(reference string) string {
	const handleScheme = "hdl:"
	if len(reference) > len(handleScheme) && strings.EqualFold(reference[:len(handleScheme)], handleScheme) {
		return reference[len(handleScheme):]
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
	if strings.EqualFold(address.Hostname(), "hdl.handle.net") {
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
