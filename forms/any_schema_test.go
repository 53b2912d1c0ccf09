package forms

import (
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
)

func openWith(t *testing.T, properties, content string) user {
	return user{New(typeOf(`{"properties":`+properties+`}`), record.MustParse(content), Editing), t}
}

const agents = `{"agent":{"oneOf":[
	{"title":"Person","required":["kind","family"],"properties":{"kind":{"const":"p"},"family":{"type":"string"},"id":{"type":"string"}}},
	{"title":"Body","required":["kind","name"],"properties":{"kind":{"const":"b"},"name":{"type":"string"},"id":{"type":"integer"}}}]}}`

func TestAOneOfOpensOnItsBranchAndSwitchingKeepsWhatFits(t *testing.T) {
	u := openWith(t, agents, `{"agent":{"kind":"b","name":"SAOB","id":7,"odd":true}}`).sees("Kind › Body").lacks("Family")
	u.types("pers").press("enter").sees("Family *").sees("Family is required").lacks("Name is required").types("Ek")
	u.saves(`{"agent":{"kind":"p","family":"Ek","id":"7","odd":true}}`)
	u.press("undo", "undo").saves(`{"agent":{"kind":"b","name":"SAOB","id":7,"odd":true}}`)
}

func TestAFailedOneOfReportsTheBranchThatTheUserIsOn(t *testing.T) {
	const alike = `{"a":{"oneOf":[{"title":"One","required":["x"],"properties":{"n":{"type":"string"},"x":{}}},
		{"title":"Two","required":["y"],"properties":{"n":{"type":"string"},"y":{}}}]}}`
	openWith(t, alike, `{}`).types("two").press("enter").saves(`{}`).types("n").sees("Y is required").lacks("X is required")
}

func TestAValueOfSeveralTypesIsSwitchedOrNulled(t *testing.T) {
	u := openWith(t, `{"a":{"type":["string","integer","array","null"],"items":{"type":"integer"}}}`, `{"a":"12"}`)
	u.SwitchVariant("Whole number")
	u.saves(`{"a":12}`).SwitchVariant("List")
	u.saves(`{"a":[12]}`).SwitchVariant("Text")
	u.saves(`{"a":"12"}`).Store(record.NewNull())
	u.saves(`{"a":null}`).sees("null").types("x").saves(`{"a":"x"}`)
}

func TestConditionsBringTheirFields(t *testing.T) {
	conditional := typeOf(`{"properties":{"kind":{"enum":["book","map"]},"lent":{"type":"string"}},
		"if":{"required":["kind"],"properties":{"kind":{"const":"map"}}},
		"then":{"required":["scale"],"properties":{"scale":{"type":"integer"}}},"else":{"properties":{"pages":{"type":"integer"}}},
		"dependencies":{"lent":{"required":["due"],"properties":{"due":{"type":"string"}}}}}`)
	u := user{New(conditional, record.MustParse(`{}`), Editing), t}.sees("Pages").lacks("Scale").lacks("Due")
	u.types("map").press("enter").sees("Scale * ! Scale is required").lacks("Pages").types("Bo").press("tab").sees("Due *")
	u.types("5000").press("tab").types("May").saves(`{"kind":"map","lent":"Bo","scale":5000,"due":"May"}`)
}

func TestAMapsEntriesAreAddedRenamedAndRemoved(t *testing.T) {
	u := openWith(t, `{"titles":{"type":"object","patternProperties":{"^[a-z]{2}$":{"type":"string"}},"additionalProperties":false}}`, `{"titles":{"sv":"Röda"}}`)
	u.press("tab").types("english").sees("not a name that is allowed").press("ctrl+u").types("en").press("enter").types("Red")
	u.saves(`{"titles":{"sv":"Röda","en":"Red"}}`).at("titles/sv").Rename()
	u.press("ctrl+u").types("en").sees("of that name already").press("ctrl+u").types("no").press("enter").saves(`{"titles":{"no":"Röda","en":"Red"}}`)
	u.press("remove").saves(`{"titles":{"en":"Red"}}`)
}

func TestASetIsTickedInOneList(t *testing.T) {
	u := openWith(t, `{"uses":{"type":"array","uniqueItems":true,"items":{"enum":["read","copy","lend"]}},"z":{"type":"string"}}`, `{"uses":["old","copy"]}`)
	u.sees("Uses › old; copy").types("le").press("enter").sees("[ ] read [x] copy [x] lend").types("co").press("enter").types("re").press("tab").types("z")
	u.saves(`{"uses":["old","lend","read"],"z":"z"}`).at("uses").press("backspace").saves(`{"uses":["old","lend"],"z":"z"}`)
}

func TestATupleNamesItsPlacesAndKeepsThem(t *testing.T) {
	u := openWith(t, `{"at":{"items":[{"title":"Latitude","type":"number"},{"title":"Name","type":"string"}],"additionalItems":false}}`, `{}`)
	u.types("59.3").press("tab").types("007").sees("1 Latitude 59.3 2 Name › 007").saves(`{"at":[59.3,"007"]}`).press("up").lacks("+ add")
	if u.MoveBlocked(1) == "" {
		t.Error("its places can be exchanged")
	}
}

func TestFlatObjectsMakeATableUnlessItWouldCutThemShort(t *testing.T) {
	const ids = `{"ids":{"items":{"properties":{"scheme":{"type":"string"},"value":{"type":"string"}}}}}`
	openWith(t, ids, `{"ids":[{"scheme":"doi","value":"10.1/x"}]}`).sees("Scheme Value 1 › doi 10.1/x")
	openWith(t, ids, `{"ids":[{"value":"https://example.org/a/rather/long/address/of/something"}]}`).sees("1 Scheme ›")
}

func TestDefaultsFillOnlyANewRecordAndNeverMakeAGroupByThemselves(t *testing.T) {
	withDefaults := typeOf(`{"properties":{"a":{"type":"string"},"lang":{"type":"string","default":"sv"},
		"size":{"properties":{"n":{"type":"integer"},"unit":{"type":"string","default":"cm"}}},
		"notes":{"items":{"properties":{"text":{"type":"string"},"open":{"type":"boolean","default":true}}}}}}`)
	user{New(withDefaults, record.MustParse(`{}`), Editing), t}.types("x").at("notes").types("n").saves(`{"a":"x","notes":[{"text":"n"}]}`)
	u := user{New(withDefaults, withDefaults.New(), Creating), t}.sees("Unit cm").at("notes").press("enter").saves(`{"lang":"sv"}`)
	u.types("n").at("size/n").types("3").saves(`{"lang":"sv","size":{"n":3,"unit":"cm"},"notes":[{"text":"n","open":true}]}`)
}

func TestOddMemberNamesAndReadOnlyFields(t *testing.T) {
	u := openWith(t, `{"r":{"type":"string","readOnly":true},"a.b":{"type":"string"},"c/d":{"type":"string"},"0":{"type":"integer"}}`, `{"r":"fixed"}`)
	u.types("1").press("tab").types("2").press("tab").types("3").press("pgup").types("x").saves(`{"r":"fixed","a.b":"1","c/d":"2","0":3}`)
}

func TestTheHintsOfCordrasWebEditor(t *testing.T) {
	hinted := typeOf(`{"defaultProperties":["first","last","full","lent","due","parts","pick"],"properties":{
		"first":{"type":"string"},"last":{"type":"string"},"seldom":{"type":"string"},
		"full":{"type":"string","watch":{"f":"first","l":"last"},"template":"{{l}}, {{f}}"},
		"lent":{"type":"boolean"},"due":{"type":"string","format":"date","options":{"dependencies":{"lent":true}}},
		"secret":{"type":"string","options":{"hidden":true}},
		"parts":{"format":"tabs","options":{"disable_array_add":true,"disable_array_delete":true},
			"items":{"headerTemplate":"Part {{i1}}: {{self.name}}","properties":{"name":{"type":"string"}}}},
		"pick":{"type":"string","watch":{"p":"parts"},"enumSource":[{"source":"p","value":"{{item.name}}"}]}}}`)
	const content = `{"first":"Bo","last":"Ek","secret":"hush","parts":[{"name":"a"},{"name":"b"}]`
	u := user{New(hinted, record.MustParse(content+`}`), Editing), t}.sees("+ 1 more field Seldom").lacks("Due").lacks("hush").lacks("+ add").sees("▸ 2 Part 2: b")
	u.at("lent").types("y").press("tab").sees("Due › YYYY-MM-DD").press("undo")
	u.at("pick").press("enter", "down", "down", "enter").saves(content + `,"pick":"b"}`)
	u.at("full").press("enter").sees("Ek, Bo")
	if u.at("parts/0/name").RemoveBlocked() == "" {
		t.Error("a part can be removed")
	}
}

func TestAnUnresolvedReferenceIsEditedAsJSON(t *testing.T) {
	openWith(t, `{"a":{"$ref":"elsewhere.json"}}`, `{"a":{"n":1}}`).sees(`{ "n": 1 }`)
}

func slotAt(u user, path string) *schema.Slot { return u.Whole().Nearest(record.ParsePath(path)) }

func TestAFieldOrAGroupIsPastedWhereItFits(t *testing.T) {
	source := open(t, `{"id":"x/1","title":"12","hands":[{"name":"a","odd":1},{"name":"b"}],"enclosure":{"id":"x/2","title":"E"}}`)
	u := open(t, `{"title":"T","hands":[{"name":"z"}]}`)
	for _, paste := range [][2]string{{"title", "year"}, {"hands/0", "hands/0/name"}, {"hands", "hands"}, {"enclosure", "enclosure"}} {
		if u.at(paste[1]).Paste(slotAt(source, paste[0])) == "" {
			t.Errorf("%s does not fit %s", paste[0], paste[1])
		}
	}
	const want = `{"title":"T","year":12,"hands":[{"name":"z"},{"name":"a"},{"name":"a"},{"name":"b"}],"enclosure":{"id":"","title":"E"}}`
	if u.saves(want).at("signed").Paste(slotAt(source, "title")) != "" || u.at("year").Paste(slotAt(source, "hands/0")) != "" {
		t.Error("it fits where it should not")
	}
}

func TestTextFromAnotherEditorChangesOnlyWhatDiffersAndIsNeverLost(t *testing.T) {
	const source = "{\n\t\"title\": \"R\\u00f6da\",\n\t\"tags\": [ \"a\", \"\\u00e5\" ]\n}\n"
	u := open(t, source)
	u.TakeOutsideText(u.Whole(), `{"tags":["å","b"],"title":"Röda","size":{"leaves":2}}`)
	u.saves("{\n\t\"title\": \"R\\u00f6da\",\n\t\"tags\": [ \"\\u00e5\", \"b\" ],\n\t\"size\": {\n\t\t\"leaves\": 2\n\t}\n}\n")
	if notice := u.TakeOutsideText(u.Whole(), `{"title": "Half`); notice == "" {
		t.Error("no word of the mistake")
	}
	if text, _ := u.sees("is not valid JSON").OutsideText(u.Whole()); text != `{"title": "Half` {
		t.Errorf("it would be opened again as %q", text)
	}
	u.types(`"}`).press("tab").sees("Title * Half")
}

// Every way through every real schema: each variant, and each place that go-to offers.
func TestRealSchemasCanBeWalkedAllOver(t *testing.T) {
	placesEach := need.Size(3, 25)
	for _, entry := range realschemas.All(t) {
		recordType := entry.Compile(t).Type("T")
		start := New(recordType, recordType.New(), Creating)
		places := start.Destinations()
		for i := 0; i < len(places); i += len(places)/placesEach + 1 {
			form := New(recordType, start.Content(), Creating)
			form.GoTo(places[i].Value)
			labels, _ := form.Variants()
			for _, label := range labels[:min(len(labels), 4)] {
				form.SwitchVariant(label)
			}
			press(form, "1")
			if _, err := record.Parse(saved(form).JSON()); err != nil || len(form.View(80, 20)) == 0 {
				t.Fatalf("%s at %s: %v", entry.Name, places[i].Label, err)
			}
		}
	}
}
