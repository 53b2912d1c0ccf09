package cora

import (
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

const plainXML = "application/xml"

// call is one request, and what has been learnt from it so far.
type call struct {
	*Server
	request        *http.Request
	body           string
	key            data.Key
	representation string
	preface        string
	// accepted is the reply's media type, as the route names it.
	accepted string
	user     user
}

// mediaType spells out a name from the routes.
func (c *call) mediaType(name string) string {
	switch {
	case strings.Contains(name, "/"):
		return name
	case c.options.Old:
		return "application/vnd.uub." + strings.Replace(name, "recordgroup+", "record+", 1)
	}
	return "application/vnd.cora." + name
}

func (c *call) contentType() string {
	sent, _, _ := mime.ParseMediaType(c.request.Header.Get("Content-Type")) // an unreadable one fits no route
	return sent
}

func (c *call) takesBody(takes []string) bool {
	return takes == nil || slices.ContainsFunc(takes, func(name string) bool { return strings.EqualFold(c.mediaType(name), c.contentType()) })
}

// negotiate goes by the client's quality and then by the server's preference, so
// that */* beside a JSON type still gives XML.
func (c *call) negotiate(offers []string) bool {
	accept := strings.Join(c.request.Header.Values("Accept"), ",")
	if accept == "" {
		accept = "*/*"
	}
	best := 0.0
	for _, offer := range offers {
		for item := range strings.SplitSeq(accept, ",") {
			if q := quality(item, strings.ToLower(c.mediaType(offer))); q > best {
				best, c.accepted = q, offer
			}
		}
	}
	return offers == nil || best > 0
}

func quality(item, offer string) float64 {
	wanted, parameters, err := mime.ParseMediaType(item)
	family, _, _ := strings.Cut(offer, "/")
	if err != nil || wanted != offer && wanted != "*/*" && wanted != family+"/*" {
		return 0
	}
	if q, err := strconv.ParseFloat(parameters["q"], 64); err == nil {
		return q
	}
	return 1
}

func (c *call) wantsJSON() bool { return strings.HasSuffix(c.accepted, "+json") }

func (c *call) sentJSON() bool { return strings.HasSuffix(c.contentType(), "+json") }

func (c *call) parseBody() (*data.Node, error) {
	if c.sentJSON() {
		return data.ParseJSON(c.body)
	}
	return data.ParseXML(c.body)
}

// parseParameter reads a filter or searchData, whose format is told from its first character.
func parseParameter(text string) (*data.Node, error) {
	if strings.HasPrefix(text, "<") {
		return data.ParseXML(text)
	}
	return data.ParseJSON(text)
}
