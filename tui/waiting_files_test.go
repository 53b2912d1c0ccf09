package tui

import (
	"os"
	"testing"

	"kartotek/tui/internal/edit"
)

func TestFilesWaitWithANewRecordAndItsDraft(t *testing.T) {
	t.Parallel()
	d, folder := openWorkbench(t), t.TempDir()
	d.newBook()
	d.press("'Faust", "f6").pasteText(fileWith(t, folder, "a.txt", "Habe nun")).press("enter").sees("1 file to attach a.txt")
	d.press("f6", "enter").pasteText(fileWith(t, folder, "sub/a.txt", "x")).press("enter").sees("Two of the files are called a.txt").press("esc")
	d.press("f6", "enter").pasteText(fileWith(t, folder, "b.txt", "b")).press("enter").sees("2 files to attach a.txt, b.txt").inEveryWindow()
	d = d.restart().sees("You have unsaved edits").press("enter").sees("2 files to attach")
	d.press("f6", "'off b", "enter", "ctrl+s").sees("1 file to attach", "a.txt").lacks("outbox")
	d.press("enter").sees("with 1 file").press("f8").lacks("b.txt").press("enter").sees("Habe nun")
}

func TestAFileThatFailsLeavesTheRecordSavedAndIsNamed(t *testing.T) {
	t.Parallel()
	x, folder := openArchive(t), t.TempDir()
	gone := fileWith(t, folder, "gone.txt", "b")
	x.press("ctrl+n", "'"+x.server.TypeName("Letter"), "enter", "'New", "f6").pasteText(fileWith(t, folder, "a.txt", "a")).press("enter")
	x.press("f6", "enter").pasteText(gone).press("enter")
	noError(t, os.Remove(gone))
	x.press("ctrl+s", "enter").sees("but without 1 file", "There is no file").press("esc", "f8").sees("a.txt")
	if drafts := x.drafts(); len(drafts) > 0 {
		t.Errorf("%d drafts are left", len(drafts))
	}
}

func TestOnCoraANewRecordOpensAgainForWhatItsFileRequires(t *testing.T) {
	d, id, _ := openScanned(t, false)
	scanned, recordType, err := d.Session().Saver().Read(t.Context(), id)
	noError(t, err)
	edit.OpenEditor(d.App, recordType, nil, recordType.Duplicate(scanned.Content))
	d.settle().press("f6").pasteText(fileWith(t, t.TempDir(), "back.txt", "verso")).press("enter", "ctrl+s").sees("1 file to attach")
	d.press("enter").sees("uploaded 1 file", "Now required", "edited")
}
