package cora

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/cora/coradata"
)

func group(name string, children ...Data) Data { return Data{Name: name, Children: children} }
func atom(name, value string) Data             { return Data{Name: name, Value: value} }
func link(name, id string) Data                { return group(name, atom(linkedID, id)) }

// child reads "id min max [constraint]".
func child(spec string) Data {
	parts := append(strings.Fields(spec), "")
	return group("childReference", link("ref", parts[0]), atom("repeatMin", parts[1]), atom("repeatMax", parts[2]), atom("recordPartConstraint", parts[3]))
}

type builder struct{ *Pool }

func (b builder) add(recordType, id, kind string, children ...Data) {
	data := group(recordType, append(children, group(recordInfo, atom(infoID, id), link(infoDataDivider, "ours")))...)
	data.Attributes = map[string]string{"type": kind}
	b.Add(recordType, &data)
}

// metadata takes the name from the id, up to any full stop.
func (b builder) metadata(id, kind string, children ...Data) {
	name, _, _ := strings.Cut(id, ".")
	b.add("metadata", id, kind, append(children, atom("nameInData", name), link("textId", name))...)
}

func (b builder) group(id string, children ...string) {
	references := group("childReferences")
	for _, spec := range children {
		references.Children = append(references.Children, child(spec))
	}
	b.metadata(id, "group", references)
}

func (b builder) choice(id string, values ...string) {
	items := group("collectionItemReferences")
	for _, value := range values {
		b.metadata(value+".item", "collectionItem")
		items.Children = append(items.Children, link("ref", value+".item"))
	}
	b.metadata(id+".items", "itemCollection", items)
	b.metadata(id, "collectionVariable", link("refCollection", id+".items"))
}

func shown(id string, more ...Data) Data {
	ref := link("ref", id)
	ref.Attributes = map[string]string{"type": "presentation"}
	return group("childReference", append(more, group("refGroup", ref))...)
}

// testPool has the types "map" and "chart" of a record type that Alvin's table knows.
func testPool() *Pool {
	b := builder{NewPool()}
	for _, id := range []string{"title", "text", "secret", "id", "urn", "tsUpdated"} {
		b.metadata(id, "textVariable", atom("regEx", ".+"))
	}
	b.choice("lang", "swe", "eng")
	b.choice(infoVisibility, published, unpublished)
	b.choice(infoTrash, "true", "false")
	b.metadata("note", "textVariable", atom("regEx", `[\s\S]+`), group("attributeReferences", link("ref", "lang")))
	b.metadata("scale", "numberVariable", atom("min", "0"), atom("max", "100"), atom("warningMin", "1"), atom("warningMax", "50"), atom("numberOfDecimals", "2"))
	b.metadata("kind.map", "textVariable", atom("finalValue", "map"))
	b.metadata("kind.chart", "textVariable", atom("finalValue", "chart"))
	for name, target := range map[string]string{"location": "alvin-location", infoValidationType: infoValidationType, infoDataDivider: "system", infoUnit: infoUnit} {
		b.metadata(name, "recordLink", link(linkedType, target))
	}
	b.group("heldBy", "location 1 1")
	b.group("physicalLocation", "heldBy 1 1")
	b.group("admin", "text 0 1", "secret 0 1 readWrite")
	b.group("source", "kind.map 1 1", "text 1 1")
	b.group("updated", "tsUpdated 1 1")
	control := []string{"validationType 1 1", "dataDivider 1 1", "permissionUnit 1 1", "visibility 1 1"}
	b.group("recordInfo.new", control...)
	b.group("recordInfo.old", append(control, "id 1 1", "urn 0 1", "updated 1 X", "inTrashBin 1 1")...)
	for name, own := range map[string][]string{"map": {"kind.map 1 1", "scale 0 1"}, "chart": {"kind.chart 1 1"}} {
		for _, age := range []string{"new", "old"} {
			b.group("record."+name+age, slices.Concat(own, []string{
				"recordInfo." + age + " 1 1", "physicalLocation 1 1", "note 0 X", "title 1 1", "admin 0 1", "source 0 1",
			})...)
		}
		b.add("validationType", name, "", link("validatesRecordType", "alvin-record"),
			link("newMetadataId", "record."+name+"new"), link("metadataId", "record."+name+"old"), link("presentationFormId", "form"))
	}
	b.add("recordType", "alvin-record", "", atom("usePermissionUnit", "true"), atom("idSource", "sequence"), link("listPresentationViewId", "form"))

	b.add("presentation", "titleBox", "pVar", link("presentationOf", "title"), link("emptyTextId", "hint"), atom("inputType", "textarea"))
	b.add("presentation", "noteBox", "pVar", link("presentationOf", "note"), atom("inputType", "textarea"))
	b.add("presentation", "scaleBox", "pNumVar", link("presentationOf", "scale"))
	b.add("presentation", "extras", "container", group("childReferences", shown("noteBox"), shown("scaleBox"), shown("dangling")))
	b.add("presentation", "form", "pGroup", link("presentationOf", "record.mapold"),
		group("childReferences", shown("titleBox"), shown("extras", link("title", "more"), atom("presentationSize", "singleInitiallyHidden"))))
	part := func(language, text string) Data {
		return Data{Name: "textPart", Attributes: map[string]string{"lang": language}, Children: []Data{atom("text", text)}}
	}
	b.add("text", "title", "", part("sv", "Titel"), part("en", "Title"))
	b.add("text", "more", "", part("sv", "Mer"))
	b.add("text", "hint", "", part("sv", "Som på kartan"))
	return b.Pool
}

func mapType(options Options) *schema.Type {
	compiled, _ := testPool().Type("map", options)
	return compiled
}

const held = `<physicalLocation><heldBy><location><linkedRecordType>alvin-location</linkedRecordType><linkedRecordId>1</linkedRecordId></location></heldBy></physicalLocation>`

func stored(t *testing.T, more string) *record.Node {
	t.Helper()
	content, err := coradata.Decode(`<record><kind>map</kind><title>Åland</title>` + held + more + `</record>`)
	if err != nil {
		t.Fatal(err)
	}
	content = mapType(Options{}).Creating().Prepare(content, nil)
	info := content.Member(recordInfo).WithMember(infoID, record.NewString("7")).WithMember("urn", record.NewString("urn:7")).
		WithMember(infoTrash, record.NewString("false")).
		WithMember("updated", record.NewGroup(record.NewString("then").Named("tsUpdated")).WithRepeatID("0"))
	return content.WithMember(recordInfo, info)
}

func assign(t *testing.T, recordType *schema.Type, content *record.Node, assignments ...string) *record.Node {
	t.Helper()
	for _, assignment := range assignments {
		path, value, _ := strings.Cut(assignment, " ")
		var err error
		if content, err = recordType.Assign(content, record.ParsePath(path), value); err != nil {
			t.Fatal(err)
		}
	}
	return content
}

func wantSame[T any](t *testing.T, got []T, want ...string) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAFormFollowsItsPresentationAndTexts(t *testing.T) {
	fields := mapType(Options{Language: "sv"}).Root.Members()
	var order []string
	for _, field := range fields {
		order = append(order, field.Name)
	}
	wantSame(t, order, "title", "note", "scale", "kind", "physicalLocation", "admin", "source", recordInfo)
	title, note := fields[0], fields[1]
	for what, holds := range map[string]bool{
		"language":                          title.Label == "Titel" && mapType(Options{}).Root.Members()[0].Label == "Title",
		"placeholder":                       title.Placeholder == "Som på kartan",
		"a text area only if lines may be":  !title.Multiline && note.Item(0).Multiline,
		"a folded section":                  note.Section != nil && note.Section == fields[2].Section && *note.Section == schema.Section{Title: "Mer", Folded: true},
		"an unpresented final value hides":  fields[3].Hidden,
		"other unpresented fields are rare": fields[5].Rare,
	} {
		if !holds {
			t.Error(what)
		}
	}
}

func TestControlDataIsDerived(t *testing.T) {
	creating := mapType(Options{Units: []string{"1", "8"}}).Creating()
	content := assign(t, creating, creating.New(), "title Åland", "physicalLocation/heldBy/location 8", "source/text Atlas", "note[lang=swe]/0 a", "scale 2")
	prepared := creating.Prepare(content, nil)
	var got []string
	for _, path := range []string{
		"kind", "source/kind", "scale", "recordInfo/validationType/linkedRecordId", "recordInfo/dataDivider/linkedRecordId",
		"recordInfo/permissionUnit/linkedRecordId", "recordInfo/visibility",
	} {
		got = append(got, prepared.At(record.ParsePath(path)).Text())
	}
	wantSame(t, got, "map", "map", "2.00", "map", "ours", "8", unpublished)
	wantSame(t, creating.CheckSave(prepared, nil))
}

func TestTheUnitFollowsTheHoldingLocationAndMustBeTheUsers(t *testing.T) {
	recordType, original := mapType(Options{Units: []string{"1", "8"}}), stored(t, "")
	prepared := recordType.Prepare(assign(t, recordType, original, "physicalLocation/heldBy/location 3"), original)
	wantSame(t, recordType.Changes(original, prepared),
		"physicalLocation/heldBy/location: alvin-location/1 → alvin-location/3", "recordInfo/permissionUnit: permissionUnit/1 → permissionUnit/3")
	wantSame(t, recordType.CheckSave(prepared, original), "physicalLocation › heldBy › location is 3, which is not one of your units (yours: 1, 8)")
}

func TestARecordOfAnotherUnitIsNotToBeMoved(t *testing.T) {
	recordType, original := mapType(Options{Units: []string{"8"}}), stored(t, "")
	prepared := recordType.Prepare(assign(t, recordType, original, "title Other"), original)
	wantSame(t, recordType.CheckSave(prepared, original), "The record belongs to another unit, 1 (yours: 8); ask someone in that unit to change it")
	wantSame(t, recordType.Bind(original).Nearest(alvin.holders["alvin-record"]).Field.Link.OwnUnits, "alvin-location/8")
}

func TestAFileWithoutTheServersOwnPartsUpdatesNothingElse(t *testing.T) {
	recordType, original := mapType(Options{}), stored(t, `<note lang="swe" repeatId="x">a</note>`)
	file, _ := coradata.Decode(`<record><title>Öland</title><note lang="eng">b</note><note lang="swe" repeatId="x">a</note>` + held + `</record>`)
	prepared := recordType.Prepare(file, original)
	wantSame(t, recordType.Changes(original, prepared), "title: Åland → Öland", "note[lang=eng]/0: added b", "note[lang=eng]/0/@lang: added eng")
	wantSame(t, recordType.Verdict(prepared))
}

func TestAGroupThatIsLeftWithOnlyFinalValuesGoes(t *testing.T) {
	recordType, original := mapType(Options{}), stored(t, `<source><text>Atlas</text></source>`)
	edited, _ := recordType.Unset(original, record.ParsePath("source/text"))
	if prepared := recordType.Prepare(edited, original); prepared.Member("source") != nil {
		t.Errorf("kept %s", prepared.Member("source").Compact())
	}
}

func TestASaveThatWouldDoHarmIsStopped(t *testing.T) {
	limited := mapType(Options{Parts: &Parts{}})
	original := stored(t, "").WithMember("admin", record.NewGroup()) // as the server sends it when all it holds is hidden
	wantSame(t, limited.CheckSave(limited.Prepare(assign(t, limited, original, "title Öland"), original), original),
		"admin would be deleted together with parts that you may not see or change (secret); keep something in it, or ask someone who has the right")
	wantSame(t, limited.CheckSave(limited.Prepare(assign(t, limited, original, "admin/text kept"), original), original))
	if _, err := limited.Assign(original, record.ParsePath("admin/secret"), "x"); err == nil {
		t.Error("a part was set without its permission")
	}

	problems := limited.CheckSave(assign(t, limited, stored(t, ""), "title a\x1bb"), stored(t, ""))
	if wantSame(t, problems, "Title holds the control character U+001B, which Cora cannot store; remove it"); problems[0].Severity != schema.Unreadable {
		t.Error("it could be forced")
	}
}

func TestProblemsReadAsPlainWords(t *testing.T) {
	recordType := mapType(Options{})
	content := assign(t, recordType, stored(t, "").WithoutMember("physicalLocation"), "title a\nb", "scale 75", "note/0 a")
	wantSame(t, recordType.Check(content), "Title must be on one line", "note 1 › lang is required", "scale is usually from 1 to 50",
		"physicalLocation › heldBy › location is required")
	if _, err := recordType.Assign(content, record.Path{"scale"}, "NaN"); err == nil {
		t.Error("NaN can be typed")
	}
}

func TestAnotherTypeKeepsWhatFits(t *testing.T) {
	chart, _ := testPool().Type("chart", Options{})
	original := stored(t, `<scale>2</scale>`)
	converted := chart.Conventions.Convert(original)
	wantSame(t, mapType(Options{}).Changes(original, converted),
		"kind: map → chart", "recordInfo/validationType: validationType/map → validationType/chart", "scale: removed 2")
	wantSame(t, chart.Verdict(chart.Prepare(converted, original)))
}

func TestACopyStartsALifeOfItsOwn(t *testing.T) {
	recordType := mapType(Options{})
	original := recordType.Conventions.WithStatus(stored(t, ""), schema.Status{Published: true})
	copied := recordType.Creating().Prepare(recordType.Duplicate(original), nil)
	if InfoOf(copied).ID != "" || recordType.Status(copied).Published || recordType.Title(copied) != "Åland" {
		t.Errorf("copied as %s", copied.Compact())
	}
	wantSame(t, recordType.Creating().Verdict(copied))
}

func TestAPoolFileThatIsNoneIsRefused(t *testing.T) {
	for source, want := range map[string]string{"": "no validation types", "{\"title\":1}\n": "line 1", "\x1f\x8bxx": "damaged"} {
		if _, err := ReadPool(strings.NewReader(source)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", source, err)
		}
	}
}
