package cordra

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"kartotek/internal/record"
)

// designID names the object that holds the server's settings.
const designID = "design"

// design is the settings that the stand-in obeys.
type design struct {
	AllowInsecureAuthentication bool
	HandleMintingConfig         struct{ Prefix string }
	AuthConfig                  struct {
		SchemaAcls  map[string]rules
		DefaultAcls rules
	}
}

func (d *design) prefix() string { return cmp.Or(d.HandleMintingConfig.Prefix, "test") + "/" }

func (d *design) rulesFor(typeName string) rules {
	if own, found := d.AuthConfig.SchemaAcls[typeName]; found {
		return own
	}
	return d.AuthConfig.DefaultAcls
}

func (s *Server) adoptDesign(content *record.Node) error {
	var adopted design
	if err := json.Unmarshal([]byte(content.Compact()), &adopted); err != nil {
		return errUnexpected
	}
	s.design = adopted
	clear(s.searches)
	return nil
}

func (s *Server) describeDesign() *record.Node {
	var ids []*record.Node
	for _, name := range slices.Sorted(maps.Keys(s.types)) {
		if id := s.types[name].id; id != "" {
			ids = append(ids, text(id, name))
		}
	}
	return s.objects[designID].content.WithMember("schemaIds", record.NewObject(ids...)).WithMember("schemas", s.allSchemas())
}

// initData knows a caller by a token, but not by a password.
func (s *Server) initData(c *call) *record.Node {
	var who caller
	if c.caller.hasToken {
		who = c.caller
	}
	return record.MustParse(encode(struct {
		Design                 *record.Node `json:"design"`
		IsActiveSession        bool         `json:"isActiveSession"`
		Username               string       `json:"username,omitempty"`
		UserID                 string       `json:"userId,omitempty"`
		TypesPermittedToCreate []string     `json:"typesPermittedToCreate"`
	}{s.describeDesign(), who.hasToken, who.username, who.userID, s.creatableTypes(who)}))
}
