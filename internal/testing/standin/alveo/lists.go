package alveo

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// List is an item list. Its items are "collection/item".
type List struct {
	ID          int
	Name, Owner string
	Shared      bool
	Items       []string
}

// AddList stores a list under the id that it has.
func (s *Server) AddList(list List) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.lists, s.lastID = append(s.lists, &list), max(s.lastID, list.ID)
}

func (c *call) showLists() {
	reply := map[string][]object{"own": {}, "shared": {}}
	for _, list := range c.lists {
		entry := object{"name": list.Name, "item_list_url": fmt.Sprintf("%s/item_lists/%d", c.origin(), list.ID), "num_items": len(list.Items), "shared": list.Shared}
		if list.Owner == c.user {
			reply["own"] = append(reply["own"], entry)
		} else if list.Shared {
			reply["shared"] = append(reply["shared"], entry)
		}
	}
	c.send(reply)
}

func (c *call) list(toChange bool) *List {
	list := find(c.lists, func(l *List) bool { return strconv.Itoa(l.ID) == c.at[0] })
	if list == nil {
		refuse(http.StatusNotFound, "not-found")
	}
	if list.Owner != c.user && (toChange || !list.Shared) {
		refuse(http.StatusForbidden, "You are not authorized to access this page.")
	}
	return list
}

func (c *call) showList() {
	list := c.list(false)
	if c.format != "json" {
		c.downloadList(list)
		return
	}
	addresses := []string{}
	for _, id := range list.Items {
		addresses = append(addresses, c.address(strings.Split(id, "/")...))
	}
	reply := object{"name": list.Name, "num_items": len(addresses), "items": addresses}
	if c.is36() {
		reply["creator"], reply["abstract"], reply["collection"] = userNames[list.Owner], nil, nil
		if len(list.Items) > 0 {
			reply["collection"], _, _ = strings.Cut(list.Items[0], "/")
		}
	}
	c.send(reply)
}

// sentItems gives the ids of the URLs in the parameter "items".
func (c *call) sentItems() (ids []string) {
	sent, isList := c.params["items"].([]any)
	switch {
	case c.params["items"] != nil && !isList:
		refuse(http.StatusBadRequest, "items parameter not an array")
	case len(sent) == 0:
		refuse(http.StatusBadRequest, "items parameter not found")
	}
	for _, each := range sent {
		_, id, _ := strings.Cut(textOf(each), "/catalog/")
		id, _ = url.PathUnescape(id) // what cannot be read is an unknown item
		ids = append(ids, id)
	}
	return ids
}

// lookUp gives a nil item unless it is indexed and the user may read it.
func (c *call) lookUp(id string) (*Collection, *Item) {
	collectionName, name, _ := strings.Cut(id, "/")
	collection := c.collection(collectionName)
	if item := collection.Item(name); item != nil && item.indexed != nil && collection.admits(c.user) {
		return collection, item
	}
	return nil, nil
}

func (c *call) addToList() {
	name, age := c.text("name"), "existing"
	if name == "" {
		refuse(http.StatusBadRequest, "name parameter not found")
	}
	ids := c.sentItems()
	list := find(c.lists, func(l *List) bool { return l.Name == name && l.Owner == c.user })
	if list == nil {
		c.lastID++
		list, age = &List{ID: c.lastID, Name: name, Owner: c.user}, "new"
		c.lists = append(c.lists, list)
	}
	before := len(list.Items)
	for _, id := range ids {
		if _, item := c.lookUp(id); item != nil && !slices.Contains(list.Items, id) {
			list.Items = append(list.Items, id)
		}
	}
	c.succeed("%d items added to %s item list %s", len(list.Items)-before, age, name)
}

func (c *call) renameList() {
	list, name := c.list(true), c.text("name")
	words := [3]string{"name can't be blank", "name too long", "couldn't rename item list"}
	if c.is36() {
		words = [3]string{"Name can't be blank", "Name is too long (maximum is 255 characters)", "Name has already been taken"}
	}
	isTaken := slices.ContainsFunc(c.lists, func(l *List) bool { return l != list && l.Name == name && (c.is36() || l.Owner == c.user) })
	for i, isWrong := range []bool{strings.TrimSpace(name) == "", len([]rune(name)) > 255, isTaken} {
		if isWrong {
			refuse(http.StatusBadRequest, "%s", words[i])
		}
	}
	list.Name = name
	c.showList()
}

func (c *call) deleteList() {
	list := c.list(true)
	c.lists = slices.DeleteFunc(c.lists, func(l *List) bool { return l == list })
	if c.is36() {
		list.Name = "'" + list.Name + "'"
	}
	c.succeed("item list %s deleted successfully", list.Name)
}

func (c *call) shareList() {
	list := c.list(true)
	list.Shared = true
	c.succeed("Item list %s is shared. Any user in the application will be able to see it.", list.Name)
}

func (c *call) unshareList() {
	list := c.list(true)
	list.Shared = false
	c.succeed("Item list %s is not being shared anymore.", list.Name)
}

func (c *call) clearList() {
	list := c.list(true)
	c.succeed("%d cleared from item list %s", len(list.Items), list.Name)
	list.Items = nil
}
