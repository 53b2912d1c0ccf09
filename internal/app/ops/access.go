package ops

import (
	"context"
	"errors"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/app/session"
	"kartotek/internal/hint"
)

// The words for a list that a record leaves to its type, and for one that is empty.
const (
	DefaultList = "default"
	AdminOnly   = "admin"
)

// ResolvedAccess has ids in place of names.
type ResolvedAccess struct {
	client.Access
	// Unseen are ids that were taken as typed, since they are of nobody whom this user can see.
	Unseen []string
}

// ResolveAccess turns names into ids: a server would store any text, and then let nobody in by it. A typed list of nil keeps the old.
func ResolveAccess(ctx context.Context, s *session.Session, typed, old client.Access) (resolved ResolvedAccess, err error) {
	keeper, err := session.Need[client.AccessKeeper](s, "keep access lists")
	if err != nil {
		return resolved, err
	}
	for _, name := range client.ListNames(old, typed) {
		ids, err := resolved.list(ctx, keeper, typed.List(name), old.List(name))
		if err != nil {
			return resolved, err
		}
		resolved.Access = resolved.With(name, ids)
	}
	return resolved, nil
}

// ListsOf names the lists that a record has or could have.
func ListsOf(ctx context.Context, s *session.Session, id string, access client.Access) ([]client.ListName, error) {
	keeper, keeps := s.Repository.(client.FurtherAccessKeeper)
	if !keeps {
		return client.ListNames(access), nil
	}
	possible, err := keeper.FurtherLists(ctx, id)
	for _, name := range possible {
		access = access.With(name, []string{})
	}
	if errors.Is(err, client.ErrForbidden) || errors.Is(err, client.ErrSignIn) {
		err = nil // listing the methods takes more than reading the lists
	}
	return client.ListNames(access), err
}

func (r *ResolvedAccess) list(ctx context.Context, keeper client.AccessKeeper, typed, old []string) (ids []string, err error) {
	switch {
	case typed == nil:
		return old, nil
	case len(typed) == 0:
		return nil, session.Usagef("a list is empty; write %s for nobody else, or %s for the type's own", AdminOnly, DefaultList)
	case len(typed) == 1 && typed[0] == DefaultList:
		return nil, nil
	}
	ids = []string{}
	for _, name := range typed {
		id := strings.TrimSpace(name)
		if id == AdminOnly {
			continue
		}
		if !slices.Contains(old, id) {
			if id, err = r.idOf(ctx, keeper, id); err != nil {
				return nil, err
			}
		}
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

func (r *ResolvedAccess) idOf(ctx context.Context, keeper client.AccessKeeper, name string) (string, error) {
	found, err := keeper.Principals(ctx, name)
	if err != nil {
		return "", err
	}
	if slices.ContainsFunc(found, func(p client.Principal) bool { return p.ID == name }) {
		return name, nil
	}
	found = slices.DeleteFunc(found, func(p client.Principal) bool { return !strings.EqualFold(p.Name, name) })
	isKeyword := len(found) == 1 && found[0].ID == found[0].Name
	if namer, names := keeper.(client.PrincipalNamer); names && !isKeyword {
		if found, err = namer.PrincipalsNamed(ctx, name); err != nil {
			return "", err
		}
	}
	switch {
	case len(found) == 1:
		return found[0].ID, nil
	case len(found) > 1:
		return "", session.Usagef("%d users and groups are named %s; give the id of one, such as %s", len(found), name, found[0].ID)
	case strings.Contains(name, "/"):
		r.Unseen = append(r.Unseen, name)
		return name, nil
	}
	return "", hint.With(client.Errorf(client.ErrNotFound, "there is no user or group %s", name), "%s lists them", hint.Command("cordra access who"))
}

// RebaseAccess does to their lists what was done to the old ones.
func RebaseAccess(old, mine, theirs client.Access) client.Access {
	for _, name := range client.ListNames(old, mine) {
		theirs = theirs.With(name, rebaseList(old.List(name), mine.List(name), theirs.List(name)))
	}
	return theirs
}

// IsSameList tells nil, the type's default, from an empty list.
func IsSameList(a, b []string) bool { return (a == nil) == (b == nil) && slices.Equal(a, b) }

func rebaseList(old, mine, theirs []string) []string {
	switch {
	case IsSameList(old, mine):
		return theirs
	case mine == nil:
		return nil
	}
	merged := []string{}
	for _, id := range slices.Concat(theirs, mine) {
		isKept := !slices.Contains(old, id) || slices.Contains(mine, id) && slices.Contains(theirs, id)
		if isKept && !slices.Contains(merged, id) {
			merged = append(merged, id)
		}
	}
	return merged
}
