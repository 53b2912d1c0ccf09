package cordra

import (
	"net/http"

	"kartotek/internal/record"
)

var startupStatus = record.MustParse(`{"state":"UP","details":{"storage":"UP","indexer":"UP"}}`)

func (s *Server) route(c *call) reply {
	if c.route == "auth" {
		return s.serveAuth(c)
	}
	if refusal, isRefused := s.authenticate(c); isRefused {
		return refusal
	}
	if s.options.Later && c.params.Has("requestContext") {
		if c.requestContext, _ = record.Parse(c.params.Get("requestContext")); c.requestContext.Kind() != record.Object {
			return message(http.StatusBadRequest, "Invalid requestContext")
		}
	}
	switch c.route {
	case "":
		return frontPage()
	case "startupStatus":
		return ok(startupStatus.Indented())
	case "check-credentials":
		return ok(encode(s.describeSession(c.caller, c.flag("full"))))
	case "objects":
		return s.serveObjects(c)
	case "schemas":
		return s.serveSchemas(c)
	case "design":
		return ok(s.describeDesign().Indented())
	case "initData":
		return ok(s.initData(c).Indented())
	case "users":
		return s.changePassword(c)
	case "sessions":
		return message(http.StatusUnauthorized, "Legacy sessions disabled on this Cordra")
	case "acls":
		return s.serveACLs(c)
	case "versions":
		return s.serveVersions(c)
	case "relationships":
		return s.serveRelationships(c)
	case "listMethods":
		return s.listMethods(c)
	case "call":
		return s.callMethod(c)
	case "adminPassword", "uploadObjects", "updateHandles", "reindexBatch":
		return s.serveAdmin(c)
	}
	if s.options.Later && c.route == "search" {
		return s.serveSearch(c)
	}
	if s.options.Later && c.route == "batchUpload" {
		return s.batchUpload(c)
	}
	return c.denied()
}
