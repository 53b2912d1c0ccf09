package tui

import (
	"errors"
	"testing"

	"kartotek/client"
)

func TestTheReviewOfANewRecordNamesItsTwin(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "alt+y", "ctrl+s")
	d.sees("Is it there already?", "Germinal (book/3)", "the same title", "look at it")
	d.press("o").sees("book/3").lacks("Is it there already?").press("esc").sees("Is it there already?")
	d.press("esc").goTo("year").press("ctrl+u", "'1990").goTo("title").press("ctrl+u", "'Nana", "ctrl+s").lacks("Is it there already?").lacks("look at it")

	d.press("esc")
	d.catalogue.beforeSearch = func(client.Query) error { return errors.New("the index is broken") }
	d.press("ctrl+s").sees("The search for duplicates failed")
}
