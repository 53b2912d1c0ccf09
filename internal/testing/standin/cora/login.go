package cora

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"kartotek/internal/testing/standin/cora/data"
)

const renewalPeriod = 24 * time.Hour

// token is what the server knows of one. Renewal makes another with the same id.
type token struct {
	id, userID             string
	validUntil, renewUntil time.Time
}

func uuid() string {
	var b [16]byte
	_, _ = rand.Read(b[:]) // it never fails
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

func (c *call) loginWithAppToken() (reply, error) {
	return c.login(func(s Secret) string { return s.AppToken })
}

func (c *call) loginWithPassword() (reply, error) {
	return c.login(func(s Secret) string { return s.Password })
}

func (c *call) login(pick func(Secret) string) (reply, error) {
	lines := strings.Split(strings.TrimRight(c.body, "\n"), "\n")
	if len(lines) < 2 {
		return reply{}, page(http.StatusInternalServerError)
	}
	login, secret := lines[0], lines[1]
	for _, u := range c.state.all("user") {
		if u.data.Text("loginId") == login && isActive(u.data) && secret != "" && secret == pick(c.options.Secrets[login]) {
			t := token{id: uuid(), userID: u.ID, renewUntil: c.options.Now().Add(renewalPeriod)}
			answer, err := c.issue(t)
			answer.status, answer.location = http.StatusCreated, c.tokenURL(t)
			return answer, err
		}
	}
	return reply{}, page(http.StatusUnauthorized)
}

func (c *call) tokenURL(t token) string { return c.loginURL("authToken/" + t.id) }

func (c *call) loginURL(route string) string {
	return cmp.Or(c.options.LoginBase, c.base()) + "login/rest/" + route
}

func (c *call) issue(t token) (reply, error) {
	secret, u := uuid(), c.state.get("user", t.userID)
	t.validUntil = c.options.Now().Add(c.options.TokenLife)
	c.tokens[secret] = t
	group := data.NewGroup("authToken")
	for _, member := range [][2]string{
		{"token", secret},
		{"validUntil", strconv.FormatInt(t.validUntil.UnixMilli(), 10)},
		{"renewUntil", strconv.FormatInt(t.renewUntil.UnixMilli(), 10)},
		{"userId", t.userID},
		{"loginId", u.Text("loginId")},
		{"firstName", u.Text("userFirstname")},
		{"lastName", u.Text("userLastname")},
	} {
		if member[1] != "" {
			group.Set(data.NewAtomic(member[0], member[1]))
		}
	}
	for i, unit := range u.All("permissionUnit") {
		group.Children = append(group.Children, unit.Clone().Repeat(strconv.Itoa(i+1)))
	}
	return c.send(data.JSON{}.Authentication(data.Record{Data: group, Actions: []data.Action{
		{Method: http.MethodPost, Rel: "renew", URL: c.tokenURL(t), Accept: c.mediaType(c.accepted)},
		{Method: http.MethodDelete, Rel: "delete", URL: c.tokenURL(t)},
	}}))
}

func (c *call) liveToken(secret string) (token, bool) {
	t, found := c.tokens[secret]
	return t, found && c.options.Now().Before(t.validUntil)
}

func (c *call) renew() (reply, error) {
	t, live := c.liveToken(c.request.Header.Get("authToken"))
	if !live || t.id != c.key.ID || c.options.Now().After(t.renewUntil) {
		return reply{}, page(http.StatusUnauthorized)
	}
	return c.issue(t)
}

func (c *call) logout() (reply, error) {
	secret := c.request.Header.Get("authToken")
	if t, live := c.liveToken(secret); !live || t.id != c.key.ID {
		return reply{}, page(http.StatusNotFound)
	}
	delete(c.tokens, secret)
	return reply{status: http.StatusOK}, nil
}
