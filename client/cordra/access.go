package cordra

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/record"
)

const aclsPath = "acls/"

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
