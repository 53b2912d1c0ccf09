package bigpool

import (
	"fmt"
	"slices"
	"strconv"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
)

// These give about the counts of DiVA: 3,700 metadata records, 3,100 presentations and 7,000 texts.
const (
	ownRecordTypes  = 33
	validationTypes = 125
	searches        = 50
	vocabularies    = 72
	longVocabulary  = 750
	shortVocabulary = 15
	groups          = 260
	textsInGroup    = 4
	groupsInRecord  = 64
)

const (
	stamp   = "2026-01-01T00:00:00.000000Z"
	guestID = "12345"
)

var systemTypes = []string{"recordType", "validationType", "metadata", "presentation", "text", "search", "system"}

var value, group, link = data.NewAtomic, data.NewGroup, data.NewLink

type generator struct{ records []cora.Record }

func numbered(prefix string, number int) string { return prefix + strconv.Itoa(number) }

func with(node *data.Node, attributes ...string) *data.Node {
	node.Attributes = map[string]string{}
	for pair := range slices.Chunk(attributes, 2) {
		node.Attributes[pair[0]] = pair[1]
	}
	return node
}

func repeats(name string, children ...*data.Node) *data.Node {
	for i, child := range children {
		child.Repeat(strconv.Itoa(i))
	}
	return group(name, children...)
}

func info(recordType, validationType, id string) *data.Node {
	return group("recordInfo", value("id", id), link("type", "recordType", recordType), link("validationType", "validationType", validationType),
		link("dataDivider", "system", "generated"), link("createdBy", "user", coratest.Anna.ID), value("tsCreated", stamp),
		group("updated", link("updatedBy", "user", coratest.Anna.ID), value("tsUpdated", stamp)).Repeat("0"))
}

func (g *generator) add(recordType, id string, children ...*data.Node) *data.Node {
	root := group(recordType, append(children, info(recordType, recordType, id))...)
	g.records = append(g.records, cora.Record{Type: recordType, ID: id, Data: root})
	return root
}

// labels adds a label and a help text, and returns the links to them.
func (g *generator) labels(id string) []*data.Node {
	add := func(role, suffix, swedish, english string) *data.Node {
		g.add("text", id+suffix,
			with(group("textPart", value("text", fmt.Sprintf(swedish, id))), "type", "default", "lang", "sv"),
			with(group("textPart", value("text", fmt.Sprintf(english, id))), "type", "alternative", "lang", "en"))
		return link(role, "text", id+suffix)
	}
	return []*data.Node{add("textId", "Text", "Fält %s", "Field %s"), add("defTextId", "DefText", "Ange %s som det står i källan.", "Give %s as it stands in the source.")}
}

func (g *generator) metadata(kind, id, name string, children ...*data.Node) {
	with(g.add("metadata", id, slices.Concat([]*data.Node{value("nameInData", name)}, g.labels(id), children)...), "type", kind)
}

// member is a child of a group.
type member struct{ id, min, max string }

func (g *generator) groupOf(id, name string, members ...member) {
	var references []*data.Node
	for _, m := range members {
		references = append(references, group("childReference", link("ref", "metadata", m.id), value("repeatMin", m.min), value("repeatMax", m.max)))
	}
	g.metadata("group", id, name, repeats("childReferences", references...))
}

// present adds an input and an output presentation.
func (g *generator) present(kind, id string, members ...member) {
	for _, mode := range []string{"input", "output"} {
		children := []*data.Node{link("presentationOf", "metadata", id), value("mode", mode)}
		var references []*data.Node
		for _, m := range members {
			references = append(references, group("childReference", group("refGroup", with(link("ref", "presentation", m.id+mode), "type", "presentation")).Repeat("0")))
		}
		if references != nil {
			children = append(children, repeats("childReferences", references...))
		}
		with(g.add("presentation", id+mode, children...), "type", kind)
	}
}

func (g *generator) generate() {
	g.add("system", "generated")
	g.users()
	for _, id := range systemTypes {
		g.add("recordType", id, value("idSource", "userSupplied"))
	}
	g.controlData()
	for i := range vocabularies {
		g.vocabulary(i)
	}
	for i := range groups {
		g.fieldGroup(i)
	}
	for i := range validationTypes {
		g.validationType(i)
	}
	for i := range ownRecordTypes {
		id := numbered("kind", i)
		g.add("recordType", id, append(g.labels(id), value("idSource", "sequence"), link("metadataId", "metadata", numbered("type", i)+"Group"),
			link("listPresentationViewId", "presentation", numbered("type", i)+"Groupoutput"), link("search", "search", numbered("search", i)))...)
	}
	g.searches()
	g.record()
}

// users have the rights of real ones, because each right adds action links to what is sent.
func (g *generator) users() {
	role := func(id string, actions, recordTypes []string) *data.Node {
		part := func(kind string, names []string) *data.Node {
			var values []*data.Node
			for _, name := range names {
				values = append(values, value("permissionRulePartValue", "system."+name))
			}
			return with(repeats("permissionRulePart", values...), "type", kind)
		}
		g.add("permissionRule", id, part("action", actions), part("recordType", recordTypes), value("activeStatus", "active"))
		g.add("permissionRole", id, link("permissionRuleLink", "permissionRule", id), value("activeStatus", "active"))
		return group("userRole", link("userRole", "permissionRole", id))
	}
	reads := role("guest", []string{"read", "list", "search"}, append([]string{"kind*"}, systemTypes...))
	writes := role("cataloguer", []string{"create", "update", "delete"}, []string{"kind*"})
	g.add("user", guestID, reads, value("activeStatus", "active"))
	g.add("user", coratest.Anna.ID, reads, writes, value("loginId", coratest.Anna.Login), value("activeStatus", "active"))
}

func (g *generator) controlData() {
	for _, id := range []string{"id", "tsCreated", "tsUpdated", "linkedRecordIdTextVar"} {
		g.metadata("textVariable", id, id, value("regEx", ".+"))
	}
	for _, pair := range [][2]string{{"type", "recordType"}, {"validationType", "validationType"}, {"dataDivider", "system"}, {"createdBy", "user"}, {"updatedBy", "user"}} {
		g.metadata("recordLink", pair[0], pair[0], link("linkedRecordType", "recordType", pair[1]))
	}
	one := func(id string) member { return member{id, "1", "1"} }
	g.groupOf("updated", "updated", one("updatedBy"), one("tsUpdated"))
	g.groupOf("newInfo", "recordInfo", one("validationType"), one("dataDivider"))
	g.groupOf("info", "recordInfo", one("validationType"), one("dataDivider"), one("id"), one("type"), one("createdBy"), one("tsCreated"), member{"updated", "1", "X"})
}

func (g *generator) vocabulary(number int) {
	id, size := numbered("choice", number), shortVocabulary
	if number == 0 {
		size = longVocabulary
	}
	items := make([]*data.Node, size)
	for i := range items {
		g.metadata("collectionItem", numbered(id+"Item", i), numbered("item", i))
		items[i] = link("ref", "metadata", numbered(id+"Item", i))
	}
	g.metadata("itemCollection", id+"Collection", id, repeats("collectionItemReferences", items...))
	g.metadata("collectionVariable", id, "choice", link("refCollection", "metadata", id+"Collection"))
	g.present("pCollVar", id)
}

func (g *generator) fieldGroup(number int) {
	id := numbered("part", number)
	var members []member
	for i := range textsInGroup {
		members = append(members, member{numbered(id+"Var", i), strconv.Itoa(max(0, 1-i)), "1"})
		g.metadata("textVariable", members[i].id, numbered("text", i), value("regEx", fmt.Sprintf(`^\S.{0,%d}$`, 200+number%20)))
		g.present("pVar", members[i].id)
	}
	members = append(members, member{numbered("choice", number%vocabularies), "0", "1"})
	g.groupOf(id, id, members...)
	g.present("pGroup", id, members...)
}

func (g *generator) validationType(number int) {
	id := numbered("type", number)
	members := []member{{numbered("part", number), "1", "1"}}
	for i := 1; i < groupsInRecord/(1+min(number, 3)); i++ {
		members = append(members, member{numbered("part", number+i), "0", "X"})
	}
	g.groupOf(id+"Group", "record", append(members, member{"info", "1", "1"})...)
	g.groupOf(id+"NewGroup", "record", append(members, member{"newInfo", "1", "1"})...)
	g.present("pGroup", id+"Group", members...)
	g.add("validationType", id, append(g.labels(id), link("validatesRecordType", "recordType", numbered("kind", number%ownRecordTypes)),
		link("metadataId", "metadata", id+"Group"), link("presentationFormId", "presentation", id+"Groupinput"),
		link("newMetadataId", "metadata", id+"NewGroup"), link("newPresentationFormId", "presentation", id+"Groupinput"))...)
}

// searches have no index behind them, and so find nothing.
func (g *generator) searches() {
	g.metadata("textVariable", "term", "term", value("regEx", ".+"))
	g.groupOf("includePart", "includePart", member{"term", "1", "1"})
	g.groupOf("include", "include", member{"includePart", "1", "1"})
	g.groupOf("searchGroup", "search", member{"include", "1", "1"})
	g.add("searchTerm", "term", link("indexTerm", "collectTerm", "term"))
	with(g.add("collectTerm", "term", group("extraData", value("indexFieldName", "term"), value("indexType", "indexTypeText"))), "type", "index")
	for i := range searches {
		id := numbered("search", i)
		g.add("search", id, append(g.labels(id), link("metadataId", "metadata", "searchGroup"), value("searchGroup", "publicSearch"),
			link("recordTypeToSearchIn", "recordType", numbered("kind", i%ownRecordTypes)).Repeat("0"))...)
	}
}

func (g *generator) record() {
	parts := []*data.Node{group("part0", value("text0", Title), value("choice", "item700"))}
	for i := 1; i < groupsInRecord; i++ {
		parts = append(parts, group(numbered("part", i), value("text0", "A value"), value("text1", "Another value"), value("choice", "item1")).Repeat("0"))
	}
	g.records = append(g.records, cora.Record{Type: "kind0", ID: "1", Data: group("record", append(parts, info("kind0", Type, "1"))...)})
}
