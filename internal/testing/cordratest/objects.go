package cordratest

import (
	"crypto/rand"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
)

// Create makes an object and returns its id, which the server mints if id is "".
func (s *Server) Create(typeName, id, contentJSON string) string {
	s.t.Helper()
	target := "/objects/?full&type=" + escape(typeName)
	if id != "" {
		target += "&handle=" + escape(id)
	}
	return s.own(s.parse(s.must(http.MethodPost, target, contentJSON)).Member("id").Text())
}

// Content is an object's content as the server sends it, or "" if there is no such object.
func (s *Server) Content(id string) string {
	s.t.Helper()
	return s.unlessMissing(http.MethodGet, id)
}

// Put replaces an object's content.
func (s *Server) Put(id, contentJSON string) {
	s.t.Helper()
	s.must(http.MethodPut, objectPath(id), contentJSON)
}

// Delete removes an object.
func (s *Server) Delete(id string) {
	s.t.Helper()
	s.must(http.MethodDelete, objectPath(id), "")
}

// IDs lists a type's objects, sorted by id.
func (s *Server) IDs(typeName string) []string {
	s.t.Helper()
	found := s.parse(s.must(http.MethodGet, "/objects/?filter="+escape(`["/id","/type"]`)+"&query="+escape("type:"+strconv.Quote(typeName)), ""))
	var ids []string
	for _, result := range found.Member("results").Children() {
		if result.Member("type").Text() == typeName { // the search ignores case
			ids = append(ids, result.Member("id").Text())
		}
	}
	slices.Sort(ids) // 1.0.7 cannot
	return ids
}

// AddUser makes a user of the stock type, which wants a password of 8 characters or more.
func (s *Server) AddUser(password string) (username string) {
	s.t.Helper()
	username = "user" + strings.ToLower(rand.Text()[:8])
	s.Create("User", "", record.NewObject(text("id", ""), text("username", username), text("password", password)).Compact())
	return username
}

func text(name, value string) *record.Node { return record.NewString(value).Named(name) }

// Unveiled is the content as it is stored, whatever a hook shows. It takes Cordra 2.0, whose replies to writes skip the hook.
func (s *Server) Unveiled(id string) string {
	s.t.Helper()
	const probe = "probe"
	reply := s.must(http.MethodPut, objectPath(id)+"?full=true&dryRun=true&jsonPointer=/"+probe, `"x"`)
	return s.parse(reply).Member("content").WithoutMember(probe).Compact()
}

// HideScripts keeps a type's record from all but the administrator.
func (s *Server) HideScripts(typeName string) {
	s.t.Helper()
	for _, entry := range s.parse(s.must(http.MethodGet, "/design", "")).Member("schemaIds").Members() {
		if entry.Text() == typeName {
			s.must(http.MethodPut, "/acls/"+entry.Name(), `{"readers":[],"writers":[]}`)
		}
	}
}

// Configure replaces a part of the design, such as uiConfig. Others would notice, so it is only for a stand-in.
func (s *Server) Configure(part, valueJSON string) {
	s.t.Helper()
	switch {
	case s.StandIn == nil:
		s.t.Fatal("a test must leave a real server's design alone")
	case s.isLegacy:
		s.must(http.MethodPut, "/"+part, valueJSON)
	default:
		s.must(http.MethodPut, "/objects/design?jsonPointer=/"+part, valueJSON)
	}
}
