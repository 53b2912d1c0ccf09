package cordra

import (
	"net/http"
	"net/url"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
	"kartotek/internal/testing/standin/cordra/number"
)

func (s *Server) serveObjects(c *call) reply {
	method := c.request.Method
	if c.isForm() || method == http.MethodHead {
		method = http.MethodGet
	}
	switch {
	case strings.HasPrefix(c.mediaType, "multipart/") || c.params.Has("payload"):
		return notBuilt("payloads")
	case method == http.MethodPost:
		return s.createObject(c)
	case method == http.MethodGet && c.rest == "" && c.params.Has("query"):
		return s.search(c)
	case c.rest == "":
		return message(http.StatusBadRequest, "Missing object id in "+method)
	}

	// Rights are checked before existence.
	o := s.objects[c.rest]
	granted := s.rightsOf(c.caller).over(o)
	c.replyHeader.Set("X-Permission", string(granted))
	switch {
	case granted == mayNot || granted == mayRead && method != http.MethodGet:
		return c.denied()
	case o == nil:
		return message(http.StatusNotFound, "Missing object")
	case method == http.MethodGet:
		return s.readObject(c, o, granted)
	case method == http.MethodPut:
		return s.updateObject(c, o)
	case method == http.MethodDelete:
		return s.deleteObject(c, o)
	}
	return errorPage(http.StatusMethodNotAllowed)
}

func (s *Server) readObject(c *call, o *object, granted permission) reply {
	if c.params.Has("jsonPointer") {
		return s.readPart(c, o)
	}
	kept, err := c.filter()
	if err != nil {
		return failure(err)
	}
	if kept == nil {
		locate(c, o)
	}
	if !c.flag("full") {
		return contentReply(kept.prune(o.content))
	}
	full := o.full()
	if c.flag("includeResponseContext") {
		full = full.WithMember("responseContext", record.NewObject(text("permission", string(granted))))
	}
	return ok(kept.prune(full).Compact())
}

func (s *Server) readPart(c *call, o *object) reply {
	path, err := parsePointer(c.params.Get("jsonPointer"))
	if err != nil {
		return failure(err)
	}
	part := draft4.At(o.content, path)
	switch {
	case part == nil:
		return message(http.StatusNotFound, "Missing data at jsonPointer in object")
	case c.flag("text") && part.Kind() == record.String:
		return reply{http.StatusOK, "text/plain;charset=utf-8", part.Text()}
	}
	return ok(respell(part, number.Decimal).Compact())
}

func (s *Server) createObject(c *call) reply {
	typeName := c.params.Get("type")
	if !s.rightsOf(c.caller).mayCreate(typeName) {
		return c.denied()
	}
	if typeName == "" {
		return message(http.StatusBadRequest, "Missing object type")
	}
	id := c.params.Get("handle")
	if suffix := c.params.Get("suffix"); id == "" && suffix != "" {
		id = s.design.prefix() + suffix
	}
	content, err := parseContent(c.text())
	if err != nil {
		return failure(err)
	}
	saved, err := s.save(change{id: id, typeName: typeName, content: content, by: c.caller, dryRun: c.flag("dryRun")})
	if err != nil {
		return failure(err)
	}
	return savedReply(c, saved, saved.content)
}

func (s *Server) updateObject(c *call, o *object) reply {
	sent, err := parseContent(c.text())
	if err != nil {
		return failure(err)
	}
	edit := o.changedTo(sent, c.caller)
	edit.dryRun = c.flag("dryRun")
	if c.params.Has("jsonPointer") {
		return s.updatePart(c, edit)
	}
	if typeName := c.params.Get("type"); typeName != "" {
		if typeName != o.typeName && !s.rightsOf(c.caller).mayCreate(typeName) {
			return c.denied()
		}
		edit.typeName = typeName
	}
	saved, err := s.save(edit)
	if err != nil {
		return failure(err)
	}
	return savedReply(c, saved, saved.content)
}

func (s *Server) updatePart(c *call, edit change) reply {
	value := respell(edit.content, number.Trimmed)
	saved, err := s.saveAt(c.params.Get("jsonPointer"), value, edit)
	if err != nil {
		return failure(err)
	}
	return savedReply(c, saved, value)
}

// saveAt saves the whole of an object, with one value replaced or, if nil, removed.
func (s *Server) saveAt(pointer string, value *record.Node, edit change) (*object, error) {
	path, err := parsePointer(pointer)
	if err != nil {
		return nil, err
	}
	if edit.content, err = replaceAt(respell(edit.old.content, number.Decimal), path, value); err != nil {
		return nil, err
	}
	return s.save(edit)
}

// deleteObject ignores dryRun, as the real server does.
func (s *Server) deleteObject(c *call, o *object) reply {
	switch pointer := c.params.Get("jsonPointer"); {
	case pointer != "" && s.options.Legacy:
		return failure(errUnexpected).untyped()
	case pointer != "":
		if _, err := s.saveAt(pointer, nil, o.changedTo(nil, c.caller)); err != nil {
			return failure(err)
		}
	case o.id == designID:
		return failure(errUnexpected)
	default:
		s.remove(o.id)
	}
	if s.options.Legacy {
		return reply{status: http.StatusOK}
	}
	return ok("{}")
}

func savedReply(c *call, saved *object, unlessFull *record.Node) reply {
	locate(c, saved)
	if c.flag("full") {
		return ok(saved.full().Compact())
	}
	return contentReply(unlessFull)
}

func contentReply(content *record.Node) reply { return ok(escapeMarkup.Replace(content.Compact())) }

var asLocation = strings.NewReplacer("+", "%20", "%2F", "/", "%3B", ";")

// locate says what and where an object is. The real server leaves out its base path too.
func locate(c *call, o *object) {
	c.replyHeader.Set("Location", "/objects/"+asLocation.Replace(url.QueryEscape(o.id)))
	c.replyHeader.Set("X-Schema", o.typeName)
}

// full never shows null members, though 1.0.7 stores them.
func (o *object) full() *record.Node {
	return withoutNullMembers(record.NewObject(
		text("id", o.id),
		text("type", o.typeName),
		o.content.Named("content"),
		record.MustParse(encode(o.metadata)).Named("metadata"),
	))
}

func text(name, value string) *record.Node { return record.NewString(value).Named(name) }
