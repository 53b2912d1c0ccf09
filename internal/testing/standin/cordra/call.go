package cordra

import (
	"io"
	"mime"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"kartotek/internal/record"
)

const formType = "application/x-www-form-urlencoded"

// call is one request, read as a servlet container reads it.
type call struct {
	request *http.Request
	// route is the path's first segment, and rest is what follows its slash.
	route, rest string
	params      url.Values // of the query and of a posted form
	mediaType   string
	charset     string
	body        []byte
	caller      caller
	replyHeader http.Header
	// parts is nil unless the body is multipart. Those with a filename are the uploads.
	parts          map[string]string
	uploads        []payload
	requestContext *record.Node
	// download is the body of the reply, if that is a payload.
	download *io.SectionReader
}

// pathParameter is what a container takes a bare semicolon to start.
var pathParameter = regexp.MustCompile(`;[^/]*`)

func newCall(r *http.Request, escapedPath string, replyHeader http.Header) (*call, error) {
	path, err := url.PathUnescape(pathParameter.ReplaceAllString(escapedPath, ""))
	if err != nil {
		return nil, err
	}
	c := &call{request: r, replyHeader: replyHeader}
	c.route, c.rest, _ = strings.Cut(path, "/")
	mediaType, details, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	c.mediaType, c.charset = mediaType, strings.ToLower(details["charset"])
	if c.charset == "" && mediaType == "application/json" {
		c.charset = "utf-8"
	}
	isMultipart := strings.HasPrefix(mediaType, "multipart/")
	if !isMultipart {
		if c.body, err = io.ReadAll(http.MaxBytesReader(nil, r.Body, record.MaxBytes)); err != nil {
			return nil, err
		}
	}
	query := r.URL.RawQuery
	if c.isForm() {
		query += "&" + string(c.body)
	}
	if c.params, err = url.ParseQuery(strings.ReplaceAll(query, ";", "%3B")); err == nil && isMultipart {
		err = c.readParts(details["boundary"])
	}
	return c, err
}

func (c *call) isForm() bool { return c.request.Method == http.MethodPost && c.mediaType == formType }

// flag is true as ?name or ?name=true, but not as ?name=1.
func (c *call) flag(name string) bool {
	return c.params.Has(name) && (c.params.Get(name) == "" || strings.EqualFold(c.params.Get(name), "true"))
}

// text is the body, which is Latin-1 unless the request says otherwise.
func (c *call) text() string {
	if c.charset == "utf-8" {
		return strings.ToValidUTF8(string(c.body), "\uFFFD")
	}
	letters := make([]rune, len(c.body))
	for i, b := range c.body {
		letters[i] = rune(b)
	}
	return string(letters)
}

// denied is the answer to a caller who lacks the right. It has no body.
func (c *call) denied() reply {
	if c.caller.isAnonymous() {
		return reply{status: http.StatusUnauthorized}
	}
	return reply{status: http.StatusForbidden}
}
