package cordra

import (
	"maps"
	"slices"
)

type permission string

const (
	mayNot   permission = "NONE"
	mayRead  permission = "READ"
	mayWrite permission = "WRITE"
)

// rules are who may do what with a type's objects, besides the administrator.
type rules struct {
	Readers  []string `json:"defaultAclRead"`
	Writers  []string `json:"defaultAclWrite"`
	Creators []string `json:"aclCreate"`
}

// rights are the names under which one caller can be on an access list.
type rights struct {
	caller
	names  []string
	design *design
}

func (s *Server) rightsOf(who caller) rights {
	names := []string{"public"}
	if !who.isAnonymous() && !who.isAdmin() {
		names = append(append(names, "authenticated", who.userID), s.groupsOf(who)...)
	}
	return rights{who, names, &s.design}
}

func (r rights) isOn(list []string, o *object) bool {
	return r.isAdmin() || slices.ContainsFunc(list, func(name string) bool {
		return slices.Contains(r.names, name) ||
			o != nil && (name == "self" && o.id == r.userID || name == "creator" && o.metadata.CreatedBy == r.userID)
	})
}

// over judges a missing object, which is nil, by the server-wide rules.
func (r rights) over(o *object) permission {
	applying := r.design.AuthConfig.DefaultAcls
	if o != nil {
		applying = r.design.rulesFor(o.typeName)
		if o.acl.Readers != nil {
			applying.Readers = o.acl.Readers
		}
		if o.acl.Writers != nil {
			applying.Writers = o.acl.Writers
		}
	}
	switch {
	case r.isOn(applying.Writers, o):
		return mayWrite
	case r.isOn(applying.Readers, o):
		return mayRead
	}
	return mayNot
}

func (r rights) mayCreate(typeName string) bool {
	return r.isOn(r.design.rulesFor(typeName).Creators, nil)
}

func (s *Server) creatableTypes(who caller) []string {
	held, creatable := s.rightsOf(who), []string{}
	for _, name := range slices.Sorted(maps.Keys(s.types)) {
		if held.mayCreate(name) {
			creatable = append(creatable, name)
		}
	}
	return creatable
}

// groupsOf includes the groups that a user's groups are in.
func (s *Server) groupsOf(who caller) []string {
	members := []string{who.userID}
	for i := 0; i < len(members); i++ {
		for _, o := range s.people {
			if slices.Contains(o.groupUsers, members[i]) && !slices.Contains(members, o.id) {
				members = append(members, o.id)
			}
		}
	}
	slices.Sort(members[1:])
	return members[1:]
}
