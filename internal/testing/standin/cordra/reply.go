package cordra

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"unicode"
)

const (
	jsonType  = "application/json;charset=utf-8"
	htmlType  = "text/html;charset=iso-8859-1"
	challenge = `Bearer realm="cordra"`
)

type reply struct {
	status      int
	contentType string
	body        string
}

func (r reply) send(w http.ResponseWriter) {
	// A nil entry keeps net/http from guessing a type where Cordra sends none.
	w.Header()["Content-Type"] = nil
	if r.contentType != "" {
		w.Header().Set("Content-Type", r.contentType)
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(r.body)))
	w.WriteHeader(r.status)
	_, _ = io.WriteString(w, r.body) // the client may have gone
}

// untyped is the reply as Cordra sends it when it forgets the Content-Type: in
// Latin-1, with a question mark for every other letter.
func (r reply) untyped() reply {
	var body []byte
	for _, letter := range r.body {
		if letter > unicode.MaxLatin1 {
			letter = '?'
		}
		body = append(body, byte(letter))
	}
	return reply{status: r.status, body: string(body)}
}

var (
	escapeSeparators = strings.NewReplacer("\u2028", `\u2028`, "\u2029", `\u2029`)
	// escapeMarkup is applied to bare content, but not to full objects.
	escapeMarkup = strings.NewReplacer("<", `\u003c`, ">", `\u003e`, "&", `\u0026`, "=", `\u003d`, "'", `\u0027`)
)

func ok(body string) reply { return reply{http.StatusOK, jsonType, escapeSeparators.Replace(body)} }

// encode writes one of this package's own reply structs.
func encode(value any) string {
	var body strings.Builder
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err)
	}
	return strings.TrimSuffix(body.String(), "\n")
}

func message(status int, text string) reply {
	return reply{status, jsonType, `{"message":` + encode(text) + `}`}
}

func errorPage(status int) reply {
	return reply{status, htmlType, fmt.Sprintf(
		"<html>\n<head><title>Error %[1]d %[2]s</title></head>\n<body><h2>HTTP ERROR %[1]d</h2></body>\n</html>\n", status, http.StatusText(status))}
}

// frontPage stands where the real server has its web interface.
func frontPage() reply {
	return reply{http.StatusOK, htmlType, "<html>\n<head><title>Cordra stand-in</title></head>\n<body></body>\n</html>\n"}
}

// refusalError is a failure that the server explains.
type refusalError struct {
	status int
	text   string
}

func (e *refusalError) Error() string { return e.text }

func badRequest(format string, args ...any) error {
	return &refusalError{http.StatusBadRequest, fmt.Sprintf(format, args...)}
}

// errUnexpected is where the real server throws an exception that it does not explain.
var errUnexpected = errors.New("unexpected")

func failure(err error) reply {
	if refusal, isExplained := errors.AsType[*refusalError](err); isExplained {
		return message(refusal.status, refusal.text)
	}
	return message(http.StatusInternalServerError, "Something went wrong. Contact your sysadmin.")
}
