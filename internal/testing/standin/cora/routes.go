package cora

import (
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

const (
	maxHeaderBytes = 8 << 10
	multipartType  = "multipart/form-data"
)

// route names media types without their vendor prefix, and in the order in which the server prefers them.
type route struct {
	method, path  string
	takes, offers []string
	serve         func(*call) (reply, error)
	// preface goes before the reason of a 400 or 404.
	preface string
}

func both(names ...string) []string {
	var types []string
	for _, name := range names {
		types = append(types, name+"+xml", name+"+json")
	}
	return types
}

var (
	aRecord         = both("record")
	aGroup          = both("recordgroup")
	anOrder         = both("workorder")
	aLogin          = []string{"login"}
	aSession        = []string{"authentication+json"}
	aReadRecord     = append(both("record", "record-decorated"), plainXML)
	aList           = append(both("recordList"), plainXML)
	aDecoratedList  = append(both("recordList", "recordList-decorated"), plainXML)
	aDeploymentInfo = append([]string{"text/html"}, both("deploymentInfo")...)
)

// Of the paths that fit a request, the first is the only one tried.
var routes = []route{
	{"GET", "rest", nil, aDeploymentInfo, (*call).deploymentInfo, ""},
	{"POST", "login/rest/apptoken", aLogin, aSession, (*call).loginWithAppToken, ""},
	{"POST", "login/rest/password", aLogin, aSession, (*call).loginWithPassword, ""},
	{"POST", "login/rest/authToken/{id}", nil, aSession, (*call).renew, ""},
	{"DELETE", "login/rest/authToken/{id}", nil, nil, (*call).logout, ""},
	{"GET", "rest/record/searchResult/{id}", nil, aDecoratedList, (*call).search, "Error searching record with searchId: {id}."},
	{"POST", "rest/record/index/{type}", aRecord, aRecord, (*call).batchIndex, "Some error"},
	{"GET", "rest/record/{type}", nil, aList, (*call).list, "Error reading records with recordType: {type}."},
	{"POST", "rest/record/{type}", aGroup, aRecord, (*call).create, "Error creating new record for recordType: {type}."},
	{"POST", "rest/record/{type}", anOrder, aRecord, (*call).validateOrder, "Validation failed due to:"},
	{"GET", "rest/record/{type}/{id}", nil, aReadRecord, (*call).read, "Error reading record with recordType: {type} and recordId: {id}."},
	{"POST", "rest/record/{type}/{id}", aGroup, aRecord, (*call).update, "Error updating record with recordType: {type} and recordId: {id}."},
	{"DELETE", "rest/record/{type}/{id}", nil, nil, (*call).delete, "Some error"},
	{"GET", "rest/record/{type}/{id}/incomingLinks", nil, aList, (*call).incomingLinks, "Some error"},
	{"GET", "rest/record/{type}/{id}/{representation}", nil, nil, (*call).download, "An error has ocurred while downloading a resource:"},
	{"POST", "rest/record/{type}/{id}/{representation}", []string{multipartType}, aRecord, (*call).upload, "An error has ocurred while uploading a resource:"},
}

func (c *call) dispatch() (reply, error) {
	if refusedByTomcat(c.request) {
		return reply{}, page(http.StatusBadRequest)
	}
	body, err := io.ReadAll(c.request.Body)
	if err != nil {
		return reply{}, page(http.StatusBadRequest)
	}
	found, err := c.choose()
	if err != nil {
		return reply{}, err
	}
	c.body, c.preface = string(body), found.preface
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return found.serve(c)
}

func refusedByTomcat(r *http.Request) bool {
	target := r.URL.EscapedPath() + "?" + r.URL.RawQuery
	size := len(target)
	for name, values := range r.Header {
		size += len(name) + len(strings.Join(values, ""))
	}
	path := strings.ToUpper(r.URL.EscapedPath())
	return size > maxHeaderBytes || strings.Contains(path, "%2F") || strings.Contains(path, "%5C") ||
		strings.ContainsFunc(r.RequestURI, func(r rune) bool { return r > '~' || strings.ContainsRune("\"<>[\\]^`{|}", r) })
}

// choose narrows the routes by path, method, Content-Type and Accept, each with its own refusal.
func (c *call) choose() (route, error) {
	path, inside := strings.CutPrefix(c.request.URL.Path, c.options.BasePath)
	segments := strings.Split(strings.TrimSuffix(path, "/"), "/")
	first := slices.IndexFunc(routes, func(r route) bool { return c.bind(r.path, segments) })
	if !inside || first < 0 || c.options.Old && routes[first].path == "rest" {
		return route{}, page(http.StatusNotFound)
	}
	status := http.StatusMethodNotAllowed
	for _, r := range routes {
		if r.path != routes[first].path || r.method != c.request.Method {
			continue
		}
		if status = http.StatusUnsupportedMediaType; !c.takesBody(r.takes) {
			continue
		}
		if !c.negotiate(r.offers) {
			return route{}, page(http.StatusNotAcceptable)
		}
		return r, nil
	}
	return route{}, page(status)
}

func (c *call) bind(pattern string, segments []string) bool {
	parts := strings.Split(pattern, "/")
	if !slices.EqualFunc(parts, segments, func(part, segment string) bool { return part == segment || part[0] == '{' && segment != "" }) {
		return false
	}
	variables := map[string]*string{"{type}": &c.key.Type, "{id}": &c.key.ID, "{representation}": &c.representation}
	for i, part := range parts {
		if variable := variables[part]; variable != nil {
			*variable = segments[i]
		}
	}
	return true
}

// base is built from the request's host, as all of Cora's links are.
func (c *call) base() string {
	base := url.URL{Scheme: "http", Host: c.request.Host, Path: c.options.BasePath}
	if c.request.TLS != nil || c.request.Header.Get("X-Forwarded-Proto") == "https" {
		base.Scheme = "https"
	}
	return base.String()
}
