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
	"kartotek/internal/text"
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
	access := client.Access{Readers: textsIn(lists.Member(readers)), Writers: textsIn(lists.Member(writers))}
	if ids := textsIn(lists.Member(payloadReaders)); ids != nil {
		access = access.With(client.PayloadReaderList, ids)
	}
	for _, method := range lists.Member(methodLists).Members() {
		if ids := textsIn(method); ids != nil {
			access = access.With(client.MethodList(method.Name()), ids)
		}
	}
	return access
}

// The members that later servers have beside the readers and writers.
const (
	payloadReaders = "payloadReaders"
	methodLists    = "methods"
)

// withAccess leaves as it is whatever the lists hold that an Access does not.
func withAccess(lists *record.Node, access client.Access, legacy bool) *record.Node {
	readers, writers := listNames(legacy)
	lists = withList(withList(lists, readers, access.Readers), writers, access.Writers)
	if access.Further == nil {
		return lists
	}
	for _, name := range client.ListNames(accessIn(lists, legacy), access) {
		if method, isMethod := name.Method(); isMethod {
			methods := withList(cmp.Or(lists.Member(methodLists), record.NewObject()), method, access.List(name))
			if lists = lists.WithMember(methodLists, methods); methods.Len() == 0 {
				lists = lists.WithoutMember(methodLists)
			}
		}
	}
	return withList(lists, payloadReaders, access.List(client.PayloadReaderList))
}

// FurtherLists implements client.FurtherAccessKeeper.
func (c *Client) FurtherLists(ctx context.Context, id string) ([]client.ListName, error) {
	if found, err := c.findRelease(ctx); err != nil || found != releaseLater {
		return nil, err
	}
	methods, err := c.Methods(ctx, id)
	names := []client.ListName{client.PayloadReaderList}
	for _, method := range slices.Sorted(slices.Values(methods)) {
		names = append(names, client.MethodList(method))
	}
	return names, err
}

// checkFurtherKept is for a server that is later than 2.0, but too old for these lists, and drops them without a word.
func (c *Client) checkFurtherKept(ctx context.Context, id string, sent client.Access) error {
	stored, err := c.Access(ctx, id)
	if err != nil {
		return nil // the user may have shut themselves out
	}
	for name := range sent.Further {
		if stored.List(name) == nil {
			return &client.UnknownOutcomeError{Cause: fmt.Errorf("it has not kept the list %s, which may take a newer Cordra", text.Visible(string(name)))}
		}
	}
	return nil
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
	if len(access.Further) > 0 {
		if err := c.needLater(ctx, "keep access lists for files or methods"); err != nil {
			return client.Access{}, err
		}
	}
	stored, err := c.callLists(ctx, id, verb, jsonRequest(http.MethodPut, "", withAccess(lists, access, legacy)))
	if unknown, isUnknown := errors.AsType[*client.UnknownOutcomeError](err); isUnknown {
		unknown.Cause = fmt.Errorf("%w; Cordra also fails so on a record that breaks its type's rules, so mend the record first if it does", unknown.Cause)
	}
	if err == nil && len(access.Further) > 0 {
		err = c.checkFurtherKept(ctx, id, access)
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
