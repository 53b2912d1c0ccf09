package forms

import (
	"strings"
	"testing"

	"kartotek/internal/record"
)

const tabbed = "{\n\t\"title\": \"T\",\n\t\"size\": {\n\t\t\"leaves\" : 2,\n\t\t\"height\" : 1.50\n\t}\n}\n"

func onSize(t *testing.T) user { return open(t, tabbed).at("size") }

func TestEditingAsJSONChangesOnlyTheEditedValue(t *testing.T) {
	want := strings.Replace(tabbed, "2,", "3,", 1)
	onSize(t).press("json", "up", "up", "end", "backspace", "backspace").types("3,").press("json").saves(want)
	// The form is left and entered again while the text is broken.
	onSize(t).press("json", "up", "up", "end", "backspace", "backspace", "tab").at("size").press("up", "up", "end").types("3,").saves(want)

	broken := "{\n  \"leaves\": 3\n  \"height\": 1.50\n}"
	u := onSize(t)
	u.TakeOutsideText(u.Value(), broken)
	u.TakeOutsideText(u.Value(), strings.Replace(broken, "3", "3,", 1))
	u.saves(want)

	u = onSize(t)
	u.TakeOutsideText(u.Value(), broken)
	u.types(",").saves(want)
}

func TestAGroupThatIsNewAsJSONTakesTheFilesIndentation(t *testing.T) {
	u := open(t, "{\n\t\"title\": \"T\"\n}").at("size")
	u.TakeOutsideText(u.Value(), "{\n  \"leaves\": 3\n}")
	u.saves("{\n\t\"title\": \"T\",\n\t\"size\": {\n\t\t\"leaves\": 3\n\t}\n}")
}

func TestTheNextProblemIsAtTheMistakeInJSON(t *testing.T) {
	u := onSize(t)
	u.TakeOutsideText(u.Value(), "\n {\r\n\"å\": 1, \"leaves\" 3}")
	u.at("title").press("problem").types(":")
	if got := u.Content().Member("size", "leaves").Text(); got != "3" {
		t.Errorf("the colon went elsewhere:\n%s", u.screen())
	}
}

func TestARouteStartsWithoutProblems(t *testing.T) {
	u := user{New(letter, letter.New(), Creating), t}
	u.SetRoute([]record.Path{{"title"}, {"year"}})
	u.lacks("required").press("enter").sees("Title is required")
}
