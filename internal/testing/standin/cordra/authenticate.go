package cordra

import (
	"net/http"
	"strings"
)

const needsHTTPS = "Authentication requires HTTPS"

// caller is who sent a request. The zero value is anonymous.
type caller struct {
	userID, username             string
	hasToken, mustChangePassword bool
	// isInactive is why a sign-in failed, which only the Authorization header gets to hear.
	isInactive bool
}

func (c caller) isAnonymous() bool { return c.userID == "" }

func (c caller) isAdmin() bool { return c.userID == Admin }

func (s *Server) mayCarryCredentials(c *call) bool {
	return c.request.TLS != nil || s.design.AllowInsecureAuthentication
}

// authenticate sets c.caller. Bad credentials are refused even where none are needed.
func (s *Server) authenticate(c *call) (refusal reply, isRefused bool) {
	header, unauthorised := c.request.Header.Get("Authorization"), reply{status: http.StatusUnauthorized}
	if header == "" {
		return reply{}, false
	}
	if !s.mayCarryCredentials(c) {
		return message(http.StatusForbidden, needsHTTPS), true
	}
	var isKnown bool
	if name, password, isBasic := c.request.BasicAuth(); isBasic {
		c.caller, isKnown = s.signIn(name, password)
	} else if token, isBearer := strings.CutPrefix(header, "Bearer "); isBearer && strings.Contains(token, ".") {
		c.caller, isKnown = s.signInByKey(token)
	} else if isBearer {
		if c.caller, isKnown = s.sessions[token]; !isKnown {
			c.replyHeader.Set("WWW-Authenticate", challenge+`, error="invalid_token"`)
		}
	}
	switch other := c.request.Header.Get("As-User"); {
	case c.caller.isInactive:
		return message(http.StatusUnauthorized, "Account is inactive"), true
	case !isKnown || other != "" && !c.caller.isAdmin():
		return unauthorised, true
	case c.caller.mustChangePassword && !c.isPasswordChange():
		return reply{http.StatusUnauthorized, jsonType, `{"passwordChangeRequired":true,"message":"Password change required."}`}, true
	case other != "":
		c.caller.userID, c.caller.username = other, ""
	}
	return reply{}, false
}
