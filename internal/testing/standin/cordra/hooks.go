package cordra

import (
	"strings"
	"unicode/utf16"

	"kartotek/internal/record"
	"kartotek/internal/testing/standin/cordra/number"
)

// userScript is the stock User type's hook. It is never run: a type that carries
// this very text gets checkPassword instead.
const userScript = `exports.beforeSchemaValidation = function (user, context) {
  user.content.id = user.content.id || "";
  var password = user.content.password = user.content.password || "";
  if (password.length < 8 && (password || context.isNew)) throw "` + passwordTooShort + `";
  return user;
};
`

const (
	minPasswordLength = 8
	passwordTooShort  = "Password is too short. Min length 8 characters"
)

// imitateHook does what a type's beforeSchemaValidation hook would, as far as
// that is known without running it.
func (s *Server) imitateHook(typeName string, content *record.Node, isNew bool) (*record.Node, error) {
	switch script, hook := s.types[typeName].script, s.scriptOf(typeName).BeforeValidation; {
	case hook != nil:
		return hook(respell(content, number.Double))
	case script == userScript:
		return checkPassword(respell(content, number.Double), isNew)
	case s.options.HookRounding && strings.Contains(script, "beforeSchemaValidation"):
		return respell(content, number.Double), nil
	}
	return content, nil
}

func checkPassword(user *record.Node, isNew bool) (*record.Node, error) {
	password := user.Member("password").Text()
	if len(utf16.Encode([]rune(password))) < minPasswordLength && (password != "" || isNew) {
		return nil, badRequest(passwordTooShort)
	}
	for _, name := range []string{"id", "password"} {
		if user.Kind() == record.Object && user.Member(name) == nil {
			user = user.WithMember(name, record.NewString(""))
		}
	}
	return user, nil
}
