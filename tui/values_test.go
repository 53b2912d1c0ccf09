package tui

import (
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
)

func (d *driver) goTo(field string) *driver { return d.press("ctrl+g", "'"+field, "enter") }

func TestAnISBNIsTakenAsPastedAndItsWarningsStopNoSave(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.setElsewhere("hemsoborna", "isbn", record.NewString("0-306-40615-2"))
	d.press("'germinal", "ctrl+e").goTo("isbn").press("'978 0").sees("must be written like 978-0-306-40615-7", "alt+v rules").lacks("[0-9")
	d.press("alt+v").sees("^(97[89]-?)?").press("esc", "' 306 40615 7", "ctrl+s")
	d.sees("Already in use", "ISBN is 978-0-306-40615-7, as in Hemsöborna (book/11)").press("esc", "backspace", "'8", "ctrl+s")
	d.sees("wrong check digit").lacks("Already in use").press("enter").wantGerminal("isbn", `"978-0-306-40615-8"`)
}

func TestTheSamplesYearTakesUncertainDatesAndStaysANumberOtherwise(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'germinal", "ctrl+e").goTo("year").press("ctrl+u", "'ca").sees("be written like 1888?, ca. 1888")
	for _, year := range []string{"1888?", "188X", "1888/1890", "ca. 1888"} {
		d.press("ctrl+u", "'"+year).lacks("problem")
	}
	d.press("ctrl+s", "enter").wantGerminal("year", `"ca. 1888"`)
	d.press("ctrl+e").goTo("year").press("ctrl+u", "'1886", "ctrl+s", "enter")
	d.wantGerminal("year", "1886")
}

func TestACounterGoesOnFromAnUnsavedRecordAndPastWhatIsTaken(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.setElsewhere("hemsoborna", "shelfMark", record.NewString("box 008"))
	d.press("'germinal", "ctrl+e").goTo("shelf").press("'Box 007", "ctrl+p", "'template", "enter").goTo("shelf")
	d.press("ctrl+t").sees("will count Box 008, Box 009").press("ctrl+s", "'Boxes", "enter", "ctrl+s", "enter")
	d.press("ctrl+n", "enter").goTo("shelf").sees("new from Boxes", "Box 009")
}

func TestTheReviewDoesNotWaitForTheSearchForDuplicates(t *testing.T) {
	t.Parallel()
	d, asked, release := openWorkbench(t), make(chan struct{}, 2), make(chan struct{})
	defer close(release)
	d.press("'germinal", "ctrl+e").goTo("shelf").press("'Hc 2")
	d.catalogue.beforeSearch = func(query client.Query) error {
		if query.Text == "Hc 2" {
			asked <- struct{}{}
			<-release
		}
		return nil
	}
	d.hurry("ctrl+s", "enter").until(func() bool { return d.shows("Saved book/3") })
	select {
	case <-asked:
	case <-time.After(10 * time.Second):
		t.Error("nothing was searched for")
	}
}

func TestTheHistoryNamesLinksAndFacetsShowStraySpaces(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.setElsewhere("hemsoborna", "genre", record.NewString("Novel "))
	d.setElsewhere("julie", "genre", record.NewString("Novel "))
	d.press("'germinal", "ctrl+e").goTo("person").press("'darwin", "enter", "ctrl+s", "enter")
	d.command("history").sees("- Zola, Émile (person/", "+ Darwin, Charles (person/").press("esc", "esc", "'strindberg", "tab", "alt+v").sees("Novel␣")
}

func TestACoraNamesItsUsersAndUnits(t *testing.T) {
	d, id, _ := openScanned(t, false)
	d.viewing(id).sees("by anna@example.org").press("ctrl+e").goTo("heldBy/location").press("'Linköpings", "enter", "ctrl+s").sees("yours: Exempel")
}
