package tui

import (
	"testing"

	"kartotek/internal/config"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/fonds"
)

func inFonds(t *testing.T) (*driver, *fonds.Archive) {
	t.Helper()
	t.Parallel()
	a := fonds.Open(t)
	return driveOn(t, sessionOn(t, config.Profile{Name: "fonds"}, a)), a
}

func TestTheTreeOpensOnAHitAndFolds(t *testing.T) {
	d, _ := inFonds(t)
	d.press("'berta", "alt+/").sees("Estate › Letters ›", "▾ F1 Estate Fonds ▾ F1/A Letters Series F1/A/2 To Anna Item › F1/A/10 To Berta Item Envelope F1/B Maps Series F2 Parish")
	d.inEveryWindow().press("left", "left").sees("› ▸ F1/A Letters").lacks("Anna").press("right", "right", "enter").sees("Estate › Letters › To Anna")
	d.press("J").sees("To Berta").press("esc").sees("› F1/A/10").press("left", "enter")
	d.sees("3 parts, and linked to from 1 other record F1/A/2 To Anna Item F1/A/10 To Berta Item Envelope part Maps").press("G", "up", "up", "enter").sees("unit/4")
}

func TestANewChildHasItsParentAndTheNextCode(t *testing.T) {
	d, a := inFonds(t)
	d.viewing(fonds.Letters).press("T", "+").sees("new", "Estate › Letters ›", "F1/A/11").press("'To Carl", "ctrl+s", "ctrl+n").sees("F1/A/12")
	d.press("esc").sees("To Berta Item › F1/A/11 To Carl Envelope")
	a.WantParent("unit/8", fonds.Letters)
	d.press("ctrl+z", "y").lacks("F1/A/11")
}

func TestMarkedRecordsAreMovedInTheTreeAndTheMoveIsUndone(t *testing.T) {
	d, a := inFonds(t)
	d.viewing(fonds.ToAnna).press("T", "space", "space", "G").sees("2 marked").press("ctrl+v").sees("Preview · move under Parish").press("ctrl+s", "esc")
	d.sees("▾ F2 Parish Fonds › F1/A/2 To Anna Item F1/A/10 To Berta", "Letters Series Envelope").lacks("marked")
	a.WantParent(fonds.ToBerta, fonds.Parish)
	d.press("ctrl+z", "y", "esc").sees("Letters Series › F1/A/2 To Anna").lacks("▾ F2")
	a.WantParent(fonds.ToBerta, fonds.Letters)
}

func TestAMoveByThePickerAndAnEditRefuseACycle(t *testing.T) {
	d, a := inFonds(t)
	d.viewing(fonds.Estate).press("M", "'anna", "enter", "ctrl+s").sees("Estate › Letters › To Anna › Estate", "failed").press("esc", "esc")
	d.press("e", "ctrl+g", "'part of", "enter", "'maps", "enter", "ctrl+s", "enter").sees("would make a cycle: Estate › Maps › Estate", "edited")
	a.WantParent(fonds.Estate, "")
	d.viewing(fonds.Maps).press("M", "'parish", "enter", "ctrl+s", "ctrl+s", "esc").sees("Parish › Maps")
}

func TestTheTreeShowsAnOldCycleUntilItIsOpened(t *testing.T) {
	d, a := inFonds(t)
	a.Force(fonds.Estate, fonds.Letters)
	d.viewing(fonds.ToAnna).sees("(a cycle) › Estate › Letters ›").press("T").sees("F1 Estate in a cycle", "› F1/A/2")
	d.press("g").command("move to the top").press("ctrl+s", "esc").sees("F1 Estate Fonds").lacks("cycle")
}

func TestALongPathIsCutInTheMiddle(t *testing.T) {
	d, a := inFonds(t)
	id := fonds.ToAnna
	for depth := range 8 {
		id = a.Add(`{"title":"A bundle of papers, number %d","referenceCode":"SE/ULA/10234/F1/A/2/1/1/1/1/%d","parent":%q}`, depth, depth, id)
	}
	d.viewing(id).sees("Estate › … › A bundle of papers, number 5 › A bundle of papers, number 6 ›").press("T").sees("/1/1/7 A bundle of papers, number 7")
}

func TestAHiddenColumnStaysHiddenAlthoughAConditionNamesIt(t *testing.T) {
	d := inBooks(t)
	d.press("alt+g", "right").sees("Title Person Year", "book/12 · year").press("alt+s").sees("Title Person Year↑", "· year")
	d.press("esc", "ctrl+u", "'year>1", "ctrl+u", "'isbn=").sees("Title ISBN")
}

func TestOnAServerTheOtherTreesAreReadOnlyWhenAskedFor(t *testing.T) {
	t.Parallel()
	server := cordratest.Start(t)
	unit := server.AddType("Unit", fonds.Schema)
	estate := server.Create(unit, server.ID("1"), `{"title":"Estate"}`)
	letters := server.Create(unit, server.ID("2"), `{"title":"Letters","parent":"`+estate+`"}`)
	server.Create(unit, server.ID("3"), `{"title":"Parish"}`)
	d := driveOn(t, cordraSession(t, "archive", server.Proxy().URL, administrator))
	d.viewing(letters).press("T").sees("▾ Estate › Letters").lacks("Parish").press("space", "left", "left", "left").sees("▸ Estate", "Parish")
	d.press("G", "ctrl+v", "ctrl+s", "esc").sees("Estate ▾ Parish › Letters").lacks("▸")
}

func TestPagingUpWithoutHitsOnAServerDoesNothing(t *testing.T) {
	t.Parallel()
	server := cordratest.Start(t)
	driveOn(t, cordraSession(t, "archive", server.URL, administrator)).press("'nothingatall", "pgup").sees("Nothing matches")
}
