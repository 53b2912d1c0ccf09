//go:build unix

package main

import (
	"archive/zip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// oldInventory has a fonds, three series and 60 items, the parts first, and a scan of each item.
func (m *machine) oldInventory() (sheet, scans string) {
	scans = filepath.Join(m.home, "scans")
	m.succeeds(os.Mkdir(scans, 0o700))
	rows := []string{"Inventory of the Berg papers;;;", "Reference code;Title;Date;Parent"}
	for i := range 60 {
		series := fmt.Sprintf("F1/%c", 'A'+i%3)
		code := fmt.Sprintf("%s/%d", series, i/3+1)
		rows = append(rows, fmt.Sprintf("%s;Letter no. %d;ca %d;%s", code, i+1, 1840+i, series))
		writeFile(m.t, filepath.Join(scans, strings.ReplaceAll(code, "/", "_")+".txt"), "The scan of "+code)
	}
	rows = append(rows, "F1/A;To Åsa;1840;F1", "F1/B;To Bo;1841;F1", "F1/C;To Cleo;1842;F1", "F1;Berg papers;1840;")
	return m.wrote("inventory.csv", strings.Join(rows, "\r\n")), scans
}

func TestASheetAndAFolderBecomeATreeWithFilesAndAllIsUndone(t *testing.T) {
	m := newMachine(t)
	sheet, scans := m.oldInventory()
	m.run(exitDone, "profile", "add", "archive")
	screen := m.open().Sees("This catalogue is empty").Press("enter").Sees("Start from a spreadsheet").Press("enter")
	screen.Sees("as a new type").Type(sheet).Press("enter").Sees("Inventory").Press("ctrl+u").Type("Unit").Press("enter")
	screen.Sees("1 type, 64 would be created").Press("ctrl+s").Sees("1 type, 64 created").Press("esc").Sees("Berg papers")

	screen.Press("alt+m").Type("folder").Press("enter").Sees("Import a folder").Type(scans).Press("enter")
	screen.Sees("by Reference code").Press("enter").Sees("60 files, 0 unchanged").Press("ctrl+s").Sees("60 files, 0 changed").Press("esc")

	screen.Sees("Search").Type("letter 1899").Sees("1 record").Press("f8").Sees("F1_C_20.txt").Press("esc")
	screen.Sees("Search").Press("f12").Sees("Berg papers", "To Cleo", "F1/C/19", "F1/C/20").Press("esc")

	screen.Sees("Search").Press("ctrl+p").Type("edit a type").Press("enter").Sees("A new type").Press("enter").Sees("Fields of Unit").Press("down", "down", "enter").Sees("a field of Unit")
	screen.Press("tab", "ctrl+u").Type("dating").Press("ctrl+s").Sees("was date").Press("ctrl+s").Sees("Change the type Unit?").Press("enter")
	screen.Sees("1 type, 64 changed")
	m.wantValue("unit/1", "dating", "1840")

	screen.Press("ctrl+z", "y").Sees("undo run", "1 type, 64 changed").Press("esc")
	m.wantValue("unit/1", "date", "1840")
	for _, run := range []struct{ name, undone string }{{"import scans", "60 files, 0 changed"}, {"import inventory", "1 type, 64 deleted, 0 changed"}} {
		screen.Sees("Search").Press("alt+m").Type("earlier").Press("enter").Sees("Runs").Type(run.name).Press("enter")
		screen.Sees("undo all").Press("ctrl+z", "y").Sees("undo run", run.undone).Press("esc")
	}
	screen.Sees("This catalogue is empty").Press("ctrl+c").Wait()
}

// The home in imported.zip has imported letters.csv, and then undone a fix.
func TestAReleasedImportIsNotDoubledAndCanBeUndone(t *testing.T) {
	m := newMachine(t)
	archive, err := zip.OpenReader(filepath.Join(released, "imported.zip"))
	m.succeeds(err)
	m.succeeds(os.CopyFS(m.home, archive))
	m.succeeds(archive.Close())
	m.wantListed("runs", "created", "0", "0", "3")
	again, _ := m.run(exitDone, "import", filepath.Join(m.home, "letters.csv"), "--apply")
	wantIn(t, again, "0 changed, 3 unchanged")
	m.run(exitDone, "files", "put", "letter/1", filepath.Join(m.home, "letters.csv"))
	m.run(exitDone, "undo")
	undone, _ := m.run(exitDone, "undo", "--run", "1")
	wantIn(t, undone, "3 deleted")
}
