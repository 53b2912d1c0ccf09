package cordra

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"strings"
)

const keyPairGrant = "urn:ietf:params:oauth:grant-type:jwt-bearer"

type authRequest struct {
	GrantType string `json:"grant_type"`
	Username  string `json:"username"`
	Password  string `json:"password"`
	Token     string `json:"token"`
	Assertion string `json:"assertion"`
}

type authRefusal struct {
	Error                  string `json:"error"`
	Description            string `json:"error_description,omitempty"`
	PasswordChangeRequired bool   `json:"passwordChangeRequired,omitempty"`
}

func (r authRefusal) reply() reply { return reply{status: http.StatusBadRequest, body: encode(r)} }

type session struct {
	AccessToken            string   `json:"access_token,omitempty"`
	TokenType              string   `json:"token_type,omitempty"`
	Active                 bool     `json:"active"`
	UserID                 string   `json:"userId,omitempty"`
	Username               string   `json:"username,omitempty"`
	TypesPermittedToCreate []string `json:"typesPermittedToCreate,omitzero"`
	GroupIDs               []string `json:"groupIds,omitzero"`
}

func (s *Server) describeSession(who caller, full bool) session {
	described := session{Active: !who.isAnonymous(), UserID: who.userID, Username: who.username}
	if full {
		described.TypesPermittedToCreate = s.creatableTypes(who)
	}
	if full && described.Active {
		described.GroupIDs = s.groupsOf(who)
	}
	return described
}

func (s *Server) serveAuth(c *call) reply {
	if !s.mayCarryCredentials(c) {
		return reply{http.StatusForbidden, jsonType, encode(authRefusal{Error: "invalid_request", Description: needsHTTPS})}
	}
	if c.request.Method != http.MethodPost {
		return errorPage(http.StatusMethodNotAllowed)
	}
	asked := authRequest{c.params.Get("grant_type"), c.params.Get("username"), c.params.Get("password"), c.params.Get("token"), c.params.Get("assertion")}
	if !c.isForm() && (c.mediaType != "application/json" || json.Unmarshal([]byte(c.text()), &asked) != nil) {
		return authRefusal{Error: "invalid_request"}.reply()
	}
	switch c.rest {
	case "token":
		return s.issueToken(asked, c.flag("full")).untyped()
	case "introspect":
		owner, isLive := s.sessions[asked.Token]
		return ok(encode(s.describeSession(owner, isLive && c.flag("full")))).untyped()
	case "revoke":
		delete(s.sessions, asked.Token)
		return ok(encode(session{})).untyped()
	}
	return c.denied()
}

// issueToken gives a token that lasts until it is revoked.
func (s *Server) issueToken(asked authRequest, full bool) reply {
	if asked.GrantType != "password" && asked.GrantType != keyPairGrant {
		return authRefusal{Error: "unsupported_grant_type"}.reply()
	}
	who, isRight := s.signIn(asked.Username, asked.Password)
	if asked.GrantType == keyPairGrant {
		who, isRight = s.signInByKey(asked.Assertion)
	}
	if !isRight || who.mustChangePassword {
		return authRefusal{"invalid_grant", "Authorization failed", who.mustChangePassword}.reply()
	}
	who.hasToken = true
	issued := s.describeSession(who, full)
	issued.AccessToken, issued.TokenType = strings.ToLower(rand.Text()), "Bearer"
	s.sessions[issued.AccessToken] = who
	return ok(encode(issued))
}
