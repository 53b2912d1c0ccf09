package cordra

import (
	"cmp"
	"net/http"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
)

// routeLegacy answers as Cordra 1.0.7, where a wrong password counts as none.
func (s *Server) routeLegacy(c *call) reply {
	name, password, isBasic := c.request.BasicAuth()
	if !isBasic && c.request.Header.Get("Authorization") != "" {
		return errorPage(http.StatusInternalServerError)
	}
	if who, isRight := s.signIn(name, password); isRight {
		c.caller = who
	}
	c.forgetWhatLegacyIgnores()
	switch c.route {
	case "":
		return frontPage()
	case "objects":
		if c.rest == designID {
			return message(http.StatusNotFound, "Missing object")
		}
		return s.serveObjects(c)
	case "schemas":
		return s.serveSchemas(c)
	case "sessions":
		return legacySession(c.caller)
	case "design":
		return ok(s.legacyDesign().Compact()).untyped()
	case "initData":
		return ok(`{"design":` + s.legacyDesign().Compact() + `,"isActiveSession":false,"username":null,"userId":null}`).untyped()
	case "acls":
		return s.serveACLs(c)
	case "versions":
		return s.serveVersions(c)
	case "relationships":
		return s.serveRelationships(c).untyped()
	case "adminPassword", "updateHandles":
		return s.serveAdmin(c)
	case "uiConfig", "authConfig", "handleMintingConfig", "remoteRepositories", "replicationCredentials":
		return s.configureLegacy(c)
	}
	if c.request.Method == http.MethodPut || c.request.Method == http.MethodDelete {
		return reply{status: http.StatusMethodNotAllowed}
	}
	return errorPage(http.StatusNotFound)
}

// forgetWhatLegacyIgnores is why a 2.x client is dangerous here: a dry run
// writes, and a value sent to a pointer becomes the whole content.
func (c *call) forgetWhatLegacyIgnores() {
	ignored := []string{"dryRun", "ids", "filter", "includeResponseContext", "versionId"}
	if c.request.Method == http.MethodPut {
		ignored = append(ignored, "jsonPointer", "type")
	}
	if c.params.Has("query") {
		ignored = append(ignored, "full")
	}
	for _, name := range ignored {
		c.params.Del(name)
	}
	if !strings.Contains(strings.ToLower(c.request.Header.Get("Content-Type")), "charset") {
		c.charset = ""
	}
	if c.isForm() && c.request.Header.Get("Content-Type") != formType {
		c.mediaType = ""
	}
}

func legacySession(who caller) reply {
	if who.isAnonymous() {
		return reply{status: http.StatusUnauthorized, contentType: jsonType}
	}
	return ok(record.NewObject(record.NewBool(true).Named("success"), text("userId", who.userID), text("username", who.username)).Compact())
}

func (s *Server) legacyDesign() *record.Node {
	design := s.describeDesign()
	return design.
		WithoutMember("allowInsecureAuthentication").
		WithMember("handleMintingConfig", design.Member("handleMintingConfig").WithoutMember("prefix")).
		WithMember("remoteRepositories", cmp.Or(design.Member("remoteRepositories"), record.NewArray())).
		WithMember("serverPrefix", record.NewString(strings.TrimSuffix(s.design.prefix(), "/")))
}

// legacySpellings is empty for a schema that names a standard draft, since that
// selects a validator without Cordra's keywords.
func legacySpellings(schema *record.Node) []string {
	if strings.HasPrefix(schema.Member("$schema").Text(), "http://json-schema.org/") {
		return nil
	}
	return []string{draft4.OldSpelling}
}
