package local

import (
	"fmt"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/schema/cora/coradata"
)

// testPool has the record type map, with the validation types map and chart, and
// the record type maker, whose ids are user-supplied. Each pair of edits is applied to its text.
func testPool(t testing.TB, edits ...string) *strings.Reader {
	t.Helper()
	var lines strings.Builder
	add := func(recordType, kind, id string, children ...string) {
		definition := fromXML(t, fmt.Sprintf(`<%s><recordInfo><id>%s</id></recordInfo>%s</%[1]s>`, recordType, id, strings.Join(children, "")))
		if kind != "" {
			definition = definition.WithAttr("type", kind)
		}
		fmt.Fprintf(&lines, `{"type":%q,"id":%q,"data":%s}`+"\n", recordType, id, coradata.ToJSON(definition).Compact())
	}
	metadata := func(kind, id, name string, children ...string) {
		add("metadata", kind, id, append(children, tag("nameInData", name))...)
	}
	group := func(id, name string, members ...string) {
		var references string
		for _, member := range members {
			least, most := "1", "1"
			if strings.HasSuffix(member, "?") {
				least = "0"
			} else if strings.HasSuffix(member, "*") {
				least, most = "0", "X"
			}
			references += tag("childReference", link("ref", "metadata/"+strings.TrimRight(member, "?*"))+tag("repeatMin", least)+tag("repeatMax", most))
		}
		metadata("group", id, name, tag("childReferences", references))
	}
	for _, name := range []string{"linkedRecordIdTextVar", "id", "title", "scale", "tsCreated", "tsUpdated", "tsVisibility"} {
		metadata("textVariable", name, name, tag("regEx", map[bool]string{true: ".+", false: "[-.:0-9A-Za-z]+"}[name == "title"]))
	}
	for _, pair := range [][2]string{
		{"type", "recordType"}, {"validationType", "validationType"}, {"createdBy", "user"}, {"updatedBy", "user"},
		{"maker", "maker"}, {"partOf", "map"}, {"scan", "binary"},
	} {
		metadata("recordLink", pair[0], pair[0], link("linkedRecordType", "recordType/"+pair[1]))
	}
	metadata("recordLink", "publisher", "publisher", link("linkedRecordType", "recordType/maker"), tag("finalValue", "ourselves"))
	for _, codes := range [][3]string{{"visibility", "published", "unpublished"}, {"inTrashBin", "true", "false"}, {"area", "sea", "land"}} {
		metadata("collectionVariable", codes[0], codes[0], link("refCollection", "metadata/"+codes[0]+"s"))
		metadata("itemCollection", codes[0]+"s", codes[0], tag("collectionItemReferences", link("ref", "metadata/"+codes[1])+link("ref", "metadata/"+codes[2])))
		for _, code := range codes[1:] {
			metadata("collectionItem", code, code, link("textId", "text/"+code))
		}
	}
	add("text", "", "sea", `<textPart lang="sv" type="default"><text>Hav</text></textPart><textPart lang="en" type="alternative"><text>Ocean</text></textPart>`)
	group("updated", "updated", "updatedBy", "tsUpdated")
	group("info", "recordInfo", "id", "type", "validationType", "createdBy", "tsCreated", "updated*", "visibility", "tsVisibility", "inTrashBin")
	group("plainInfo", "recordInfo", "id", "validationType")
	group("mapGroup", "map", "info", "title", "scale?", "area?", "maker*", "partOf?", "scan?", "publisher?")
	group("makerGroup", "maker", "plainInfo", "title")
	add("recordType", "", "map", tag("idSource", "sequence"))
	add("recordType", "", "maker", tag("idSource", "userSupplied"))
	for _, pair := range [][2]string{{"map", "map"}, {"chart", "map"}, {"maker", "maker"}} {
		root := "metadata/" + pair[1] + "Group"
		add("validationType", "", pair[0], link("validatesRecordType", "recordType/"+pair[1]), link("metadataId", root), link("newMetadataId", root))
	}
	return strings.NewReader(strings.NewReplacer(edits...).Replace(lines.String()))
}

func tag(name, content string) string { return fmt.Sprintf("<%s>%s</%[1]s>", name, content) }

func link(name, target string) string {
	recordType, id, _ := strings.Cut(target, "/")
	return tag(name, tag("linkedRecordType", recordType)+tag("linkedRecordId", id))
}

func fromXML(t testing.TB, source string) *record.Node {
	t.Helper()
	content, err := coradata.Decode(source)
	must(t, err)
	return content
}

func newCoraShelf(t testing.TB) shelf {
	s := newShelf(t)
	must(t, s.putPool())
	return s
}

func (s shelf) putPool(edits ...string) error {
	_, err := s.PutPool(s.Context(), testPool(s, edits...), false)
	return err
}

func (s shelf) tryMap(typeName, title string, children ...string) (client.Record, error) {
	return s.Create(s.Context(), typeName, fromXML(s, tag("map", tag("title", title)+strings.Join(children, ""))), client.WriteOptions{})
}

func (s shelf) addMap(typeName, title string, children ...string) client.Record {
	s.Helper()
	made, err := s.tryMap(typeName, title, children...)
	must(s, err)
	return made
}

func (s shelf) addMaker(id, title string) error {
	content := record.NewGroup(record.NewGroup(record.NewString(id).Named("id")).Named("recordInfo"), record.NewString(title).Named("title"))
	_, err := s.Create(s.Context(), "maker", content.Named("maker"), client.WriteOptions{})
	return err
}

// setInfo updates one child of a record's recordInfo.
func (s shelf) setInfo(id, name, value string) (client.Record, error) {
	base := s.get(id)
	info := base.Content.Member("recordInfo").WithMember(name, record.NewString(value))
	return s.Update(s.Context(), base, base.Content.WithMember("recordInfo", info), client.WriteOptions{})
}
