package cora

import (
	"cmp"
	"context"
	"net/http"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema/cora/coradata"
)

const (
	loginPath          = "login/rest/"
	authenticationJSON = "authentication+json"
)

var (
	tokenShape   = text.Pattern(`^[!-~]+$`)
	tokenAddress = text.Pattern(`/authToken/([\w-]+)$`)
)

func (a Auth) secretName() string {
	return map[Auth]string{AppToken: "app token", Password: "password", Browser: "browser sign-in"}[a]
}

func (c *Client) signIn(ctx context.Context, user, secret string) (*pass, error) {
	auth := c.options.Auth
	if auth.secretName() == "" {
		return nil, hint.With(client.Errorf(client.ErrForbidden, "%q is no way to sign in to Cora", string(auth)),
			"choose apptoken, password or browser with %s", hint.Setting("auth=apptoken"))
	}
	if err := c.http.CheckSecrets(); err != nil {
		return nil, err
	}
	if auth == Browser {
		return c.signInAsPasted(ctx, user, secret)
	}
	secret = strings.TrimRight(secret, "\r\n")
	if auth == AppToken {
		secret = strings.TrimSpace(secret)
	}
	if user == "" || secret == "" || strings.ContainsAny(user+secret, "\r\n") {
		return nil, hint.With(client.Errorf(client.ErrSignIn, "signing in takes a login id and its %s, each on one line", auth.secretName()),
			"give both to %s", hint.Command("login"))
	}
	got, err := c.postLogin(ctx, user+"\n"+secret)
	switch {
	case err != nil:
		return nil, err
	case got.isDenied():
		return nil, hint.With(client.Errorf(client.ErrSignIn, "%s did not accept the %s for %s", c.http.Host(), auth.secretName(), text.Visible(user)),
			"check the login id and run %s again, or sign in another way with %s", hint.Command("login"), hint.Setting("auth="+string(map[Auth]Auth{AppToken: Password, Password: AppToken}[auth])))
	case hasNoRoute(got):
		return nil, hint.With(client.Errorf(client.ErrForbidden, "%s offers no sign-in by %s", c.http.Host(), auth.secretName()),
			"choose another way with %s", hint.Setting("auth=apptoken|password|browser"))
	}
	return c.passIn(got, user)
}

func hasNoRoute(got answer) bool {
	return got.Status == http.StatusNotFound || got.Status == http.StatusMethodNotAllowed
}

// postLogin tries the address that the server names, if that is its own, and then the usual one.
func (c *Client) postLogin(ctx context.Context, body string) (answer, error) {
	known, err := c.findSite(ctx)
	if err != nil {
		return answer{}, err
	}
	named := map[Auth]string{AppToken: known.AppTokenLogin, Password: known.PasswordLogin}[c.options.Auth]
	usual := c.http.URL() + "/" + loginPath + string(c.options.Auth)
	login := request{
		Request: transport.Request{Method: http.MethodPost, URL: named, Body: []byte(body), Effect: transport.Harmless, Secret: true},
		accept:  authenticationJSON, contentType: "login",
	}
	if named != usual && c.http.Owns(named) {
		if got, err := c.send(ctx, login, guest); err != nil || !hasNoRoute(got) {
			return got, err
		}
	}
	login.URL = usual
	return c.send(ctx, login, guest)
}

// passIn never quotes the reply, which may repeat the secret.
func (c *Client) passIn(got answer, user string) (*pass, error) {
	if !got.OK() {
		return nil, c.http.Unexpected(got.Reply, "")
	}
	granted, validUntil := c.readPass(parse(got.Reply), user)
	if granted == nil {
		return nil, c.http.Unexpected(got.Reply, "")
	}
	granted.granted, granted.life = time.Now(), lifeOf(validUntil, got.Reply)
	return granted, nil
}

// readPass gives nil for anything but an authentication.
func (c *Client) readPass(envelope *record.Node, user string) (read *pass, validUntil string) {
	authentication := cmp.Or(envelope.Member("authentication"), envelope)
	data, err := coradata.FromReply(authentication.Member("data"))
	if err != nil || !tokenShape().MatchString(data.Member("token").Text()) {
		return nil, ""
	}
	read = &pass{
		identity: client.Identity{UserID: data.Member("userId").Text(), Name: cmp.Or(data.Member("loginId").Text(), user, unnamedUser)},
		token:    data.Member("token").Text(),
		units:    []string{},
	}
	for _, unit := range data.Find(record.Path{"permissionUnit"}) {
		read.units = append(read.units, linkedID(unit))
	}
	links := authentication.Member("actionLinks")
	address := cmp.Or(links.Member("renew", "url"), links.Member("delete", "url")).Text()
	if tokenID := tokenAddress().FindStringSubmatch(address); tokenID != nil && c.http.Owns(address) {
		read.address = address
	} else if tokenID != nil {
		// A server behind a proxy may not know its own address.
		read.address = c.http.URL() + "/" + loginPath + "authToken/" + tokenID[1]
	}
	return read, data.Member("validUntil").Text()
}
