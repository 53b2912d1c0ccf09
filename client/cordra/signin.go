package cordra

import (
	"context"
	"encoding/base64"
	"errors"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// signIn proves a password, or else the key, to the server. Nothing but a Cordra gets to see it.
func (c *Client) signIn(ctx context.Context, user, password string) (pass, error) {
	if user == "" || password == "" && c.options.KeyFile == "" {
		return pass{}, hint.With(client.Errorf(client.ErrSignIn, "signing in takes a user name and a password"),
			"give both to %s", hint.Command("login"))
	}
	if err := c.http.CheckSecrets(); err != nil {
		return pass{}, err
	}
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return pass{}, err
	}
	var granted pass
	request := authRequest("auth/token", member("grant_type", "password"), member("username", user), member("password", password))
	switch {
	case legacy && password == "":
		return pass{}, c.lacks(release1, "sign anyone in by a key", "2.0")
	case legacy:
		// 1.0.7 takes a wrong password for a guest everywhere but here.
		granted.authorization = basic(user, password)
		request = granted.sign(transport.Request{Method: http.MethodPost, Path: "sessions/", Effect: transport.Harmless})
	case password == "":
		assertion, err := c.assertion(user)
		if err != nil {
			return pass{}, err
		}
		request = authRequest("auth/token", member("grant_type", keyGrant), member("assertion", assertion))
	}
	reply, err := c.http.Do(ctx, request)
	if err != nil {
		return pass{}, err
	}
	if !reply.OK() && !legacy {
		reply = c.fullerRefusal(ctx, reply, user, password)
	}
	if !reply.OK() {
		return pass{}, c.signInRefusal(reply, user, password)
	}
	answer := parseLenient(reply)
	granted.identity = identityIn(answer, user)
	granted.token = answer.Member("access_token").Text()
	if granted.token != "" {
		granted.authorization = "Bearer " + granted.token
	} else if !legacy || !answer.Member("success").IsTrue() {
		return pass{}, c.http.Unexpected(reply, "")
	}
	return granted, nil
}

// fullerRefusal asks once more, since the route for tokens does not say that an account is inactive.
// The others say so before they look at the password, which is therefore not sent again.
func (c *Client) fullerRefusal(ctx context.Context, refusal *transport.Reply, user, password string) *transport.Reply {
	answer := parseLenient(refusal)
	if user == adminUser || answer.Member("error").Text() != "invalid_grant" || answer.Member("passwordChangeRequired").IsTrue() {
		return refusal
	}
	direct := pass{authorization: basic(user, "")}
	if password == "" {
		var err error
		if direct, err = c.directPass(user, ""); err != nil {
			return refusal
		}
	}
	reply, err := c.http.Do(ctx, direct.sign(transport.Request{Path: "check-credentials", Effect: transport.Harmless}))
	if err == nil && saysInactive(reply) {
		return reply
	}
	return refusal
}

func saysInactive(reply *transport.Reply) bool {
	return reply.Status == http.StatusUnauthorized && strings.HasPrefix(messageOf(reply), "Account is inactive")
}

func basic(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

// directPass is the password, or else the key, as a request carries it.
func (c *Client) directPass(user, password string) (pass, error) {
	direct := pass{identity: client.Identity{Name: user}, authorization: basic(user, password), isDirect: true}
	if password != "" || c.options.KeyFile == "" {
		return direct, nil
	}
	assertion, err := c.assertion(user)
	direct.authorization = "Bearer " + assertion
	return direct, err
}

func identityIn(answer *record.Node, typed string) client.Identity {
	identity := client.Identity{UserID: answer.Member("userId").Text(), Name: answer.Member("username").Text()}
	// The reply is Latin-1, with ? for other letters.
	if identity.Name == "" || strings.Contains(identity.Name, "?") {
		identity.Name = typed
	}
	return identity
}

func (c *Client) signInRefusal(reply *transport.Reply, user, password string) error {
	answer, user := parseLenient(reply), text.Visible(user)
	isRefused := answer.Member("error").Text() == "invalid_grant" || reply.Status == http.StatusUnauthorized
	switch {
	case answer.Member("passwordChangeRequired").IsTrue():
		return hint.With(client.Errorf(errors.Join(client.ErrSignIn, client.ErrNewPassword), "%s must choose a new password", user),
			"run %s to do that", hint.Command("login"))
	case saysInactive(reply):
		return hint.With(client.Errorf(client.ErrSignIn, "the account %s at %s is inactive", user, c.http.Host()),
			"ask the repository's administrator to activate it")
	case demandsHTTPS(reply):
		return c.httpsRequired()
	case isRefused && password == "":
		return hint.With(client.Errorf(client.ErrSignIn, "%s did not accept the key for %s", c.http.Host(), user),
			"check this computer's clock, and that the server holds what %s prints", hint.Command("cordra key"))
	case isRefused:
		return hint.With(client.Errorf(client.ErrSignIn, "%s did not accept the password for %s", c.http.Host(), user),
			"check the user name and run %s again", hint.Command("login"))
	case reply.Status == http.StatusForbidden:
		return client.Errorf(client.ErrForbidden, "%s does not let %s sign in with a password; ask its administrator", c.http.Host(), user)
	case repeatsAny(messageOf(reply), []string{password}):
		return c.http.Unexpected(reply, "")
	}
	return c.http.Unexpected(reply, messageOf(reply))
}

func (c *Client) revoke(ctx context.Context, token string) error {
	reply, err := c.http.Do(ctx, authRequest("auth/revoke", member("token", token)))
	if err == nil && !reply.OK() {
		return c.http.Unexpected(reply, "")
	}
	return err
}

func authRequest(path string, members ...*record.Node) transport.Request {
	request := jsonRequest(http.MethodPost, path, record.NewObject(members...))
	request.Effect, request.Secret = transport.Harmless, true
	return request
}

func member(name, value string) *record.Node { return record.NewString(value).Named(name) }
