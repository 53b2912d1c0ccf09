package jsonschema

import (
	"unicode/utf8"

	library "github.com/santhosh-tekuri/jsonschema/v5"
)

// longText is the length from which counting a text's characters shows in typing.
const longText = 10_000

// lengthRule stands in for minLength and maxLength, for which the library copies and counts a whole text at each key. A limit of -1 is none.
type lengthRule struct{ least, most int }

func spareCounting(s *library.Schema) {
	if s.MaxLength < longText && (s.MaxLength >= 0 || s.MinLength < 0) {
		return
	}
	if s.Extensions == nil {
		s.Extensions = map[string]library.ExtSchema{}
	}
	s.Extensions["length"] = lengthRule{s.MinLength, s.MaxLength}
	s.MinLength, s.MaxLength = -1, -1
}

// Validate counts only where the number of bytes does not settle it.
func (rule lengthRule) Validate(context library.ValidationContext, value any) error {
	switch text, isText := value.(string); {
	case !isText:
	case len(text)/utf8.UTFMax < rule.least && utf8.RuneCountInString(text) < rule.least:
		return context.Error("minLength", "is too short")
	case rule.most >= 0 && len(text) > rule.most && utf8.RuneCountInString(text) > rule.most:
		return context.Error("maxLength", "is too long")
	}
	return nil
}
