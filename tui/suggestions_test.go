package tui

import "testing"

func TestASuggestionIsAcceptedWithoutTheValueThatIsLeftOut(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.replaceElsewhere("book/1", "Baudry", "Seligman")
	d.replaceElsewhere("book/2", `"publication":{`, `"publication":{"publisher":"Zeligmann",`)
	d.press("tab", "alt+m", "'count", "enter", "'publisher", "enter").sees("1 suggestion").lacks("? Seligman")
	d.press("S").sees("? Seligman", "? Zeligmann", "misspelling")
	d.press("down", "delete").sees("left out").lacks("? Zeligmann")
	d.press("enter", "enter").sees("1 would change").press("ctrl+s", "esc").sees("Zeligmann", "left out").lacks("? Seligman")
	d.wantAt("book/1", "publication/publisher", "Seligmann")
	d.wantAt("book/2", "publication/publisher", "Zeligmann")
	d.press("delete").sees("? Zeligmann")
	d.press("esc").sees("Zeligmann", "1 suggestion").lacks("? Zeligmann")
}

func TestAValueIsLeftOutOfASureGroup(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.replaceElsewhere("book/1", "Baudry", "SELIGMANN")
	d.press("tab", "alt+m", "'count", "enter", "'publisher", "enter", "tab", "down", "delete").sees("left out").lacks("≈")
	d.press("enter").sees("Replace 1 value").press("enter").sees("That is how it is spelt now")
}
