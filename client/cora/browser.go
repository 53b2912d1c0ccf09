package cora

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// unnamedUser stands for whoever has pasted a bare token, which does not say.
const unnamedUser = "browser sign-in"

const maxPasted = 1 << 20

var (
	scriptStart = text.Pattern(`\bauthentication\s*=\s*\{`)
	// scriptPiece is a string, or a comma that JSON does not allow.
	scriptPiece  = text.Pattern(`"(?:[^"\\]|\\.)*"|,\s*[\]}]`)
	scriptEscape = text.Pattern(`\\.`)
	shownToken   = text.Pattern(`(?i)\btoken:\s*([\w.~+/=-]+)|^([\w.~+/=-]+)$`)
)

func (c *Client) signInAsPasted(ctx context.Context, user, pasted string) (*pass, error) {
	offered := c.readPasted(pasted, user)
	if offered == nil {
		return nil, hint.With(client.Errorf(client.ErrSignIn, "what was pasted holds no token"),
			`run %s, and paste the source of the page that the browser ends on, or its line that starts with "token:"`, hint.Command("login"))
	}
	return c.prove(ctx, offered)
}

// readPasted takes the login's JSON, the source of its page, or the token that the page shows. Else it gives nil.
func (c *Client) readPasted(pasted, user string) *pass {
	pasted = strings.TrimSpace(strings.TrimPrefix(pasted, "\uFEFF"))
	if len(pasted) > maxPasted {
		return nil
	}
	script := pasted
	if at := scriptStart().FindStringIndex(pasted); at != nil {
		script = pasted[at[1]-1:]
	}
	if read, _ := c.readPass(firstValue(script), user); read != nil {
		return read
	}
	if shown := shownToken().FindStringSubmatch(pasted); shown != nil {
		return &pass{identity: client.Identity{Name: cmp.Or(user, unnamedUser)}, token: shown[1] + shown[2]}
	}
	return nil
}

// firstValue reads the JavaScript literal that a text starts with, or gives nil.
func firstValue(script string) *record.Node {
	asJSON := scriptPiece().ReplaceAllStringFunc(script, func(piece string) string {
		if piece[0] == ',' {
			return piece[1:]
		}
		return scriptEscape().ReplaceAllStringFunc(piece, func(escape string) string {
			switch {
			case escape == `\x`:
				return `\u00`
			case strings.ContainsAny(escape[1:], `"\/bfnrtu`):
				return escape
			}
			return escape[1:]
		})
	})
	var first json.RawMessage
	if json.NewDecoder(strings.NewReader(asJSON)).Decode(&first) != nil {
		return nil
	}
	value, err := record.Parse(string(first))
	if err != nil {
		return nil
	}
	return value
}

// prove makes sure that a token from the browser is good, if possible by getting a fresh one for it.
func (c *Client) prove(ctx context.Context, offered *pass) (*pass, error) {
	if offered.address != "" {
		if renewed, err := c.renew(ctx, offered); err == nil || errors.Is(err, client.ErrUnreachable) {
			return renewed, err
		}
	}
	// A dead token is refused whatever it asks for.
	got, err := c.send(ctx, fetching(typePath("recordType")+"recordType", recordJSON), offered)
	switch {
	case err != nil:
		return nil, err
	case got.Status == http.StatusUnauthorized:
		return nil, c.expired()
	case !got.OK() && !got.isDenied() && !got.isMissing():
		return nil, c.http.Unexpected(got.Reply, "")
	}
	proven := *offered
	proven.life = 0
	return &proven, nil
}

func (c *Client) expired() error {
	return hint.With(client.Errorf(client.ErrSignIn, "%s does not accept the token from the browser, which lasts ten minutes", c.http.Host()),
		"run %s and sign in again", hint.Command("login"))
}
