package forms

import (
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/need"
	"kartotek/schema"
	"kartotek/schema/cora"
)

const yearPath = "originDate/startDate/date/year"

// stillImage has a title, a date, two people and two subjects, and what its type requires.
func stillImage(t *testing.T, mode Mode) user {
	t.Helper()
	t.Parallel()
	recordType, _ := corapools.Pool(t, "alvin-mini").Type("recordStillImage", cora.Options{})
	content := recordType.New()
	for _, assignment := range []string{
		"title/mainTitle Hamnen", "physicalLocation/heldBy/location alvin-location/3", yearPath + " 1888",
		"agent[type=person]/0/person alvin-person/1", "agent[type=person]/0/role/0 Author",
		"agent[type=person]/1/person alvin-person/2", "agent[type=person]/1/role/0 Author",
		"subject/0/topic Harbours", "subject/0/@authority sao", "subject/1/topic Ships", "subject/1/@authority sao",
	} {
		path, value, _ := strings.Cut(assignment, " ")
		var err error
		if content, err = recordType.Assign(content, record.ParsePath(path), value); err != nil {
			t.Fatal(err)
		}
	}
	content = recordType.Prepare(content, nil)
	info := content.Member("recordInfo").WithMember("inTrashBin", record.NewString("false"))
	return user{New(recordType, content.WithMember("recordInfo", info), mode), t}
}

func (u user) holds(path, want string) user {
	u.t.Helper()
	if got := saved(u.Form).At(record.ParsePath(path)).Text(); got != want {
		u.t.Fatalf("%s is %q, not %q\n%s", path, got, want, u.screen())
	}
	return u
}

// The counts are those of a form with a row for every group and field.
func TestAStillImageTakesAtMostTwoThirdsOfItsRows(t *testing.T) {
	for name, each := range map[string]struct {
		mode     Mode
		unjoined int
	}{"editor": {Editing, 52}, "view": {Viewing, 22}} {
		t.Run(name, func(t *testing.T) {
			u := stillImage(t, each.mode)
			if rows := len(u.View(80, 100)); rows > each.unjoined*2/3 {
				t.Errorf("%d rows:\n%s", rows, u.screen())
			}
			u.sees("Origin date › Start › Year").sees("Hamnen").sees("alvin-person/2").sees("Ships").sees("Swedish Subject Headings")
		})
	}
}

func TestAChainIsTypedInAndUnfoldsToItsOtherFields(t *testing.T) {
	u := stillImage(t, Editing).at(yearPath).lacks("Month").press("backspace").types("9").holds(yearPath, "1889")
	if help := u.Help(); !strings.Contains(help, "Month") || !strings.Contains(help, "End date") {
		t.Errorf("the help does not say what is folded away: %s", help)
	}
	u.press("ctrl+u", "tab", "shift+tab").isAt(yearPath).types("1890").press("fold").isAt(yearPath).sees("End date")
	u.press("tab").types("05").holds("originDate/startDate/date/month", "05").holds(yearPath, "1890")
}

func TestGoingToAFieldBehindAChainShowsIt(t *testing.T) {
	u := stillImage(t, Editing).at("originDate/startDate/date/month").types("05").sees("Year * 1888 Month › 05").lacks("▸ End date")
	u.press("tab", "enter").sees("▸ End date").sees("Era")
}

func TestAChainIsRemovedPastedAndBroughtBack(t *testing.T) {
	u := stillImage(t, Editing).at(yearPath)
	date := u.Value().Parent.Parent.Parent
	u.press("remove").holds(yearPath, "").press("undo").isAt(yearPath).holds(yearPath, "1888").press("redo")
	u.Paste(date)
	u.holds(yearPath, "1888").sees("Origin date › Start › Year")
}

func TestAListOfOneValueGrowsAndShrinks(t *testing.T) {
	const roles = "agent[type=person]/0/role/"
	u := stillImage(t, Editing).lacks("Role * (1)").at(roles + "0").press("add").types("photographer").press("enter").sees("Role * (2)")
	u.at(roles+"1").press("raise").holds(roles+"1", "aut").press("remove").lacks("Role * (").holds("agent[type=person]/0/person/linkedRecordId", "1")
}

func TestARepeatKeepsWhatItShowsWhenItMoves(t *testing.T) {
	u := stillImage(t, Editing).at("subject/0/temporal").press("lower").isAt("subject[authority=sao]/1/temporal")
	u.sees("Topic Ships + 4 more fields").sees("Topic Harbours Time ›")
}

func TestEveryFieldOfAFormWithChainsCanBeGoneTo(t *testing.T) {
	u := stillImage(t, Editing)
	for _, mode := range []Mode{Editing, Viewing} {
		for _, destination := range need.Sample(5, New(u.Type(), u.Content(), mode).Destinations()) {
			form := New(u.Type(), u.Content(), mode)
			if form.GoTo(destination.Value); !strings.HasPrefix(form.Focused().Key(), destination.Value.Key()) {
				t.Errorf("%s leads to %s", destination.Path, form.Focused().Path())
			}
		}
	}
}

func TestAValueOfAnotherRecordGoesToItsOwnField(t *testing.T) {
	other := stillImage(t, Viewing)
	u := user{New(other.Type(), other.Type().New(), Creating), t}
	for path, want := range map[string]string{yearPath: "Origin date", "agent[type=person]/1": "Person", "agent[type=person]/1/role": ""} {
		if place := u.PasteInPlace(other.Whole().Nearest(record.ParsePath(path))); !strings.HasPrefix(place, want) || want == "" && place != "" {
			t.Errorf("%s went to %q", path, place)
		}
	}
	u.holds(yearPath, "1888").holds("agent[type=person]/person/linkedRecordId", "2")
}

var nested = typeOf(`{"required":["origin"],"properties":{
	"origin":{"type":"object","required":["start"],"properties":{"start":{"type":"object","properties":{"year":{"type":"integer"}}}}},
	"parts":{"type":"array","items":{"type":"object","properties":{"size":{"type":"object","properties":{"leaves":{"type":"integer"}}}}}},
	"again":{"$ref":"#/definitions/again"}},
	"definitions":{"again":{"type":"object","required":["more"],"properties":{"more":{"$ref":"#/definitions/again"}}}}}`)

func TestAProblemOfAGroupShowsOnItsChain(t *testing.T) {
	t.Parallel()
	u := user{New(nested, record.MustParse(`{"parts":[]}`), Editing), t}
	u.sees("Origin › Start › Year * › ! Origin is required")
}

func TestARepeatThatIsAChainIsAddedMovedAndRemoved(t *testing.T) {
	t.Parallel()
	u := user{New(nested, record.MustParse(`{"parts":[{"size":{"leaves":1}}]}`), Editing), t}.sees("1 Size › Leaves 1")
	u.at("parts/0/size/leaves").press("add").types("2").press("raise").saves(`{"parts":[{"size":{"leaves":2}},{"size":{"leaves":1}}]}`)
	u.press("remove").saves(`{"parts":[{"size":{"leaves":1}}]}`).lacks("2  Size")
}

func TestTheGroupsOfAChainCanBeEditedAsJSON(t *testing.T) {
	t.Parallel()
	u := user{New(nested, record.MustParse(`{"origin":{"start":{"year":1}}}`), Editing), t}.sees("Origin › Start › Year")
	u.press("fold", "up", "json").sees(`"year": 1`)
}

func TestNoCoraFieldRepeatsItsHeadingOrShowsAPlaceholder(t *testing.T) {
	t.Parallel()
	for _, recordType := range corapools.Pool(t, "alvin-2022").Types(cora.Options{}) {
		if recordType.System {
			continue
		}
		u := user{New(recordType, recordType.New(), Creating), t}
		u.ShowAll()
		for at, r := range u.rows[1:] {
			if above := u.rows[at]; above.isHeading() && r.indent > above.indent && strings.Trim(r.caption(80), " ▸▾*") == strings.Trim(above.caption(80), " ▸▾*") {
				t.Errorf("%s repeats %q", recordType.Name, r.caption(80))
			}
		}
		for _, entry := range recordType.Outline() {
			if words := wordsOf(entry.Field); strings.Contains(words, "Text for:") || strings.Contains(words, "Text för:") {
				t.Errorf("%s %s: %s", recordType.Name, entry.Path, words)
			}
		}
	}
}

func wordsOf(field *schema.Field) string {
	words := []string{field.Label, field.Help, field.Placeholder, field.AddLabel}
	for _, option := range field.Choices {
		words = append(words, option.Label)
	}
	return strings.Join(words, " ")
}
