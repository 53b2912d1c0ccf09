package cordra

import (
	"net/http"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/draft4"
)

// account is what makes an object of any type a user.
type account struct {
	username, password           string
	mustChangePassword, inactive bool
	publicKey                    *record.Node
}

func authRole(mark draft4.Mark) string { return variant(mark.Keyword("auth")) }

// readAccount takes from the content what signing in and groups depend on.
func (s *Server) readAccount(o *object, marks []draft4.Mark) error {
	for _, mark := range marks {
		switch value := mark.Value.Text(); authRole(mark) {
		case "username":
			if other := s.userNamed(value); strings.EqualFold(value, Admin) || other != nil && other.id != o.id {
				return badRequest("Username %s is not unique.", value)
			}
			o.account.username = value
		case "password":
			if value != "" {
				o.account.password = value
			} else if o.account.password == "" {
				return badRequest("Password does not meet minimum length of 1")
			}
		case "requirePasswordChange":
			o.account.mustChangePassword = mark.Value.IsTrue()
		case "publicKey":
			o.account.publicKey = mark.Value
		case "accountActive":
			o.account.inactive = !mark.Value.IsTrue()
		case "usersList":
			for _, user := range draft4.Texts(mark.Value) {
				o.groupUsers = append(o.groupUsers, s.prepended(mark.Keyword("auth"))+user)
			}
		}
	}
	return nil
}

func (s *Server) userNamed(username string) *object {
	for _, o := range s.people {
		if o.account.username != "" && strings.EqualFold(o.account.username, username) {
			return o
		}
	}
	return nil
}

// signIn checks a password. The name is a username or a user's id.
func (s *Server) signIn(name, password string) (who caller, isRight bool) {
	if name == Admin {
		return caller{userID: Admin, username: Admin}, password == s.adminPassword
	}
	user := s.objects[name]
	if user == nil {
		user, who.username = s.userNamed(name), name
	}
	if user != nil && user.account.inactive { // whatever the password
		return caller{isInactive: true}, false
	}
	if user == nil || password == "" || user.account.password != password {
		return caller{}, false
	}
	who.userID, who.mustChangePassword = user.id, user.account.mustChangePassword
	return who, true
}

func (c *call) isPasswordChange() bool {
	return c.request.Method == http.MethodPut && c.route == "users" && c.rest == "this/password"
}

func (s *Server) changePassword(c *call) reply {
	if !c.isPasswordChange() || c.caller.isAnonymous() {
		return c.denied()
	}
	if c.caller.hasToken {
		c.replyHeader.Set("X-Permission", string(mayWrite))
		return message(http.StatusForbidden, "Authorization: header required, either Basic or Bearer with JWT for key-based authentication")
	}
	if err := s.setPassword(c.caller, c.text()); err != nil {
		return failure(err)
	}
	return ok(`{"success":true}`)
}

func (s *Server) setPassword(who caller, password string) error {
	user := s.objects[who.userID]
	switch {
	case password == "":
		return badRequest("Missing password")
	case who.isAdmin():
		s.adminPassword = password
		return nil
	case user == nil || s.types[user.typeName].schema == nil:
		return errUnexpected
	case user.account.password == password:
		return badRequest("New password can not be the same as previous password.")
	}
	marks, err := s.validate(s.types[user.typeName].schema, user.content)
	if err != nil {
		return err
	}
	content := user.content
	values := map[string]*record.Node{"password": record.NewString(password), "requirePasswordChange": record.NewBool(false)}
	for _, mark := range marks {
		if value := values[authRole(mark)]; value != nil {
			if content, err = replaceAt(content, mark.Path, value); err != nil {
				return err
			}
		}
	}
	_, err = s.save(user.changedTo(content, who))
	return err
}
