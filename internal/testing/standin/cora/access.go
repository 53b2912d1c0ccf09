package cora

import (
	"net/http"
	"slices"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/metadata"
)

const guestID = "12345"

type user struct {
	id    string
	rules []rule
	units []string
	// sentToken is set by an empty token too.
	sentToken bool
}

// rule holds values such as system.read and system.alvin-*, and parts such as sample.stamp.
type rule struct {
	actions, types     []string
	readable, writable []string
}

func isActive(record *data.Node) bool { return record.Text("activeStatus") == "active" }

// signIn finds out who is calling, which Cora does only after it has parsed the request.
func (c *call) signIn() error {
	sent := append(slices.Clone(c.request.Header.Values("authToken")), c.request.URL.Query()["authToken"]...)
	c.user = user{id: guestID, sentToken: len(sent) > 0}
	if c.user.sentToken && sent[0] != "" {
		t, live := c.liveToken(sent[0])
		if !live {
			return page(http.StatusUnauthorized)
		}
		c.user.id = t.userID
	}
	record := c.state.get("user", c.user.id)
	for _, unit := range record.All("permissionUnit") {
		c.user.units = append(c.user.units, unit.Target().ID)
	}
	switch {
	case c.options.NoRoles && c.user.id == guestID:
		c.user.rules = []rule{{actions: []string{"system.read", "system.list", "system.search"}, types: []string{"*"}}}
	case c.options.NoRoles:
		c.user.rules = []rule{{actions: []string{"*"}, types: []string{"*"}}}
	}
	if isActive(record) {
		for _, link := range record.All("userRole") {
			c.user.rules = append(c.user.rules, c.state.rules(c.state.follow(link.Child("userRole")))...)
		}
	}
	return nil
}

func (s *State) rules(role *data.Node) []rule {
	var rules []rule
	for _, link := range role.All("permissionRuleLink") {
		source := s.follow(link)
		if !isActive(role) || !isActive(source) {
			continue
		}
		r := rule{
			readable: values(source.Child("readPermissions").All("readPermission")),
			writable: values(source.Child("writePermissions").All("writePermission")),
		}
		for _, part := range source.All("permissionRulePart") {
			switch listed := values(part.All("permissionRulePartValue")); part.Attributes["type"] {
			case "action":
				r.actions = listed
			case "recordType":
				r.types = listed
			}
		}
		rules = append(rules, r)
	}
	return rules
}

func values(nodes []*data.Node) []string {
	var texts []string
	for _, n := range nodes {
		texts = append(texts, n.Value)
	}
	return texts
}

func covers(listed []string, name string) bool {
	return slices.ContainsFunc(listed, func(value string) bool {
		prefix, open := strings.CutSuffix(value, "*")
		return value == "system."+name || open && strings.HasPrefix("system."+name, prefix)
	})
}

func (r rule) allows(action, recordType string) bool {
	return covers(r.actions, action) && covers(r.types, recordType)
}

func (u user) may(action, recordType string) bool {
	return slices.ContainsFunc(u.rules, func(r rule) bool { return r.allows(action, recordType) })
}

// parts names the constrained parts that the user holds for an action. Who may write one may read it.
func (u user) parts(action, recordType string) []string {
	var names []string
	for _, r := range u.rules {
		held := r.writable
		if action == "read" {
			held = slices.Concat(r.readable, r.writable)
		}
		for _, part := range held {
			name, ofType := strings.CutPrefix(part, recordType+".")
			if ofType && r.allows(action, recordType) && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (u user) unwritable(action, recordType string) func(metadata.Reference) bool {
	held := u.parts(action, recordType)
	return func(part metadata.Reference) bool { return !slices.Contains(held, part.Name) }
}

func (c *call) denied() error {
	if c.user.sentToken {
		return page(http.StatusForbidden)
	}
	return page(http.StatusUnauthorized)
}

// admit signs the caller in, and checks the right to an action on the type in the path.
func (c *call) admit(action string) error {
	if err := c.signIn(); err != nil {
		return err
	}
	if action == "read" || action == "list" {
		if c.state.get("recordType", c.key.Type) == nil {
			return noRecord(c.key.Type)
		}
		if c.isPublic(c.key.Type) {
			return nil
		}
	}
	if !c.user.may(action, c.key.Type) {
		return c.denied()
	}
	return nil
}

// open is admit for the record in the path, which it returns.
func (c *call) open(action string) (*entry, error) {
	if err := c.admit(action); err != nil {
		return nil, err
	}
	if e := c.state.records[c.key]; e != nil {
		return e, nil
	}
	return nil, noRecord(c.key.ID)
}

func (c *call) isPublic(recordType string) bool { return c.state.uses(recordType, "public") }

func (c *call) holdsUnit(recordType string, record *data.Node) bool {
	return !c.state.uses(recordType, "usePermissionUnit") || slices.Contains(c.user.units, record.Target("recordInfo", "permissionUnit").ID)
}

func (c *call) mayRead(e *entry) bool {
	hidden := c.state.uses(e.Type, "useVisibility") && e.data.Text("recordInfo", "visibility") != "published"
	return c.isPublic(e.Type) || c.user.may("read", e.Type) && (!hidden || c.holdsUnit(e.Type, e.data))
}

func (c *call) maySearch(search *data.Node) bool {
	return search != nil && !slices.ContainsFunc(searchedTypes(search), func(recordType string) bool { return !c.user.may("search", recordType) })
}
