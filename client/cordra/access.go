package cordra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

const aclsPath = "acls/"

// maxPrincipals is how many users and groups a picker is given.
const maxPrincipals = 50

var specialPrincipals = []client.Principal{
	{ID: "public", Name: "public", Kind: "anyone, signed in or not"},
	{ID: "authenticated", Name: "authenticated", Kind: "anyone who is signed in"},
	{ID: "creator", Name: "creator", Kind: "whoever made the record"},
	{ID: "self", Name: "self", Kind: "the user whose record it is"},
}

// listNames differ by version, and each version takes the other's for no lists at all.
func listNames(legacy bool) (readers, writers string) {
	if legacy {
		return "read", "write"
	}
	return "readers", "writers"
}

func accessIn(lists *record.Node, legacy bool) client.Access {
	readers, writers := listNames(legacy)
	return client.Access{Readers: textsIn(lists.Member(readers)), Writers: textsIn(lists.Member(writers))}
}

// Access implements client.AccessKeeper.
func (c *Client) Access(ctx context.Context, id string) (client.Access, error) {
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return client.Access{}, err
	}
	lists, err := c.callLists(ctx, id, "read the access list of", transport.Request{})
	return accessIn(lists, legacy), err
}

// SetAccess implements client.AccessKeeper. What else a later server keeps with the lists stays.
func (c *Client) SetAccess(ctx context.Context, id string, access client.Access) (client.Access, error) {
	const verb = "change the access list of"
	legacy, err := c.IsLegacy(ctx)
	if err != nil {
		return client.Access{}, err
	}
	lists, err := c.callLists(ctx, id, verb, transport.Request{})
	if err != nil {
		return client.Access{}, err
	}
	readers, writers := listNames(legacy)
	lists = withList(withList(lists, readers, access.Readers), writers, access.Writers)
	stored, err := c.callLists(ctx, id, verb, jsonRequest(http.MethodPut, "", lists))
	if unknown, isUnknown := errors.AsType[*client.UnknownOutcomeError](err); isUnknown {
		unknown.Cause = fmt.Errorf("%w; Cordra also fails so on a record that breaks its type's rules, so mend the record first if it does", unknown.Cause)
	}
	return accessIn(stored, legacy), err
}

func withList(lists *record.Node, name string, list []string) *record.Node {
	if list == nil {
		return lists.WithoutMember(name)
	}
	return lists.WithMember(name, textArray(list))
}

func (c *Client) callLists(ctx context.Context, id, verb string, request transport.Request) (*record.Node, error) {
	path, err := c.objectPath(id)
	if err != nil {
		return nil, err
	}
	request.Path = aclsPath + strings.TrimPrefix(path, objectsPath)
	got, err := c.callAbout(ctx, id, verb, request)
	if err != nil {
		return nil, err
	}
	lists := parseLenient(got.Reply)
	if lists.Kind() != record.Object {
		return nil, c.http.Unexpected(got.Reply, "")
	}
	return lists, nil
}

// Principals implements client.AccessKeeper.
func (c *Client) Principals(ctx context.Context, typed string) ([]client.Principal, error) {
	found := slices.DeleteFunc(slices.Clone(specialPrincipals), func(p client.Principal) bool {
		return !strings.HasPrefix(p.ID, strings.ToLower(strings.TrimSpace(typed)))
	})
	design, err := c.publicDesign(ctx)
	if err != nil {
		return nil, err
	}
	types, err := c.Types(ctx)
	if err != nil {
		return nil, err
	}
	query := client.Query{Text: typed, Types: textsIn(design.Member("uiConfig", "aclUiSearchTypes")), Sort: client.Sort{By: client.ByTitle}, Limit: maxPrincipals}
	if len(query.Types) == 0 {
		query.Types = []string{"User", "Group"}
	}
	page, err := c.Search(ctx, query)
	for _, hit := range page.Hits {
		found = append(found, client.Principal{ID: hit.ID, Name: cmp.Or(hit.TypeIn(types).Title(hit.Content), hit.ID), Kind: strings.ToLower(hit.Type)})
	}
	return found, err
}
