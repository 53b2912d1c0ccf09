package simulation

import (
	"fmt"
	"strings"
	"sync"

	"kartotek/internal/testing/standin/cora"
)

// coraPool is small, since every process reads it.
var coraPool = sync.OnceValue(func() *cora.State {
	var p poolWriter
	for _, name := range []string{"linkedRecordIdTextVar", "id", "tsCreated", "tsUpdated", "name", "a", "b", "subjects", "year", "term"} {
		p.metadata("textVariable", name, name, value("regEx", ".+"))
	}
	for _, name := range []string{"start", "rows"} {
		p.metadata("numberVariable", name, name, value("min", "1"), value("max", "100000"), value("numberOfDecimals", "0"))
	}
	for _, pair := range [][2]string{{"type", "recordType"}, {"validationType", "validationType"}, {"createdBy", "user"}, {"updatedBy", "user"}} {
		p.metadata("recordLink", pair[0], pair[0], link("linkedRecordType", "recordType", pair[1]))
	}
	p.group("updated", "updated", "updatedBy", "tsUpdated")
	p.group("newInfo", "recordInfo", "validationType")
	p.group("info", "recordInfo", "id", "type", "validationType", "createdBy", "tsCreated", "updated*")
	p.group("parts", "parts", "name", "year?")
	p.group("newPerson", "person", "name", "a?", "b?", "subjects*", "parts*", "newInfo")
	p.group("person", "person", "name", "a?", "b?", "subjects*", "parts*", "info")
	p.group("includePart", "includePart", "term?")
	p.group("include", "include", "includePart")
	p.group("personSearch", "personSearch", "include", "start?", "rows?")
	p.add("collectTerm", "index", "words", group("extraData", value("indexFieldName", "words"), value("indexType", "indexTypeText")))
	p.add("searchTerm", "", "term", link("indexTerm", "collectTerm", "words"))
	p.add("search", "", "personSearch",
		link("metadataId", "metadata", "personSearch"), link("recordTypeToSearchIn", "recordType", "person"), value("searchGroup", "publicSearch"))
	p.add("validationType", "", "person",
		link("validatesRecordType", "recordType", "person"), link("metadataId", "metadata", "person"), link("newMetadataId", "metadata", "newPerson"))
	p.add("recordType", "", "person", link("metadataId", "metadata", "person"), link("search", "search", "personSearch"), value("idSource", "sequence"))
	for _, name := range []string{"recordType", "validationType", "metadata", "presentation", "text", "search"} {
		p.add("recordType", "", name, value("groupOfRecordType", "metadata"))
	}
	for _, name := range staff {
		p.add("user", "", "user-"+name, value("loginId", name), value("activeStatus", "active"))
	}
	records, err := cora.Read(strings.NewReader(p.lines.String()))
	if err != nil {
		panic(err)
	}
	return cora.NewState(records...)
})

type poolWriter struct{ lines strings.Builder }

func (p *poolWriter) add(recordType, kind, id string, children ...node) {
	root := group(recordType, append(children, group("recordInfo", value("id", id), link("type", "recordType", recordType)))...)
	if kind != "" {
		root.Attributes = map[string]string{"type": kind}
	}
	fmt.Fprintf(&p.lines, `{"type":%q,"id":%q,"data":%s}`+"\n", recordType, id, toJSON(root))
}

func (p *poolWriter) metadata(kind, id, name string, children ...node) {
	p.add("metadata", kind, id, append(children, value("nameInData", name))...)
}

// group takes members that end in ? if they are optional, and in * if they repeat.
func (p *poolWriter) group(id, name string, members ...string) {
	var references []node
	for _, member := range members {
		bare, least, most := strings.TrimRight(member, "?*"), "1", "1"
		if bare != member {
			least = "0"
		}
		if strings.HasSuffix(member, "*") {
			most = "X"
		}
		reference := group("childReference", link("ref", "metadata", bare), value("repeatMin", least), value("repeatMax", most))
		if bare == "name" {
			term := link("childRefCollectTerm", "collectTerm", "words")
			term.Attributes = map[string]string{"type": "index"}
			reference.Children = append(reference.Children, term)
		}
		references = append(references, reference)
	}
	p.metadata("group", id, name, group("childReferences", references...))
}
