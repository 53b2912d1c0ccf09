package cora

import (
	"strconv"
	"strings"
	"testing"

	"kartotek/client/conformance"
	"kartotek/internal/record"
	"kartotek/schema/cora"
)

func TestConformance(t *testing.T) {
	conformance.Run(t, func(t *testing.T) conformance.Subject {
		c, _, _ := start(t, anna)
		return conformance.Subject{Repository: c, AtomicUpdates: true, Fixed: &conformance.FixedTypes{
			Person: "person", Work: "workText", Native: native, Plain: plain, SecondCreator: "agent[type=person]/1/person",
		}}
	})
}

func group(name string, children ...*record.Node) *record.Node {
	return record.NewGroup(children...).Named(name)
}

func leaf(name, value string) *record.Node { return record.NewString(value).Named(name) }

// native keeps the marker, the note and the tags in variant titles, because those are searched.
func native(typeName string, plain *record.Node, marker string) *record.Node {
	if typeName == "person" {
		name := group("name", leaf("namePart", plain.Member("name").Text()).WithAttr("type", "family"), leaf("namePart", marker).WithAttr("type", "given"))
		return group("person", group("authority", name.WithAttr("type", "personal")).WithAttr("lang", "swe"))
	}
	variant := func(kind, title string) *record.Node {
		return group("variantTitle", leaf("mainTitle", title)).WithAttr("variantType", kind)
	}
	children := []*record.Node{
		group("title", leaf("mainTitle", plain.Member("title").Text())),
		group("originDate", leaf("displayDate", plain.Member("year").Text())),
		variant("uniform", marker), variant("translated", plain.Member("note").Text()),
	}
	for _, tag := range plain.Member("tags").Children() {
		children = append(children, variant("alternative", tag.Text()))
	}
	for i, creator := range plain.Member("creators").Children() {
		recordType, id, _ := strings.Cut(creator.Member("person").Text(), "/")
		if !strings.HasPrefix(recordType, "alvin-") {
			recordType = "alvin-person"
		}
		agent := group("agent", cora.Link("person", recordType, id), leaf("role", "aut"))
		children = append(children, agent.WithAttr("type", "person").WithRepeatID(strconv.Itoa(i)))
	}
	return group("work", children...)
}

func plain(native *record.Node) *record.Node {
	members := record.NewObject()
	for name, path := range map[string]string{
		"name": "authority/name/namePart[type=family]", "title": "title/mainTitle", "note": "variantTitle[variantType=translated]/mainTitle",
	} {
		if value := native.At(record.ParsePath(path)); value != nil {
			members = members.WithMember(name, record.NewString(value.Text()))
		}
	}
	if year, ok := record.NewNumber(native.Member("originDate", "displayDate").Text()); ok {
		members = members.WithMember("year", year)
	}
	if tags := native.Find(record.ParsePath("variantTitle[variantType=alternative]/mainTitle")); len(tags) > 0 {
		members = members.WithMember("tags", record.NewArray(tags...))
	}
	var creators []*record.Node
	for _, link := range native.Find(record.ParsePath("agent/person")) {
		creators = append(creators, record.NewObject(leaf("person", targetOf(link))))
	}
	if len(creators) > 0 {
		members = members.WithMember("creators", record.NewArray(creators...))
	}
	return members
}
