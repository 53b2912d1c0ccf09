package cordra

import (
	"context"
	"encoding/json"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

// TokenStore keeps a user's sign-in between runs, as secretly as a password. It has no
// failures to tell of: without it, the client only has to sign in again.
type TokenStore interface {
	// Load gives "" if there is nothing to use.
	Load(ctx context.Context, user string) string
	// Keeps reports whether Keep is wanted, now that the password is known.
	Keeps() bool
	Keep(ctx context.Context, user, kept string)
	// Take removes what is kept, and gives it.
	Take(ctx context.Context, user string) string
}

const keptTokenFormat = 1

// keptToken is what a TokenStore holds. One of another format is ignored.
type keptToken struct {
	Format int    `json:"format"`
	Token  string `json:"token"`
	UserID string `json:"user_id"`
	Name   string `json:"name"`
}

func decodePass(encoded string) pass {
	var k keptToken
	if json.Unmarshal([]byte(encoded), &k) != nil || k.Format != keptTokenFormat || k.Token == "" {
		return pass{}
	}
	return pass{identity: client.Identity{UserID: k.UserID, Name: k.Name}, authorization: "Bearer " + k.Token, token: k.Token, isKept: true}
}

func (c *Client) keptPass(ctx context.Context, user string) pass {
	if c.options.Tokens == nil || user == "" || c.options.KeyFile != "" {
		return pass{}
	}
	return decodePass(c.options.Tokens.Load(ctx, user))
}

func (c *Client) takePass(ctx context.Context, user string) pass {
	if c.options.Tokens == nil || user == "" {
		return pass{}
	}
	return decodePass(c.options.Tokens.Take(ctx, user))
}

func (c *Client) keepsTokens() bool { return c.options.Tokens != nil && c.options.Tokens.Keeps() }

func (c *Client) keepPass(ctx context.Context, user string, granted pass) {
	encoded, err := json.Marshal(keptToken{keptTokenFormat, granted.token, granted.identity.UserID, granted.identity.Name})
	if err == nil && granted.token != "" && c.keepsTokens() {
		c.options.Tokens.Keep(ctx, user, string(encoded))
	}
}

// Rights is what the server says of the signed-in user. Cordra 1.0.7 tells only who that is.
type Rights struct {
	client.Identity
	Groups, CreatableTypes []string
}

// Rights asks the server whom it takes the requests to be from.
func (c *Client) Rights(ctx context.Context) (Rights, error) {
	if legacy, err := c.IsLegacy(ctx); err != nil {
		return Rights{}, err
	} else if legacy {
		current, err := c.currentPass(ctx, pass{}, false)
		return Rights{Identity: current.identity}, err
	}
	body, err := c.ask(ctx, transport.Request{Path: "check-credentials", Query: inFull(client.WriteOptions{})}, "check the sign-in")
	return rightsIn(body), err
}

// Introspect tells whose a token is. A guest stands for one that is not live.
func (c *Client) Introspect(ctx context.Context, token string) (Rights, error) {
	if err := c.needModern(ctx, "take tokens"); err != nil {
		return Rights{}, err
	}
	request := authRequest("auth/introspect", member("token", token))
	request.Query = inFull(client.WriteOptions{})
	reply, err := c.http.Do(ctx, request)
	if err != nil {
		return Rights{}, err
	}
	body := parseLenient(reply)
	if !reply.OK() || body.Member("active") == nil {
		return Rights{}, c.failureSaying(answer{Reply: reply}, "check a token", "")
	}
	return rightsIn(body), nil
}

// Revoke ends a token, whoever got it.
func (c *Client) Revoke(ctx context.Context, token string) error {
	if err := c.needModern(ctx, "take tokens"); err != nil {
		return err
	}
	return c.revoke(ctx, token)
}

func rightsIn(body *record.Node) Rights {
	rights := Rights{Groups: textsIn(body.Member("groupIds")), CreatableTypes: textsIn(body.Member("typesPermittedToCreate"))}
	if body.Member("active").IsTrue() {
		rights.Identity = identityIn(body, body.Member("userId").Text())
	}
	return rights
}
