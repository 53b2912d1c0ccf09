package cordra

import (
	"context"
	"encoding/base64"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
	"kartotek/internal/text"
)

// signIn proves a password to the server. Nothing but a Cordra gets to see it.
func (c *Client) signIn(ctx context.Context, user, password string) (pass, error) {
	if user == "" || password == "" {
		return pass{}, client.Errorf(client.ErrSignIn, "signing in takes a user name and a password; give both to `kartotek login`")
	}
	if err := c.http.CheckSecrets(); err != nil {
		return pass{}, err
	}
	legacy, err := c.isLegacy(ctx)
	if err != nil {
		return pass{}, err
	}
	var granted pass
	request := authRequest("auth/token", member("grant_type", "password"), member("username", user), member("password", password))
	if legacy {
		// 1.0.7 takes a wrong password for a guest everywhere but here.
		granted.authorization = "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
		request = granted.sign(transport.Request{Method: http.MethodPost, Path: "sessions/", Effect: transport.Harmless})
	}
	reply, err := c.http.Do(ctx, request)
	if err != nil {
		return pass{}, err
	}
	if !reply.OK() {
		return pass{}, c.signInRefusal(reply, user, password)
	}
	answer := parseLenient(reply)
	granted.identity = identityIn(answer, user)
	if granted.token = answer.Member("access_token").Text(); granted.token != "" {
		granted.authorization = "Bearer " + granted.token
	} else if !legacy || !answer.Member("success").IsTrue() {
		return pass{}, c.http.Unexpected(reply, "")
	}
	return granted, nil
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
	switch {
	case answer.Member("passwordChangeRequired").IsTrue():
		return client.Errorf(client.ErrSignIn, "%s must choose a new password; do that in Cordra's web interface at %s, then run `kartotek login`", user, c.http.URL())
	case demandsHTTPS(reply):
		return c.httpsRequired()
	case answer.Member("error").Text() == "invalid_grant", reply.Status == http.StatusUnauthorized:
		return client.Errorf(client.ErrSignIn, "%s did not accept the password for %s; check the user name and run `kartotek login` again", c.http.Host(), user)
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
