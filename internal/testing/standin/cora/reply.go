package cora

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

type reply struct {
	status                int
	contentType           string
	location, disposition string
	body                  []byte
}

// refusalError is an error with a status of its own. Any other error is a 400.
type refusalError struct {
	status int
	// reason is "" where Cora has no message and Tomcat sends a page.
	reason string
}

func (r refusalError) Error() string { return r.reason }

func refuse(status int, format string, values ...any) error {
	return refusalError{status, fmt.Sprintf(format, values...)}
}

func page(status int) error { return refusalError{status: status} }

// crash is an exception that Cora does not expect.
func crash(err error) error { return refusalError{http.StatusInternalServerError, err.Error()} }

func noRecord(id string) error {
	return refuse(http.StatusNotFound, "No record exists with recordId: %s", id)
}

func invalid(messages []string) error {
	if len(messages) == 0 {
		return nil
	}
	return data.Messagef("Data is not valid: [%s]", strings.Join(messages, ", "))
}

func (c *call) explain(err error) reply {
	refusal, ok := errors.AsType[refusalError](err)
	if !ok {
		refusal = refusalError{http.StatusBadRequest, err.Error()}
	}
	status, text := refusal.status, refusal.reason
	if text == "" {
		title := fmt.Sprintf("HTTP Status %d – %s", status, http.StatusText(status))
		text = `<!doctype html><html lang="en"><head><title>` + title + `</title></head><body><h1>` + title + `</h1></body></html>`
		return reply{status: status, contentType: "text/html;charset=utf-8", body: []byte(text)}
	}
	if status == http.StatusBadRequest || status == http.StatusNotFound {
		text = strings.NewReplacer("{type}", c.key.Type, "{id}", c.key.ID).Replace(c.preface) + " " + text
	}
	return reply{status: status, contentType: "text/plain;charset=utf-8", body: []byte(text)}
}

// send makes a 200 of the accepted type from what a writer returned.
func (c *call) send(body []byte, err error) (reply, error) {
	return reply{status: http.StatusOK, contentType: c.mediaType(c.accepted), body: body}, err
}

func (c *call) format() data.Format {
	if c.wantsJSON() {
		return data.JSON{}
	}
	return data.XML{}
}

func (r reply) write(w http.ResponseWriter, compress bool) {
	header := w.Header()
	for name, value := range map[string]string{"Content-Type": r.contentType, "Location": r.location, "Content-Disposition": r.disposition} {
		if value != "" {
			header.Set(name, value)
		}
	}
	if compress && len(r.body) > 0 && r.disposition == "" {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write(r.body) // a buffer cannot fail
		_ = packer.Close()
		r.body = packed.Bytes()
		header.Set("Content-Encoding", "gzip")
		header.Set("Vary", "Accept-Encoding")
	}
	header.Set("Content-Length", strconv.Itoa(len(r.body)))
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body) // the client may have gone
}
