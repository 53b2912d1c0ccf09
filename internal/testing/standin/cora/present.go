package cora

import (
	"net/http"
	"slices"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
	"kartotek/internal/testing/standin/cora/metadata"
)

func (c *call) recordURL(segments ...string) string {
	return c.base() + "rest/record/" + strings.Join(segments, "/")
}

// inFormat gives a media type for an action link, which follows the format of the reply.
func (c *call) inFormat(name string) string {
	if c.wantsJSON() {
		return c.mediaType(name + "+json")
	}
	return c.mediaType(name + "+xml")
}

func (c *call) getAction(rel, accept string, segments ...string) data.Action {
	return data.Action{Method: http.MethodGet, Rel: rel, URL: c.recordURL(segments...), Accept: c.inFormat(accept)}
}

func (c *call) postAction(rel, takes string, segments ...string) data.Action {
	return data.Action{Method: http.MethodPost, Rel: rel, URL: c.recordURL(segments...), ContentType: c.inFormat(takes), Accept: c.inFormat("record")}
}

// followLink does not look at the target's unit, so following what it offers can be refused.
func (c *call) followLink(link *data.Node) (data.Action, bool) {
	target := link.Target()
	if link.Kind == data.ResourceLink {
		download := data.Action{Method: http.MethodGet, Rel: "read", URL: c.recordURL(target.Type, target.ID, link.Name), Accept: link.Text(data.MimeType)}
		return download, c.user.may("read", target.Type+"."+link.Name)
	}
	offered := c.isPublic(target.Type) || c.state.records[target] != nil && c.user.may("read", target.Type)
	return c.getAction("read", "record", target.Type, target.ID), offered
}

// present makes of a stored record what this user gets.
func (c *call) present(e *entry) data.Record {
	r := data.Record{Data: e.data.Clone(), Actions: c.actions(e)}
	if !c.isPublic(e.Type) {
		r.Readable = c.user.parts("read", e.Type)
	}
	if c.holdsUnit(e.Type, e.data) {
		r.Writable = c.user.parts("update", e.Type)
	}
	c.state.definition(e.Type).Guard(r.Data, nil, func(part metadata.Reference) bool {
		return part.Constraint == "readWrite" && !slices.Contains(r.Readable, part.Name)
	})
	return r
}

func (c *call) actions(e *entry) []data.Action {
	var actions []data.Action
	offer := func(allowed bool, action data.Action) {
		if allowed {
			actions = append(actions, action)
		}
	}
	mayChange := func(action string) bool { return c.holdsUnit(e.Type, e.data) && c.user.may(action, e.Type) }
	linkedTo := c.state.incoming[e.Key] > 0
	offer(c.mayRead(e), c.getAction("read", "record", e.Type, e.ID))
	offer(mayChange("update"), c.postAction("update", "recordgroup", e.Type, e.ID))
	offer(mayChange("index"), c.indexAction(e.Key))
	offer(mayChange("delete") && !linkedTo, data.Action{Method: http.MethodDelete, Rel: "delete", URL: c.recordURL(e.Type, e.ID)})
	offer(e.Type == "binary" && mayChange("upload"),
		data.Action{Method: http.MethodPost, Rel: "upload", URL: c.recordURL(e.Type, e.ID, master), ContentType: multipartType})
	offer(linkedTo, c.getAction("read_incoming_links", "recordList", e.Type, e.ID, "incomingLinks"))
	switch e.Type {
	case "search":
		offer(c.maySearch(e.data), c.getAction("search", "recordList", "searchResult", e.ID))
	case "recordType":
		search := e.data.Child("search")
		offer(c.user.may("create", e.ID), c.postAction("create", "recordgroup", e.ID, ""))
		offer(c.user.may("list", e.ID), c.getAction("list", "recordList", e.ID, ""))
		offer(c.user.may("validate", e.ID), c.postAction("validate", "workorder", "workOrder", ""))
		offer(c.user.may("batch_index", e.ID), c.postAction("batch_index", "record", "index", e.ID, ""))
		offer(c.maySearch(c.state.follow(search)), c.getAction("search", "recordList", "searchResult", search.Target().ID))
	}
	return actions
}

func (c *call) indexAction(key data.Key) data.Action {
	action, link := c.postAction("index", "recordgroup", "workOrder", ""), data.NewLink("recordType", "recordType", key.Type)
	action.Body = data.NewGroup("workOrder", link)
	parent := action.Body
	if !c.wantsJSON() { // Cora's XML nests these wrongly, and drops the slash
		parent, action.URL = link, c.recordURL("workOrder")
	}
	parent.Set(data.NewAtomic("recordId", key.ID))
	parent.Set(data.NewAtomic("type", "index"))
	return action
}

func (c *call) sendRecord(r data.Record) (reply, error) {
	return c.send(c.format().Record(r, c.followLink))
}

func (c *call) sendCreated(e *entry) (reply, error) {
	answer, err := c.sendRecord(c.present(e))
	answer.status, answer.location = http.StatusCreated, c.recordURL(e.Type, e.ID)
	return answer, err
}

// sendList drops the unreadable records after they have been paged and counted.
func (c *call) sendList(list data.List, entries []*entry) (reply, error) {
	for _, e := range entries {
		if !c.mayRead(e) {
			continue
		}
		r, err := c.presentAsAccepted(e)
		if err != nil {
			return reply{}, err
		}
		list.Records = append(list.Records, r)
	}
	list.To += len(list.Records)
	return c.send(c.format().List(list, c.followLink))
}
