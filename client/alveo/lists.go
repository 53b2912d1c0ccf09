package alveo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
	"kartotek/internal/text"
)

// List is an item list.
type List struct {
	ID     int    `json:"id"`
	Name   string `json:"name"`
	Count  int    `json:"count"`
	Shared bool   `json:"shared"`
	// Own is not set for a list that another user shares, and that only they can change.
	Own bool `json:"own"`
}

func (l List) String() string {
	return fmt.Sprintf("the item list %d (%s)", l.ID, text.Shorten(l.Name, 80))
}

func (l List) path() string { return "item_lists/" + strconv.Itoa(l.ID) }

type listEntry struct {
	Name   string
	URL    string `json:"item_list_url"`
	Count  int    `json:"num_items"`
	Shared bool
}

type listsReply struct{ Own, Shared []listEntry }

// UnmarshalJSON also takes the bare array that the spec shows.
func (r *listsReply) UnmarshalJSON(data []byte) error {
	type plain listsReply
	if json.Unmarshal(data, &r.Own) == nil {
		return nil
	}
	return json.Unmarshal(data, (*plain)(r))
}

// Lists gives the user's own first.
func (c *Client) Lists(ctx context.Context) (lists []List, err error) {
	var reply listsReply
	err = c.read(ctx, "the item lists", transport.Request{Path: "item_lists"}, &reply)
	for i, entry := range slices.Concat(reply.Own, reply.Shared) {
		if id, err := strconv.Atoi(path.Base(entry.URL)); err == nil {
			lists = append(lists, List{id, entry.Name, entry.Count, entry.Shared, i < len(reply.Own)})
		}
	}
	return lists, err
}

// ErrSeveralLists is a name that does not say which list is meant.
var ErrSeveralLists = errors.New("several lists")

// FindList takes a number, a URL or a name. The user's own lists go before others of the same name.
func (c *Client) FindList(ctx context.Context, reference string) (List, error) {
	lists, err := c.Lists(ctx)
	if err != nil {
		return List{}, err
	}
	for _, matches := range []func(List) bool{
		func(l List) bool {
			return strconv.Itoa(l.ID) == reference || l.Own && l.Name == reference || c.http.Owns(reference) && strings.HasSuffix(reference, "/"+l.path())
		},
		func(l List) bool { return l.Name == reference },
	} {
		switch found := slices.DeleteFunc(slices.Clone(lists), func(l List) bool { return !matches(l) }); len(found) {
		case 0:
		case 1:
			return found[0], nil
		default:
			return List{}, client.Errorf(ErrSeveralLists, "%s could be %s or %s; give its URL, such as %s/%s", reference, found[0], found[1], c.http.URL(), found[0].path())
		}
	}
	return List{}, hint.With(client.Errorf(client.ErrNotFound, "there is no item list %s", reference),
		"%s lists them", hint.Command("alveo lists"))
}

// ListItems gives ids, some of which the user may not be allowed to read.
func (c *Client) ListItems(ctx context.Context, list List) ([]string, error) {
	var reply struct{ Items []string }
	err := c.read(ctx, list.String(), transport.Request{Path: list.path(), Limit: listLimit}, &reply)
	return idsIn(reply.Items), err
}

// AddToList adds to the user's list of that name, or makes one. The server passes over what it
// does not know in silence, so the list is read back: skipped are the ids that it lacks.
func (c *Client) AddToList(ctx context.Context, name string, ids []string) (list List, skipped []string, err error) {
	addresses, err := c.addressesOf(ids)
	if err != nil {
		return list, nil, err
	}
	body := struct {
		Name  string   `json:"name"`
		Items []string `json:"items"`
	}{name, addresses}
	if _, err := c.write(ctx, "the item list "+name, withJSON(http.MethodPost, "item_lists", body)); err != nil {
		return list, nil, err
	}
	lists, err := c.Lists(ctx)
	at := slices.IndexFunc(lists, func(l List) bool { return l.Own && l.Name == name })
	if err != nil || at < 0 {
		return list, nil, errors.Join(hint.With(fmt.Errorf("the server took the item list %s, but does not show it", name),
			"look with %s", hint.Command("alveo lists")), err)
	}
	held, err := c.ListItems(ctx, lists[at])
	slices.Sort(held)
	return lists[at], slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		_, isHeld := slices.BinarySearch(held, id)
		return isHeld
	}), err
}

// RenameList is refused a name that is in use: in 3.6, by anyone.
func (c *Client) RenameList(ctx context.Context, list List, name string) error {
	var reply struct{ Name, Error string }
	err := c.read(ctx, list.String(), withJSON(http.MethodPut, list.path(), map[string]string{"name": name}), &reply)
	if err == nil && reply.Error != "" {
		return refusedBecause(list.String(), reply.Error)
	}
	return err
}

// ListAction is a change to a list that takes no arguments.
type ListAction string

// The actions.
const (
	Share   ListAction = "share"
	Unshare ListAction = "unshare"
	Clear   ListAction = "clear"
	Remove  ListAction = "delete"
)

// ChangeList carries an action out.
func (c *Client) ChangeList(ctx context.Context, list List, action ListAction) error {
	request := transport.Request{Method: http.MethodPost, Path: list.path() + "/" + string(action)}
	if action == Remove {
		request = transport.Request{Method: http.MethodDelete, Path: list.path()}
	}
	_, err := c.write(ctx, list.String(), request)
	// Older releases answer a delete by sending the browser back to the lists.
	if refused := refusedWith(err, http.StatusFound); action == Remove && refused != nil && !errors.Is(err, client.ErrSignIn) {
		if lists, listErr := c.Lists(ctx); listErr == nil && !slices.ContainsFunc(lists, func(l List) bool { return l.ID == list.ID }) {
			return nil
		}
	}
	return err
}

// TransferSpec is what Aspera Connect needs to fetch a list's documents, as the server gives it.
func (c *Client) TransferSpec(ctx context.Context, list List, filter string) (spec json.RawMessage, err error) {
	request := withJSON(http.MethodPost, list.path()+"/aspera_transfer_spec", selection{Filter: filter})
	request.Effect = transport.Harmless
	err = c.read(ctx, list.String(), request, &spec)
	return spec, err
}
