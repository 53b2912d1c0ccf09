package tui

import (
	"context"
	"testing"

	"kartotek/client"
	"kartotek/tui/internal/records"
)

func TestFacetsNarrowTheListAndWhatABulkChangeIsFor(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	d.press("alt+v").sees("Type", "Book 12", "Recipient 4")
	d.press("down", "enter").sees("Only Type: Book", "12 records")
	d.press("ctrl+n", "'genre", "enter").sees("Novel 7").press("enter").sees("Type: Book · Genre: Novel", "7 records")
	d.press("'strindberg").sees("2 records", "Novel 2")
	d.press("alt+m", "'count", "enter", "'genre", "enter").sees("1 value in 2 records")
	d.press("esc", "esc").sees("7 records").press("esc").sees("12 records").press("esc").lacks("Only")
}

// onServer makes the workbench take the catalogue for one that is some way off.
func (d *driver) onServer() (reply chan struct{}) {
	reply = make(chan struct{})
	d.Session().Profile.Kind = "cordra"
	d.catalogue.beforeGet = func(ctx context.Context) error {
		select {
		case <-reply:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return reply
}

func TestAHitOpensBeforeTheServerAnswersAndThenShowsTheRecordAsItIs(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t).press("'einbahn")
	reply := d.onServer()
	d.replaceElsewhere(d.hitID(), "Rowohlt", "Suhrkamp")
	d.hurry("enter").sees("Publisher Rowohlt")
	close(reply)
	d.settle().sees("Publisher Suhrkamp")
}

func TestARecordThatWasFetchedAheadIsEditedWithoutAnotherRequest(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	close(d.onServer())
	d.press("'einbahn")
	d.catalogue.beforeGet = func(context.Context) error { return client.Errorf(client.ErrUnreachable, "the line is down") }
	d.press("ctrl+e").sees("editing", "Einbahnstraße")
	d.press("esc", "ctrl+e").sees("The line is down")
}

func (d *driver) hitID() string {
	selected, _ := records.Selected(d.App)
	return selected.ID
}
