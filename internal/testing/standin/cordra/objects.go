package cordra

import (
	"net/http"
	"net/url"
	"slices"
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
	case method == http.MethodPost:
		return s.createObject(c)
	case method == http.MethodGet && c.rest == "" && (c.params.Has("query") || s.options.Later && c.params.Has("queryJson")):
		return s.search(c)
	case c.rest == "":
		return message(http.StatusBadRequest, "Missing object id in "+method)
	}
	needed := mayWrite
	if method == http.MethodGet {
		needed = mayRead
	}
	switch o, refusal := s.reach(c, c.rest, needed); {
	case refusal != nil:
		return *refusal
	case method == http.MethodGet:
		return s.readObject(c, o)
	case method == http.MethodPut:
		return s.updateObject(c, o)
	case method == http.MethodDelete:
		return s.deleteObject(c, o)
	}
	return errorPage(http.StatusMethodNotAllowed)
}

func (s *Server) readObject(c *call, o *object) reply {
	o, err := s.resolve(o)
	if err != nil {
		return failure(err)
	}
	if c.params.Has("payload") {
		return s.readPayload(c, o)
	}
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
	full := s.full(o)
	if c.flag("includeResponseContext") {
		full = full.WithMember("responseContext", record.NewObject(text("permission", c.replyHeader.Get("X-Permission"))))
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
		return reply{http.StatusOK, s.mediaTypeAt(o, path) + ";charset=utf-8", part.Text()}
	}
	return ok(respell(part, number.Decimal).Compact())
}

func (s *Server) mediaTypeAt(o *object, path record.Path) string {
	marks, _ := s.marksOf(o) // an invalid object has none
	for _, mark := range marks {
		if declared := mark.Keyword("response", "mediaType"); declared != nil && slices.Equal(mark.Path, path) {
			return declared.Text()
		}
	}
	return "text/plain"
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
	edit := change{id: id, typeName: typeName, by: c.caller, dryRun: c.flag("dryRun")}
	if err := s.readBody(c, &edit); err != nil {
		return failure(err)
	}
	saved, err := s.save(edit)
	if err != nil {
		return failure(err)
	}
	return s.savedReply(c, saved, saved.content)
}

func (s *Server) updateObject(c *call, o *object) reply {
	edit := o.changedTo(nil, c.caller)
	if err := s.readBody(c, &edit); err != nil {
		return failure(err)
	}
	edit.dryRun = c.flag("dryRun")
	if c.params.Has("jsonPointer") {
		return s.updatePart(c, edit)
	}
	if typeName := c.params.Get("type"); typeName != "" {
		if typeName != o.typeName && !s.rightsOf(c.caller).mayCreate(typeName) {
			return c.denied()
		}
		if s.options.Later && typeName != o.typeName {
			if err := s.mayDelete(o); err != nil {
				return failure(err)
			}
		}
		edit.typeName = typeName
	}
	saved, err := s.save(edit)
	if err != nil {
		return failure(err)
	}
	return s.savedReply(c, saved, saved.content)
}

func (s *Server) updatePart(c *call, edit change) reply {
	value := respell(edit.content, number.Trimmed)
	saved, err := s.saveAt(c.params.Get("jsonPointer"), value, edit)
	if err != nil {
		return failure(err)
	}
	return s.savedReply(c, saved, value)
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
	case c.params.Has("payload"):
		edit := o.changedTo(o.content, c.caller)
		edit.removals = c.params["payload"]
		if _, err := s.save(edit); err != nil {
			return failure(err)
		}
	case pointer != "" && s.options.Legacy:
		return failure(errUnexpected).untyped()
	case pointer != "":
		if _, err := s.saveAt(pointer, nil, o.changedTo(nil, c.caller)); err != nil {
			return failure(err)
		}
	case o.id == designID:
		return failure(errUnexpected)
	default:
		if err := s.mayDelete(o); err != nil {
			return failure(err)
		}
		s.remove(o.id)
	}
	if s.options.Legacy {
		return reply{status: http.StatusOK}
	}
	return ok("{}")
}

func (s *Server) savedReply(c *call, saved *object, unlessFull *record.Node) reply {
	locate(c, saved)
	if c.flag("full") {
		return ok(s.full(saved).Compact())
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
func (s *Server) full(o *object) *record.Node {
	members := []*record.Node{text("id", o.id), text("type", o.typeName), o.content.Named("content")}
	if !s.options.Legacy && encode(o.acl) != "{}" {
		members = append(members, record.MustParse(encode(o.acl)).Named("acl"))
	}
	if o.userMetadata != nil {
		members = append(members, o.userMetadata.Named("userMetadata"))
	}
	members = append(members, record.MustParse(encode(o.metadata)).Named("metadata"))
	if len(o.payloads) > 0 {
		members = append(members, record.MustParse(encode(o.payloads)).Named("payloads"))
	}
	return withoutNullMembers(record.NewObject(members...))
}

func text(name, value string) *record.Node { return record.NewString(value).Named(name) }
