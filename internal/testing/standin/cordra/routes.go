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
	case "acls", "versions", "relationships", "call", "listMethods", "adminPassword", "uploadObjects", "updateHandles", "reindexBatch":
		return notBuilt("/" + c.route)
	}
	return c.denied()
}
