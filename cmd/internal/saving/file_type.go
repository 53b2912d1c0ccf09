package saving

import (
	"kartotek/cmd/internal/cli"
	"kartotek/internal/app/session"
	"kartotek/internal/formats"
	"kartotek/schema"
	"kartotek/schema/cora"
)

// TypeOfSource is the type of a name. Where that is a family's, it is the one of its types that the record names.
func TypeOfSource(types schema.Types, name, source string) (*schema.Type, error) {
	found, err := session.FindType(types, name)
	if !cli.IsA[*session.AmbiguousTypeError](err) {
		return found, err
	}
	family := types.InFamily(name)
	content, unreadable := formats.Decode(family[0], source)
	if unreadable != nil {
		return family[0], nil //nolint:nilerr // the caller decodes it too, and says where the fault is
	}
	if named, isKnown := family.Find(cora.InfoOf(content).ValidationType); isKnown {
		return named, nil
	}
	return nil, err
}
