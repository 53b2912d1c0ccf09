package cordra

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"kartotek/internal/record"
)

func (edit change) payloads() ([]payload, error) {
	var all []payload
	if edit.old != nil {
		all = slices.DeleteFunc(slices.Clone(edit.old.payloads), func(p payload) bool { return slices.Contains(edit.removals, p.Name) })
	}
	for i, upload := range edit.uploads {
		if indexOfPayload(edit.uploads[:i], upload.Name) >= 0 {
			return nil, badRequest("Duplicate payload %s", upload.Name)
		}
		if at := indexOfPayload(all, upload.Name); at >= 0 {
			all[at] = upload
		} else {
			all = append(all, upload)
		}
	}
	return all, nil
}

func indexOfPayload(payloads []payload, name string) int {
	return slices.IndexFunc(payloads, func(p payload) bool { return p.Name == name })
}

func (s *Server) readPayload(c *call, o *object) reply {
	name := c.params.Get("payload")
	at := indexOfPayload(o.payloads, name)
	switch held := s.rightsOf(c.caller); {
	case o.acl.PayloadReaders != nil && held.over(o) != mayWrite && !held.isOn(o.acl.PayloadReaders, o):
		return c.denied()
	case at < 0 && s.options.Legacy:
		return errorPage(http.StatusInternalServerError)
	case at < 0:
		return message(http.StatusNotFound, "No payload "+name+" in object "+o.id)
	}
	file := o.payloads[at]
	if c.flag("metadata") {
		return ok(record.NewObject(text("filename", file.Filename), text("mimetype", file.MediaType)).Compact())
	}
	result := reply{status: http.StatusOK, contentType: file.MediaType + ";charset=utf-8"}
	first, last, isRange := s.readRange(c, file.Size)
	if isRange && first > last {
		c.replyHeader.Set("Content-Range", fmt.Sprintf("bytes */%d", file.Size))
		return reply{status: http.StatusRequestedRangeNotSatisfiable, contentType: jsonType}
	}
	if isRange {
		result.status = http.StatusPartialContent
		c.replyHeader.Set("Content-Range", fmt.Sprintf("bytes %d-%d/%d", first, last, file.Size))
	}
	c.replyHeader.Set("Content-Disposition", disposition(c.params.Get("disposition"), file.Filename))
	c.download = io.NewSectionReader(file.content, first, last-first+1)
	return result
}

var oneRange = regexp.MustCompile(`^bytes=(\d*)-(\d*)$`)

// readRange gives the whole payload for anything but one plain range.
func (s *Server) readRange(c *call, size int64) (first, last int64, isRange bool) {
	match := oneRange.FindStringSubmatch(c.request.Header.Get("Range"))
	if match == nil || c.request.Header.Get("If-Range") != "" || match[2] == "" && (match[1] == "" || s.options.Legacy) {
		return 0, size - 1, false
	}
	first, _ = strconv.ParseInt(match[1], 10, 64)
	last, _ = strconv.ParseInt(match[2], 10, 64)
	switch {
	case match[1] == "":
		return max(0, size-last), size - 1, true
	case match[2] == "":
		return first, size - 1, true
	}
	return first, min(last, size-1), true
}

func disposition(kind, filename string) string {
	if kind == "" {
		kind = "inline"
	}
	narrow := reply{body: filename}.untyped().body
	header := kind + `;filename="` + narrow + `"`
	if strings.Count(narrow, "?") > strings.Count(filename, "?") {
		header += ";filename*=UTF-8''" + strings.ReplaceAll(url.QueryEscape(filename), "+", "%20")
	}
	return header
}

// sendPayload counts the length in 32 bits, as Cordra does: from 2 GiB it is
// negative and so left out, and from 4 GiB it cuts the reply short.
func sendPayload(w http.ResponseWriter, head reply, content *io.SectionReader) {
	length := content.Size()
	w.Header().Set("Content-Type", head.contentType)
	if wrapped := int32(length); wrapped >= 0 { //nolint:gosec // the overflow is the point
		length = int64(wrapped)
		w.Header().Set("Content-Length", strconv.FormatInt(length, 10))
	}
	w.WriteHeader(head.status)
	_, _ = io.CopyN(w, content, length) // the client may have gone
}
