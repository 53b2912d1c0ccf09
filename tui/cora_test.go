package tui

import (
	"testing"

	"kartotek/internal/config"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/coratest/scans"
	standin "kartotek/internal/testing/standin/cora"
)

// openScanned is the workbench on a Cora that has a record with a file.
func openScanned(t *testing.T, hasHostRecord bool) (d *driver, id, file string) {
	t.Helper()
	t.Parallel()
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	if hasHostRecord {
		server.StandIn.RequireHostRecord()
	}
	c := scans.Connect(t, server.URL)
	id, files := scans.Create(t, c, "scan.txt")
	return driveOn(t, sessionOn(t, config.Profile{Name: "alvin", Kind: "cora", URL: server.URL, User: coratest.Anna.Login}, c)), id, files[0]
}

func TestFilesFollowTheirRecordOnOffer(t *testing.T) {
	d, id, file := openScanned(t, false)
	d.viewing(id).command("publish the").sees("Its files too?", "1 file (scan.txt) will be published").inEveryWindow().press("n")
	d.viewing(file).sees("unpublished").press("esc")
	d.command("publish the").sees("Its files too?").press("y").sees("(scan.txt) now published")
	d.viewing(file).lacks("unpublished").press("esc")
	d.press("ctrl+x").lacks("scan.txt) will").press("y").sees("(scan.txt) will be unpublished").press("y")
	d.viewing(file).sees("unpublished")
}

func TestAHeldRecordGoesWithItsFilesAfterAWarning(t *testing.T) {
	d, id, file := openScanned(t, true)
	d.viewing(id).press("ctrl+x").sees("with its files?", "(scan.txt) will be deleted for good").inEveryWindow()
	d.press("y").sees("Put " + id + " in the trash")
	if _, err := d.Session().Get(t.Context(), file); err == nil {
		t.Error("the file is still there")
	}
}

func TestOneKeyShowsMyInstitutionAndALinkTermHasAPicker(t *testing.T) {
	d, _, _ := openScanned(t, false)
	d.press("'Alfvén").sees("tonsättare").press("alt+i").sees("my institution").lacks("tonsättare")
	d.press("esc", "'Scanned").sees("my institution", "1 record", "Scanned map").press("esc", "esc").lacks("my institution")

	d.press("alt+q", "'alvinRecordSearch", "enter", "'Scanned", "tab", "'exempel").sees("Exempelinstitutionen", "your unit")
	d.press("enter", "ctrl+s").sees("1 record", "Scanned map", "Exempel")
}
