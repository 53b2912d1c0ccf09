package tui

import (
	"testing"
)

// inBooks is on the ISBN of Röda rummet, the first of the sample's books.
func inBooks(t *testing.T) *driver {
	t.Helper()
	t.Parallel()
	return openWorkbench(t).press("'isbn=", "right").sees("12 records", "Title ISBN Person", "book/12 · isbn")
}

func TestConditionsMixWithWordsAndAreCompleted(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("'strindberg year<1888 isbn=").sees("2 records", "Title Year ISBN", "Hemsöborna").press("' -satire").sees("1 record").lacks("Röda")
	d.press("ctrl+u", "'langu").sees("→ language").press("right", "'=po").sees("→ Polish").press("right").sees("language=pol", "Ziemia")
	d.press("ctrl+u", "'publisher=Bon", "right").sees(`publisher="Albert Bonnier"`, "Hemsöborna")
	d.press("ctrl+u", "'person=lager").sees("→ Lagerlöf, Selma").press("right").sees("person=person/3", "1 record")
	d.press("ctrl+u", "'year<soon").sees(`"soon" is not a number`).press("ctrl+u", "'yeer=1879").sees("Nothing matches").lacks("!")
	d.press("ctrl+u", "'_modified>=-7d").sees("48 records", "Title Type Summary").press("ctrl+u", "'_modified<-7d").sees("0 records")
}

func TestAFacetHasARowForTheRecordsThatLackAValue(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("tab", "alt+v", "ctrl+n", "'subtitle", "enter").sees("Subtitle", "(empty) 7").click("(empty)").click("(empty)")
	d.sees("Only Subtitle: (empty)", "7 records")
}

func TestCellsAreEditedWithTheFormsEditorsAndUndoneOneByOne(t *testing.T) {
	d := inBooks(t)
	d.press("'123").sees("ISBN must be written like").press("enter").sees("!123", "1 changed, draft kept")
	d.press("right", "'zola").sees("Zola, Émile").press("tab", "'ca. 1890", "tab", "right", "'fre", "enter").sees("2 changed", "•French")
	d.press("ctrl+z").lacks("•French").press("left", "left").sees("ca. 1890 (was 1887)").press("ctrl+z", "ctrl+z", "ctrl+z").lacks("changed,").press("alt+z").sees("1 changed")
	d.press("ctrl+x").lacks("changed,")
	d.press("down", "right", "right", "enter", "backspace", "'9", "esc").sees("1889 (was 1887)").command("revert cell").lacks("changed,")
	d.wantAt("book/11", "year", "1887")
}

func TestAListOfPlainValuesIsOneCellAndAnythingDeeperOpensTheForm(t *testing.T) {
	d := inBooks(t)
	d.press("ctrl+n", "'subjects", "enter", "enter").sees("Satire | Artists").press("' | Money", "tab").sees("•Satire; Artists; Money")
	d.press("ctrl+n", "'other titles › title", "enter", "enter").sees("a row of the table", "› The Red Room").press("'!", "esc")
	d.press("ctrl+s").sees("Preview", "2 changes").press("ctrl+s").sees("1 changed")
	d.wantAt("book/12", "subjects/2", "Money").wantAt("book/12", "otherTitles/0/title", "The Red Room!")
}

func TestCellsAreFilledAndPasted(t *testing.T) {
	d := inBooks(t)
	d.press("ctrl+n", "'subtitle", "enter", "'Box 008", "esc").command("fill a series").press("'2", "enter").sees("•Box 009", "•Box 010", "Filled in 2 cells")
	d.press("ctrl+z").lacks("Box 009").command("fill down").press("'1", "enter", "down", "down", "alt+y").sees("3 changed")
	d.press("ctrl+t", "ctrl+t", "'Marked", "esc").command("fill marked").sees("6 changed")
	d.press("esc", "pgup", "right", "right").pasteText("Darwin, Charles\t1901\r\n\t\r\nperson/3\t1903\r\n").sees("•1903", "Filled in 6 cells")
	d.pasteText("person/3\tsoon\n").sees("Nothing was changed, since in Röda rummet")
	d.pasteText("a\n\n\n\n\n\n\n\n\n\n\n\nb").sees("Nothing was pasted: the block has 13 rows")
	d.press("ctrl+z").lacks("1903").pasteText("Darwin, Charles\t1901\n").press("ctrl+s", "ctrl+s").sees("6 changed")
	d.wantAt("book/12", "year", "1901").wantAt("book/10", "subtitle", "Box 008").wantAt("book/8", "subtitle", "Marked")
	if author := d.valueAt("book/12", "creators/0/person"); author != d.find("darwin naturalist").ID {
		t.Errorf("the pasted name has become %s", author)
	}
}

func TestColumnsAreArrangedAndRememberedAndSavedWithASearch(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("tab", "right").sees("Title Person Year Genre").press("alt+g", "alt+.", "alt+s").sees("Title Genre Year↑", "› Enten – Eller")
	d.press("alt+s").sees("Year↓", "› Einbahnstraße").press("esc", "ctrl+s", "'mine", "enter", "right").command("default columns").sees("Title Person")
	d.press("esc", "ctrl+g", "'mine", "enter").sees("Title Genre Year↓").press("right", "ctrl+n", "'changed by", "enter").sees("Genre Changed by")
	d = d.restart().press("tab").sees("Title Genre Changed by Year")
	d.command("export fields").sees("Title; Genre; Year")
}

func TestWhatARunCouldNotSaveStaysInTheTable(t *testing.T) {
	d := inBooks(t)
	d.press("right", "right", "'1901", "enter", "'1902", "enter", "'soon", "enter")
	d.replaceElsewhere("book/12", "1879", "1880")
	d.replaceElsewhere("book/11", "Bonnier", "Bonniers")
	d.press("ctrl+s", "ctrl+s").sees("conflict", "failed").press("esc").sees("2 changed, draft kept").press("pgup", "down").sees("1901 (was 1880)")
	d.wantAt("book/11", "year", "1902").wantAt("book/11", "publication/publisher", "Albert Bonniers").wantAt("book/12", "year", "1880")
	d = d.restart().sees("You have unsaved edits", "a table").press("enter").sees("isbn=", "2 changed", "!soon")
	d.press("ctrl+s", "ctrl+s").wantAt("book/12", "year", "1901")
}

func TestUndoingARunLeavesWhatItCouldNotSave(t *testing.T) {
	d := inBooks(t)
	d.press("right", "right", "'1901", "enter", "'1902", "enter")
	d.replaceElsewhere("book/12", "1879", "1880")
	d.press("ctrl+s").sees("saving will find a conflict").press("ctrl+s", "ctrl+z", "y", "esc").sees("1 changed, draft kept", "•1901")
	d.wantAt("book/11", "year", "1887")
}

func TestTheCursorStartsOnWhatIsLackingAndNoLetterIsLostInAListOfLinks(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("'year < 1900 isbn=", "right").sees("11 records", "book/12 · isbn")
	d.press("ctrl+n", "'places", "enter", "down", "'lond").sees("London").press("esc", "esc")
	d.pasteText("Paris\nNowhere\n").sees("Nothing was changed", "Nowhere")
	d.press("esc", "ctrl+u", "'yaer<1900").sees("Did you mean “year<1900”?").press("ctrl+u", "'year=1890..1880").sees("ends before it starts")
	d.press("ctrl+u", "tab", "'person%=strindberg").sees("is not the id of a record")
}
