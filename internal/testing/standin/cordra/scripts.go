package cordra

import (
	"crypto/rand"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/number"
)

// Script does in Go what a type's JavaScript would. Any member but Mark may be nil.
type Script struct {
	// Mark is a piece of the JavaScript, by which the types that have it are known.
	Mark                   string
	Methods, StaticMethods []Method
	BeforeValidation       func(content *record.Node) (*record.Node, error)
	OnResolution           func(content *record.Node) (*record.Node, error)
	BeforeDelete           func() error
}

// Method is a type's method. Run gives nil for no result.
type Method struct {
	Name string
	Run  func(*Invocation) (*record.Node, error)
}

// Invocation is one call of a Method, which may replace Content.
type Invocation struct {
	Content, Params, RequestContext *record.Node
	// Input is a body that is not JSON, which a later server hands over as it is.
	UserID, Input, MediaType string
}

// Throw is a script's refusal in words. Any other error counts as a crash.
func Throw(words string) error { return badRequest("%s", words) }

// CounterSource is JavaScript for a real server, and Counter the same in Go.
const CounterSource = `exports.methods = {
  add: function (counter, context) { return { n: counter.content.n += context.params.by }; },
  nothing: function () {},
  refuse: function () { throw "Stängt"; },
  crash: function () { throw new Error("on purpose"); }
};
exports.staticMethods = { echo: function (context) { return context.params; } };
`

// Counter has a method of each kind.
func Counter() Script {
	return Script{
		Mark: "exports.staticMethods",
		Methods: []Method{
			{"add", func(call *Invocation) (*record.Node, error) {
				n, _ := strconv.ParseInt(call.Content.Member("n").Text(), 10, 64)
				by, _ := strconv.ParseInt(call.Params.Member("by").Text(), 10, 64)
				call.Content = call.Content.WithMember("n", integer("n", n+by))
				return record.NewObject(integer("n", n+by)), nil
			}},
			{"nothing", func(*Invocation) (*record.Node, error) { return nil, nil }},
			{"refuse", func(*Invocation) (*record.Node, error) { return nil, Throw("Stängt") }},
			{"crash", func(*Invocation) (*record.Node, error) { return nil, errUnexpected }},
		},
		StaticMethods: []Method{{"echo", func(call *Invocation) (*record.Node, error) { return call.Params, nil }}},
	}
}

// VeilSource is JavaScript for a real server, and Veil the same in Go.
const VeilSource = `exports.onObjectResolution = function veil(object) {
  delete object.content.hidden;
  (object.content.parts || []).forEach(function (part) { delete part.hidden; });
  object.content.seen = String(Math.random());
  return object;
};
`

// Veil hides the member "hidden", also in the items of "parts", and adds one that differs at each read.
func Veil() Script {
	return Script{Mark: "function veil", OnResolution: func(content *record.Node) (*record.Node, error) {
		if parts := content.Member("parts"); parts != nil {
			content = content.WithMember("parts", parts.MapChildren(func(_ int, part *record.Node) *record.Node { return part.WithoutMember("hidden") }))
		}
		return content.WithoutMember("hidden").WithMember("seen", record.NewString(rand.Text())), nil
	}}
}

func (s *Server) scriptOf(typeName string) Script {
	source := s.types[typeName].script
	for _, script := range s.options.Scripts {
		if source != "" && strings.Contains(source, script.Mark) {
			return script
		}
	}
	return Script{}
}

// resolve is an object as a read shows it.
func (s *Server) resolve(o *object) (*object, error) {
	hook := s.scriptOf(o.typeName).OnResolution
	if hook == nil {
		return o, nil
	}
	view := *o
	var err error
	view.content, err = hook(respell(o.content, number.Double))
	return &view, forbidding(err)
}

func (s *Server) mayDelete(o *object) error {
	if hook := s.scriptOf(o.typeName).BeforeDelete; hook != nil {
		return forbidding(hook())
	}
	return nil
}

func forbidding(err error) error {
	if thrown, isThrown := errors.AsType[*refusalError](err); isThrown {
		return &refusalError{http.StatusForbidden, thrown.text}
	}
	return err
}

// methodsFor gives a nil object for a type's methods. Both kinds take write permission.
func (s *Server) methodsFor(c *call, static bool) (*object, []Method, *reply) {
	if c.params.Has("objectId") {
		if o := s.objects[c.params.Get("objectId")]; o != nil && o.acl.Methods[c.params.Get("method")] != nil {
			if !s.rightsOf(c.caller).isOn(o.acl.Methods[c.params.Get("method")], o) {
				return nil, nil, new(c.denied())
			}
			return o, s.scriptOf(o.typeName).Methods, nil
		}
		o, refusal := s.reach(c, c.params.Get("objectId"), mayWrite)
		if refusal != nil {
			return nil, nil, refusal
		}
		return o, s.scriptOf(o.typeName).Methods, nil
	}
	name := c.params.Get("type")
	if _, refusal := s.reach(c, s.types[name].id, mayWrite); refusal != nil {
		return nil, nil, refusal
	}
	if static {
		return nil, s.scriptOf(name).StaticMethods, nil
	}
	return nil, s.scriptOf(name).Methods, nil
}

func (s *Server) listMethods(c *call) reply {
	_, methods, refusal := s.methodsFor(c, c.flag("static"))
	if refusal != nil {
		return *refusal
	}
	names := []string{}
	for _, method := range methods {
		names = append(names, method.Name)
	}
	return ok(encode(names))
}

func (s *Server) callMethod(c *call) reply {
	if method := c.request.Method; method != http.MethodPost && (method != http.MethodGet || !s.options.Later) {
		return errorPage(http.StatusMethodNotAllowed)
	}
	o, methods, refusal := s.methodsFor(c, true)
	if c.replyHeader.Del("X-Permission"); refusal != nil {
		return *refusal
	}
	name := c.params.Get("method")
	at := slices.IndexFunc(methods, func(m Method) bool { return m.Name == name })
	if at < 0 {
		return message(http.StatusNotFound, "Schema does not have a  method called "+name).untyped()
	}
	result, err := s.invoke(c, methods[at], o)
	switch {
	case err != nil:
		return failure(err).untyped()
	case result == nil:
		return reply{status: http.StatusOK}
	}
	return ok(result.Compact())
}

func (s *Server) invoke(c *call, method Method, o *object) (result *record.Node, err error) {
	invocation, params := &Invocation{UserID: c.caller.userID, RequestContext: c.requestContext}, c.text()
	if s.options.Later && len(c.body) > 0 && c.mediaType != "application/json" {
		invocation.Input, invocation.MediaType, params = string(c.body), c.mediaType, ""
	} else if params == "" && s.options.Later {
		params = c.params.Get("params")
	}
	if params != "" {
		if invocation.Params, err = parseContent(params); err != nil {
			return nil, err
		}
	}
	if o != nil {
		invocation.Content = o.content
	}
	if result, err = method.Run(invocation); err == nil && o != nil && invocation.Content != o.content {
		_, err = s.save(o.changedTo(respell(invocation.Content, number.Double), c.caller))
	}
	return result, err
}
