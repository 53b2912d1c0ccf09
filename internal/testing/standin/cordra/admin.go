package cordra

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"

	"kartotek/internal/record"
)

// handleUpdate is the state of the last update of handles, which here ends at once.
type handleUpdate struct {
	InProgress     bool  `json:"inProgress"`
	Total          int   `json:"total"`
	Progress       int   `json:"progress"`
	StartTime      int64 `json:"startTime"`
	ExceptionCount int   `json:"exceptionCount"`
}

func (s *Server) serveAdmin(c *call) reply {
	if !c.caller.isAdmin() {
		return c.denied()
	}
	switch c.request.Method + " " + c.route {
	case "GET updateHandles":
		return ok(encode(s.handles))
	case "POST updateHandles":
		s.handles = handleUpdate{Total: len(s.objects), Progress: len(s.objects), StartTime: s.now()}
		return ok("{}")
	case "POST reindexBatch":
		if json.Unmarshal(c.body, new([]string)) != nil {
			return failure(errUnexpected)
		}
		return ok(success)
	case "PUT adminPassword":
		var asked struct{ Password string }
		if json.Unmarshal([]byte(c.text()), &asked) != nil || asked.Password == "" {
			return message(http.StatusBadRequest, "Missing password")
		}
		s.adminPassword = asked.Password
		return ok(`{"success":true}`)
	case "POST uploadObjects":
		return s.uploadObjects(c)
	}
	return errorPage(http.StatusMethodNotAllowed)
}

// uploadObjects stops at the first failure, and undoes nothing. Only a later server updates any object but the design.
func (s *Server) uploadObjects(c *call) reply {
	body, err := parseContent(c.text())
	if err != nil {
		return failure(errUnexpected)
	}
	if c.flag("deleteCurrentObjects") {
		for id := range s.objects {
			if id != designID {
				s.remove(id)
			}
		}
	}
	for _, entry := range body.Member("results").Children() {
		if entry.Member("id") == nil {
			return ok("")
		}
		edit, err := s.readEntry(entry, c.caller)
		if !s.options.Later && edit.id != designID {
			edit.old, edit.uploads = nil, nil
		}
		if err == nil {
			_, err = s.save(edit)
		}
		if err != nil {
			return failure(errUnexpected)
		}
	}
	return message(http.StatusOK, "success")
}

// readEntry reads a full object as an update if its id is taken, else as a create.
func (s *Server) readEntry(entry *record.Node, by caller) (edit change, err error) {
	id := entry.Member("id").Text()
	edit = change{old: s.objects[id], id: id, typeName: entry.Member("type").Text(), by: by, userMetadata: entry.Member("userMetadata")}
	if edit.content = entry.Member("content"); edit.content == nil {
		return edit, badRequest("Missing JSON")
	}
	edit.content = edit.content.Named("")
	for _, name := range entry.Member("payloadsToDelete").Children() {
		edit.removals = append(edit.removals, name.Text())
	}
	for _, file := range entry.Member("payloads").Children() {
		if encoded := file.Member("base64Payload"); encoded != nil {
			upload := payload{Name: file.Member("name").Text(), Filename: file.Member("filename").Text(), MediaType: file.Member("mediaType").Text()}
			if upload.content, upload.Size, err = spool(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded.Text()))); err != nil {
				return edit, badRequest("Invalid base64Payload")
			}
			edit.uploads = append(edit.uploads, upload)
		}
	}
	if lists := entry.Member("acl"); lists != nil {
		edit.acl, err = s.parseACL(lists.Compact())
	}
	return edit, err
}

// configureLegacy replaces one part of the design, each of which has a route of its own on 1.0.7.
func (s *Server) configureLegacy(c *call) reply {
	if c.request.Method != http.MethodPut {
		return errorPage(http.StatusMethodNotAllowed)
	}
	if !c.caller.isAdmin() {
		return c.denied()
	}
	value, err := parseContent(c.text())
	if err != nil || (value.Kind() == record.Array) == strings.HasSuffix(c.route, "Config") {
		return failure(errUnexpected)
	}
	if c.route != "replicationCredentials" { // which nothing shows, and nothing here pulls
		changed := *s.objects[designID]
		changed.content = changed.content.WithMember(c.route, value)
		if err := s.adoptDesign(changed.content); err != nil {
			return failure(err)
		}
		s.store(&changed)
	}
	return ok(`{"success":true}`).untyped()
}
