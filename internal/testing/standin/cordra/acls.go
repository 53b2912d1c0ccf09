package cordra

import (
	"encoding/json"
	"net/http"
	"slices"
)

// acl is an object's own access lists. A nil list leaves it to the type's default.
type acl struct {
	Readers []string `json:"readers,omitzero"`
	Writers []string `json:"writers,omitzero"`
	// Only a later server keeps these.
	PayloadReaders []string            `json:"payloadReaders,omitzero"`
	Methods        map[string][]string `json:"methods,omitzero"`
}

type legacyACL struct {
	Readers []string `json:"read,omitzero"`
	Writers []string `json:"write,omitzero"`

	PayloadReaders []string            `json:"-"`
	Methods        map[string][]string `json:"-"`
}

// parseACL takes the other version's names for no lists at all.
func (s *Server) parseACL(source string) (*acl, error) {
	lists := &acl{}
	var target any = lists
	if s.options.Legacy {
		target = (*legacyACL)(lists)
	}
	if err := json.Unmarshal([]byte(source), target); err != nil {
		return nil, badRequest("JsonParseException: %v", err)
	}
	if !s.options.Later {
		lists.PayloadReaders, lists.Methods = nil, nil
	}
	return lists, nil
}

// reach gives the object if the caller may do what is needed, else the refusal. Rights are checked before existence.
func (s *Server) reach(c *call, id string, needed permission) (*object, *reply) {
	o := s.objects[id]
	granted := s.rightsOf(c.caller).over(o)
	c.replyHeader.Set("X-Permission", string(granted))
	switch {
	case granted == mayNot || granted == mayRead && needed == mayWrite:
		return nil, new(c.denied())
	case o == nil:
		return nil, new(message(http.StatusNotFound, "Missing object"))
	}
	return o, nil
}

func (c *call) needs() permission {
	if c.request.Method == http.MethodGet || c.request.Method == http.MethodHead {
		return mayRead
	}
	return mayWrite
}

// serveACLs ignores dryRun, as the real server does.
func (s *Server) serveACLs(c *call) reply {
	needed := c.needs()
	if s.options.Legacy {
		needed = mayWrite
	}
	o, refusal := s.reach(c, c.rest, needed)
	switch {
	case refusal != nil:
		return *refusal
	case c.request.Method == http.MethodPut:
		return s.putACL(c, o)
	case c.request.Method != http.MethodGet:
		return errorPage(http.StatusMethodNotAllowed)
	case s.options.Legacy:
		return ok(encode(legacyACL{Readers: splitAgain(o.acl.Readers), Writers: splitAgain(o.acl.Writers)}))
	}
	return ok(encode(o.acl))
}

// splitAgain is a list after 1.0.7 has stored it as one text.
func splitAgain(list []string) []string {
	if list != nil && len(list) == 0 {
		return []string{""}
	}
	return slices.Clone(list)
}

func (s *Server) putACL(c *call, o *object) reply {
	lists, err := s.parseACL(c.text())
	if err != nil {
		return failure(err)
	}
	if s.options.Legacy {
		changed := *o
		changed.acl = *lists
		s.store(&changed)
		return ok(encode(legacyACL(*lists)))
	}
	edit := o.changedTo(o.content, c.caller)
	edit.acl = lists
	if _, err := s.save(edit); err != nil {
		return failure(errUnexpected)
	}
	return ok(encode(lists))
}
