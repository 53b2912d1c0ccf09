package local

import (
	"cmp"
	"slices"
	"strings"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/text"
	"kartotek/schema"
	"kartotek/schema/cora"
)

const coraTime = "2006-01-02T15:04:05.000000Z"

// recordInfo edits the group of that name, but only the children that the definition has.
type recordInfo struct {
	*schema.Type
	content *record.Node
}

// asFirstStored completes a new record. Real create and update definitions can disagree on
// what repeats, so the control data is derived again where that alone makes the record valid.
func asFirstStored(t *schema.Type, r client.Record) *record.Node {
	isValid := func(content *record.Node) bool {
		return !slices.ContainsFunc(t.Check(content), func(p schema.Problem) bool { return p.Severity != schema.Warning })
	}
	asSent := withRecordInfo(t, r, nil)
	if isValid(asSent) {
		return asSent
	}
	r.Content = t.Prepare(r.Content, nil)
	if derived := withRecordInfo(t, r, nil); isValid(derived) {
		return derived
	}
	return asSent
}

// withRecordInfo does to a record what a Cora server does before it stores one. old is nil for a new record.
func withRecordInfo(t *schema.Type, r client.Record, old *record.Node) *record.Node {
	info := &recordInfo{t, r.Content}
	modified := r.Modified.At.UTC().Format(coraTime)
	info.set("id", record.NewString(strings.TrimPrefix(r.ID, t.Family.Name+"/")))
	info.set("type", cora.Link("type", "recordType", t.Family.Name))
	info.set("validationType", cora.Link("validationType", "validationType", t.Name))
	info.set("createdBy", userLink("createdBy", r.Created.By))
	info.set("tsCreated", record.NewString(r.Created.At.UTC().Format(coraTime)))
	info.set("updated", record.NewGroup(userLink("updatedBy", r.Modified.By), record.NewString(modified).Named("tsUpdated")))

	was := old.Member("recordInfo")
	inTrash := cmp.Or(info.text("inTrashBin"), was.Member("inTrashBin").Text(), "false")
	info.set("inTrashBin", record.NewString(inTrash))
	visibility := cmp.Or(info.text("visibility"), was.Member("visibility").Text(), "unpublished")
	if inTrash == "true" {
		visibility = "unpublished"
	}
	info.set("visibility", record.NewString(visibility))
	since := modified
	if visibility == was.Member("visibility").Text() {
		since = cmp.Or(was.Member("tsVisibility").Text(), modified)
	}
	info.set("tsVisibility", record.NewString(since))
	return info.content
}

func (i *recordInfo) text(name string) string { return i.content.Member("recordInfo", name).Text() }

// set leaves one child of the name, in the place of the first that was there.
func (i *recordInfo) set(name string, child *record.Node) {
	field := member(member(i.Root, "recordInfo"), name)
	if field == nil {
		return
	}
	if field.Kind == schema.List {
		child = child.WithRepeatID("0")
	}
	child = cmp.Or(field.Fixed, child).Named(name)
	group := cmp.Or(i.content.Member("recordInfo"), record.NewGroup())
	if group.Kind() != record.Group {
		group = record.NewGroup()
	}
	at := group.IndexOf(name)
	if at < 0 {
		at = group.Len()
	}
	i.content = i.content.WithMember("recordInfo", group.WithoutMember(name).Insert(at, child))
}

func member(group *schema.Field, name string) *schema.Field {
	if group == nil || group.Members == nil {
		return nil
	}
	for _, field := range group.Members() {
		if field.Name == name {
			return field
		}
	}
	return nil
}

var notInIDs = text.Pattern(`[^0-9A-Za-z._-]`)

// userLink spells a user's name in the few characters that Cora allows in an id.
func userLink(name, user string) *record.Node {
	if notInIDs().MatchString(user) {
		user = strings.Trim(notInIDs().ReplaceAllString(strings.Join(text.Words(user), "-"), ""), "-")
	}
	return cora.Link(name, "user", cmp.Or(user, "local"))
}
