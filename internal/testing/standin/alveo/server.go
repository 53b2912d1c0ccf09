// Package alveo is a stand-in for Alveo 3.3 and 3.6, for tests. It keeps the faults of the real
// server, and shares no code with the client.
package alveo

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"
)

// The releases, as GET /version names them.
const (
	V33 = "v3.3"
	V36 = "v3.6.9"
)

// The users' API keys. The owner and the administrator may make collections; the researcher may not.
const (
	OwnerKey      = "owner-key"
	AdminKey      = "admin-key"
	ResearcherKey = "researcher-key"
)

var userNames = map[string]string{OwnerKey: "Data Owner", AdminKey: "Administrator", ResearcherKey: "Researcher"}

// Options choose the release and its moods.
type Options struct {
	// Version is V33 by default. Any other but V36 behaves as 3.3.
	Version string
	// Lag is how many reads of an item, or searches, pass before a write is indexed.
	Lag int
	// LosesUpdates is 3.6 with the job that writes an item's update broken.
	LosesUpdates bool
	// NoSPARQL is a triple store that does not answer queries.
	NoSPARQL bool
	// ZipLimit replaces the release's limit on the files in a list's zip.
	ZipLimit int
}

// Server is an http.Handler that keeps everything in memory.
type Server struct {
	mutex       sync.Mutex
	options     Options
	collections []*Collection
	lists       []*List
	lastID      int
}

// New makes a server with no collections.
func New(options Options) *Server {
	options.Version = cmp.Or(options.Version, V33)
	return &Server{options: options}
}

// Adjust changes the options of a running server.
func (s *Server) Adjust(change func(*Options)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change(&s.options)
}

func (s *Server) is36() bool { return s.options.Version == V36 }

type object = map[string]any

// call is one request.
type call struct {
	*Server
	w http.ResponseWriter
	r *http.Request
	// user is the key, if it is a valid one.
	user, format string
	// at holds what the route's wildcards matched.
	at     []string
	params object
}

// refusal ends a call early, by panic.
type refusal struct {
	status int
	text   string
}

func refuse(status int, format string, args ...any) {
	panic(refusal{status, fmt.Sprintf(format, args...)})
}

// crash is an answer in HTML, as for an unknown route or an exception.
func crash(status int) { panic(refusal{status: status}) }

func (c *call) redirect(target string) { panic(refusal{http.StatusFound, c.origin() + target}) }

type route struct {
	pattern string
	serve   func(*call)
}

func (s *Server) routes() []route {
	var only33 []route
	if !s.is36() {
		only33 = []route{{"POST catalog/download_items", (*call).downloadItems}, {"PUT catalog/*", (*call).editCollection}}
	}
	return append(only33, []route{
		{"GET version", func(c *call) { c.send(object{"API version": c.options.Version}) }},
		{"GET schema/json-ld", (*call).context}, {"GET licences", (*call).licences}, {"GET sparql/*", (*call).sparql},
		{"GET item_lists", (*call).showLists}, {"POST item_lists", (*call).addToList},
		{"GET item_lists/*", (*call).showList}, {"PUT item_lists/*", (*call).renameList}, {"DELETE item_lists/*", (*call).deleteList},
		{"POST item_lists/*/share", (*call).shareList}, {"POST item_lists/*/unshare", (*call).unshareList},
		{"POST item_lists/*/clear", (*call).clearList}, {"POST item_lists/*/aspera_transfer_spec", (*call).transferSpec},
		{"GET catalog", (*call).showCollections}, {"POST catalog", (*call).createCollection}, {"GET catalog/search", (*call).search},
		{"GET catalog/*", (*call).showCollection}, {"POST catalog/*", (*call).addItems},
		{"GET catalog/*/*", (*call).showItem}, {"PUT catalog/*/*", (*call).updateItem},
		{"DELETE catalog/*/*", (*call).deleteItem}, {"POST catalog/*/*", (*call).addDocument},
		{"GET catalog/*/*/primary_text", (*call).primaryText},
		{"GET catalog/*/*/document/*", (*call).sendDocument}, {"DELETE catalog/*/*/document/*", (*call).deleteDocument},
		{"GET catalog/*/*/annotations", (*call).showAnnotations}, {"POST catalog/*/*/annotations", (*call).uploadAnnotations},
		{"GET catalog/*/*/annotations/types", (*call).annotationTypes},
		{"GET catalog/*/*/annotations/properties", (*call).annotationProperties},
	}...)
}

func (r route) match(method string, segments []string) (wild []string, matches bool) {
	verb, pattern, _ := strings.Cut(r.pattern, " ")
	matches = verb == method && slices.EqualFunc(strings.Split(pattern, "/"), segments, func(want, got string) bool {
		if want == "*" {
			wild = append(wild, got)
		}
		return want == "*" || want == got
	})
	return wild, matches
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c := &call{Server: s, w: w, r: r, params: object{}}
	defer c.answerRefusal()
	segments := c.readPath()
	c.readParams()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, route := range s.routes() {
		if wild, matches := route.match(r.Method, segments); matches {
			c.at = wild
			c.authenticate(route.pattern)
			route.serve(c)
			return
		}
	}
	crash(http.StatusNotFound)
}

func (c *call) answerRefusal() {
	caught := recover()
	refused, isRefusal := caught.(refusal)
	switch {
	case caught == nil:
	case !isRefusal:
		panic(caught)
	case refused.status == http.StatusFound:
		http.Redirect(c.w, c.r, refused.text, refused.status)
	case refused.text == "":
		c.w.Header().Set("Content-Type", "text/html")
		c.w.WriteHeader(refused.status)
		fmt.Fprintf(c.w, "<!DOCTYPE html><html><head><title>%s</title></head></html>", http.StatusText(refused.status))
	default:
		c.w.Header().Set("Content-Type", "application/json")
		c.w.WriteHeader(refused.status)
		c.send(object{"error": refused.text})
	}
}

func (c *call) readPath() []string {
	segments := strings.Split(strings.Trim(c.r.URL.EscapedPath(), "/"), "/")
	for i, segment := range segments {
		segments[i], _ = url.PathUnescape(segment) // net/http has checked it
	}
	c.format = "html"
	for _, format := range []string{"json", "zip", "warc"} {
		if strings.Contains(cmp.Or(c.r.Header.Get("Accept"), "application/json"), "application/"+format) {
			c.format = format
		}
	}
	c.format = cmp.Or(c.r.URL.Query().Get("format"), c.format)
	last := &segments[len(segments)-1]
	if suffix := path.Ext(*last); slices.Contains([]string{".json", ".zip", ".warc"}, suffix) && !slices.Contains(segments, "document") {
		*last, c.format = strings.TrimSuffix(*last, suffix), suffix[1:]
	}
	return segments
}

// readParams merges the query, a form and a JSON body, as Rails does.
func (c *call) readParams() {
	if strings.HasPrefix(c.r.Header.Get("Content-Type"), "application/json") && c.r.ContentLength != 0 {
		if json.NewDecoder(c.r.Body).Decode(&c.params) != nil || c.params == nil {
			refuse(http.StatusBadRequest, "invalid-json")
		}
	}
	_ = c.r.ParseMultipartForm(64 << 20) // most requests have no form
	for name := range c.r.Form {
		c.params[name] = c.r.Form.Get(name)
	}
}

func (c *call) authenticate(pattern string) {
	if key := c.r.Header.Get("X-API-KEY"); userNames[key] != "" && c.format != "html" {
		c.user = key
	}
	switch {
	case c.user != "" || pattern == "GET version":
	case c.format == "html":
		c.redirect("/users/sign_in")
	case c.is36() && pattern == "GET catalog":
		crash(http.StatusInternalServerError)
	case c.is36() && pattern == "GET catalog/*":
	default:
		refuse(http.StatusUnauthorized, "You need to sign in or sign up before continuing.")
	}
}

func (c *call) origin() string { return "http://" + c.r.Host }

func (c *call) address(segments ...string) string {
	address := c.origin() + "/catalog"
	for _, segment := range segments {
		address += "/" + url.PathEscape(segment)
	}
	return address
}

func (c *call) text(name string) string { return textOf(c.params[name]) }

// structured is a parameter that a form gives as JSON text.
func (c *call) structured(name string) any {
	value := c.params[name]
	if written, isText := value.(string); isText && json.Unmarshal([]byte(written), &value) != nil {
		refuse(http.StatusBadRequest, "JSON item metadata is ill-formatted")
	}
	return value
}

func (c *call) send(reply any) {
	c.w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(c.w).Encode(reply) // the client may have gone
}

func (c *call) succeed(format string, args ...any) {
	c.send(object{"success": fmt.Sprintf(format, args...)})
}
