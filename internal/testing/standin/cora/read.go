package cora

import (
	"net/http"
	"slices"
	"strconv"

	"kartotek/internal/testing/standin/cora/data"
)

func (c *call) read() (reply, error) {
	e, err := c.open("read")
	if err != nil {
		return reply{}, err
	}
	if !c.mayRead(e) {
		return reply{}, c.denied()
	}
	r, err := c.presentAsAccepted(e)
	if err != nil {
		return reply{}, err
	}
	if e.Type == "binary" && e.data.Child("jp2") != nil && c.user.may("read", "binary.jp2") {
		r.IIIFServer, r.IIIFIdentifier = c.base()+"iiif/", e.ID
	}
	return c.sendRecord(r)
}

func (c *call) incomingLinks() (reply, error) {
	if _, err := c.open("read"); err != nil {
		return reply{}, err
	}
	list := data.List{From: 1, Of: "recordToRecordLink"}
	for _, e := range selectFrom(c.state.records, func(e *entry) bool { return slices.Contains(e.liveLinks(), c.key) }) {
		list.Groups = append(list.Groups, data.NewGroup(list.Of, data.NewLink("from", e.Type, e.ID), data.NewLink("to", c.key.Type, c.key.ID)))
	}
	list.To, list.Total = len(list.Groups), len(list.Groups)
	return c.send(c.format().List(list, func(link *data.Node) (data.Action, bool) {
		action, _ := c.followLink(link) // offered whatever the user's rights
		return action, link.Name == "from"
	}))
}

func (c *call) list() (reply, error) {
	var filter *data.Node
	var err error
	if text := c.request.URL.Query().Get("filter"); text != "" {
		if filter, err = parseParameter(text); err != nil {
			return reply{}, err
		}
	}
	if err := c.admit("list"); err != nil {
		return reply{}, err
	}
	entries := c.state.all(c.key.Type)
	if filter != nil {
		if entries, err = c.filter(entries, filter); err != nil {
			return reply{}, err
		}
	}
	// Cora's order is arbitrary, so no client may come to rely on the order of saving.
	slices.Reverse(entries)
	return c.sendList(data.List{Total: len(entries), Of: c.key.Type}, entries)
}

func (c *call) filter(entries []*entry, filter *data.Node) ([]*entry, error) {
	definition := c.state.get("recordType", c.key.Type).Target("filter").ID
	if definition == "" {
		return nil, data.Message("No filter exists for recordType: " + c.key.Type)
	}
	if err := invalid(c.state.pool.Validate(definition, filter)); err != nil {
		return nil, err
	}
	if parts := filter.Child("include").All("part"); parts != nil {
		entries = slices.DeleteFunc(entries, func(e *entry) bool { return !slices.ContainsFunc(parts, e.meets) })
	}
	from, to := max(numberOr(filter, "fromNo", 1)-1, 0), min(numberOr(filter, "toNo", len(entries)), len(entries))
	if from > to {
		return nil, refuse(http.StatusInternalServerError, "fromIndex(%d) > toIndex(%d)", from, to)
	}
	return entries[from:to], nil
}

// meets reports whether the record has, for each atomic in conditions, such a storage term.
func (e *entry) meets(conditions *data.Node) bool {
	return !slices.ContainsFunc(conditions.Children, func(n *data.Node) bool { return !slices.Contains(e.terms[n.Name], n.Value) })
}

func numberOr(group *data.Node, name string, otherwise int) int {
	if number, err := strconv.ParseInt(group.Text(name), 10, 32); err == nil {
		return int(number)
	}
	return otherwise
}
