package tui

import "testing"

func editingBook(t *testing.T) *driver {
	t.Helper()
	return openWorkbench(t).command("Edit type").press("'Book", "enter").sees("Fields of Book")
}

func TestARenamedFieldTakesItsValuesAlongAndIsUndone(t *testing.T) {
	d := editingBook(t).press("enter", "tab", "ctrl+u", "'heading", "esc").sees("heading (was title)")
	d.press("ctrl+s").sees("0 of the 12 stored records would turn invalid", "12 would have values moved", "Rename title to heading")
	d.press("enter").sees("Run 1")
	if book := d.find("Röda rummet"); book.Content.Member("heading").Text() != "Röda rummet" || d.Types().Of("Book").Title(book.Content) == "" {
		t.Fatalf("the record is %s", book.Content.Compact())
	}
	d.press("ctrl+z").answer("Undo")
	if book := d.find("Röda rummet"); book.Content.Member("title") == nil || d.Types().Of("Book").TitlePath().String() != "title" {
		t.Errorf("after the undo the record is %s", book.Content.Compact())
	}
	d.press("esc").lacks("Fields of").command("Drafts").sees("There are no drafts")
}

func TestChangesToATypeAreKeptAsADraft(t *testing.T) {
	d := editingBook(t).press("down", "ctrl+x").lacks("Subtitle  ").press("ctrl+z").sees("Subtitle")
	d.press("enter", "esc").lacks("1 change")
	d.press("ctrl+x", "ctrl+n", "'Bought on", "esc", "alt+up").sees("2 changes", "boughtOn (new)")
	d.press("esc").answer("Close it").lacks("Fields of")
	d.command("Edit type").press("'Book", "enter").sees("This is your draft", "Bought on")
	d.press("ctrl+s").sees("5 would hold a value with no field", "Remove subtitle", "Add boughtOn: text")
}

func TestATypeIsMadeFromNothingAndRemoved(t *testing.T) {
	d := openWorkbench(t).command("New type").press("'Box", "enter").sees("Fields of Box")
	d.press("down", "enter", "'Shelf", "ctrl+s", "ctrl+s").sees("Add the type Box?").press("enter")
	if outline := d.Types().Of("Box").Outline(); len(outline) != 2 || outline[1].Field.Name != "shelf" {
		t.Fatalf("the type has %v", outline)
	}
	d.press("esc").command("Remove type").press("'Book", "enter").sees("has 12 records")
	d.command("Remove type").press("'Box", "enter").answer("Remove").sees("Removed the type Box")
	if _, isThere := d.Types().Find("Box"); isThere {
		t.Error("the type is still there")
	}
}
