package cordra

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"kartotek/client/transport"
	"kartotek/internal/record"
)

// admit is the last check before a request leaves. It stops those that a server would
// take for something else, and so destroy data without a word.
func (c *Client) admit(ctx context.Context, request transport.Request) error {
	if c.options.AsUser != "" {
		if err := c.needModern(ctx, "let admin act as another user"); err != nil {
			return err
		}
	}
	if request.Method == "" || request.Method == http.MethodGet {
		return nil
	}
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return err
	}
	if harm := harmOf(request, legacy); harm != "" {
		return fmt.Errorf("nothing was sent, because the server would %s; this is a fault in kartotek, so please report it", harm)
	}
	return nil
}

// harmOf is what a write would do that its sender cannot have meant, or "".
func harmOf(request transport.Request, legacy bool) string {
	savesObject := strings.HasPrefix(request.Path, objectsPath) && (request.Method == http.MethodPost || request.Method == http.MethodPut)
	switch {
	case request.Query.Has("dryRun") && (legacy || !savesObject):
		return "take a dry run for a real write"
	case request.Query.Has("jsonPointer") && legacy:
		return "take one value for the whole record"
	case request.Method == http.MethodDelete && (request.Query.Has("payload") && request.Query.Get("payload") == "" ||
		request.Query.Has("jsonPointer") && request.Query.Get("jsonPointer") == ""):
		return "delete the whole record"
	case strings.HasPrefix(request.Path, aclsPath):
		lists, _ := record.Parse(string(request.Body))
		if readers, writers := listNames(!legacy); lists.Member(readers) != nil || lists.Member(writers) != nil {
			return "clear the access list"
		}
	}
	return ""
}
