package tui

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"kartotek/client"
	"kartotek/client/alveo"
	"kartotek/internal/app/ops"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/testing/alveotest"
	alveostandin "kartotek/internal/testing/standin/alveo"
	"kartotek/tui/internal/details"
	"kartotek/tui/internal/shell"
)

func TestAFileIsAddedReplacedDownloadedAndDeleted(t *testing.T) {
	t.Parallel()
	x, folder := openArchive(t), t.TempDir()
	first, second := fileWith(t, folder, "scans/sida ett.txt", "Kära Siri"), fileWith(t, folder, "other.txt", "Bästa Siri")
	x.press("f8").sees("has no files", "n add").lacks("delete")
	x.press("f6", "'"+folder+"/").sees("scans/", "other.txt 11 bytes").inEveryWindow()
	x.press("down", "down", "enter", "'ETT").sees("sida ett.txt").lacks("../").press("down", "enter").sees("Uploaded sida ett.txt (10 bytes)", "text/plain")
	x.press("f6").pasteText("'"+first+"'").press("enter").sees("Replace sida ett.txt?", "This cannot be undone").press("n", "esc")
	x.press("R").pasteText(second).press("enter", "y").sees("› sida ett.txt", "11 bytes").press("enter").sees("Bästa Siri").press("esc")

	x.press("ctrl+s").pasteText(filepath.Dir(first)).press("enter", "enter").sees("is there already").press("enter")
	wantFile(t, first, "Kära Siri")
	x.press("enter", "y").sees("Saved the file")
	wantFile(t, first, "Bästa Siri")

	x.press("R").pasteText(fileWith(t, folder, "page.xml", "<p/>")).press("enter", "y").sees("› page.xml").lacks("sida ett").inEveryWindow()
	x.press("ctrl+x").sees("page.xml (4 bytes) goes from").press("enter").sees("› page.xml")
	x.press("ctrl+x", "y").sees("Deleted page.xml", "has no files")
}

func TestAFileAddedFromTheEditorDoesNotDisturbTheEdit(t *testing.T) {
	t.Parallel()
	x := openArchive(t)
	x.press("ctrl+e", "ctrl+g", "'title", "enter", "' von Essen", "f6").pasteText(fileWith(t, t.TempDir(), "a.txt", "a")).press("enter").sees("Uploaded a.txt")
	x.press("ctrl+s", "enter").sees("Saved", "To Siri von Essen").press("f8").sees("a.txt")
}

func TestACancelledDownloadGoesOnWhereItStopped(t *testing.T) {
	t.Parallel()
	x, folder, content := openArchive(t), t.TempDir(), strings.Repeat("0123456789", 30_000)
	x.press("f6").pasteText(fileWith(t, folder, "big.txt", content)).press("enter")
	var asked atomic.Value
	x.proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if !r.URL.Query().Has("payload") || asked.Swap(r.Header.Get("Range")) != nil {
			forward.ServeHTTP(w, r)
			return
		}
		whole := httptest.NewRecorder()
		forward.ServeHTTP(whole, r)
		_, _ = w.Write(whole.Body.Bytes()[:150_000])
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	copied := filepath.Join(folder, "copy.txt")
	x.press("ctrl+s").pasteText(copied).hurry("enter").until(func() bool { return x.shows("50% of 0.3 MB") }).sees("esc cancel")
	x.press("esc").sees("What has arrived is kept").press("enter").sees("Saved the file")
	if wantFile(t, copied, content); asked.Load() != "bytes=150000-299999" {
		t.Errorf("it went on with the range %q", asked.Load())
	}
}

func TestAlveosDocumentsAndSections(t *testing.T) {
	t.Parallel()
	server := alveotest.Start(t, alveostandin.Options{})
	d := driveOn(t, sessionOn(t, config.Profile{Name: "lab", Kind: "alveo", URL: server.URL}, alveo.New(reachServer(t, server.URL), loginWith("", alveostandin.OwnerKey))))
	d.viewing("letters/l-001").press("alt+m").lacks("Versions").press("enter").sees("Primary text", "the ship came in")
	d.press("esc", "alt+m", "'annot", "enter").sees("Start End Type Label", "33 40 entity date").inEveryWindow()
	d.press("esc", "f8", "down", "enter").sees("<letter>Dear sister</letter>")
	d.press("esc", "R").pasteText(fileWith(t, t.TempDir(), "new.xml", "<new/>")).press("enter", "y").sees("Uploaded new.xml", "› new.xml").lacks("l-001.xml")
	d.press("R").pasteText(fileWith(t, t.TempDir(), "new.xml", "<newer/>")).press("enter", "y").sees("cannot replace a document")
	d.press("esc", "ctrl+x", "y").sees("Deleted new.xml", "› l-001-plain.txt")
	d.viewing("letters").press("f6").sees("A collection has no files of its own")
	d.press("alt+m").lacks("Files").press("enter").sees("Items of letters", "letters/l-001").press("'003", "enter").sees("· letters/l-003")
}

// servedFile counts what is taken of it.
type servedFile struct {
	client.FileStore
	content io.Reader
	sent    int64
}

func (s *servedFile) Download(_ context.Context, _ client.File, output io.Writer) (err error) {
	s.sent, err = io.Copy(output, io.LimitReader(s.content, 1<<40))
	return err
}

type endless byte

func (e endless) Read(buffer []byte) (int, error) {
	return copy(buffer, bytes.Repeat([]byte{byte(e)}, len(buffer))), nil
}

func TestAPreviewGoesByContentAndTakesNoMoreThanItShows(t *testing.T) {
	t.Parallel()
	d := openWorkbench(t)
	var scan bytes.Buffer
	noError(t, png.Encode(&scan, image.NewNRGBA(image.Rect(0, 0, 30, 20))))
	for _, c := range []struct {
		start      string
		rest       io.Reader
		size, most int64
		want       string
	}{
		{start: "a\x1b[2J\x1b]52;c;eA==\a\u009b1m\tb\rc", want: "a␛[2J␛]52;c;eA==␇<U+009B>1m b c"},
		{start: "R\xf6da \x93rummet\x94", want: "Röda “rummet”"},
		{start: "\xff\xfeR\x00\xf6\x00d\x00a\x00", want: "Röda"},
		{start: scan.String(), want: "PNG · 30×20"},
		{start: scan.String()[:60], want: "damaged"},
		{start: "%PDF-1.7", rest: endless('x'), most: 1e5, want: "neither text nor an image"},
		{start: "RIFF\x10\x20\x00\x00WAVE", rest: endless(0), most: 1e5, want: "download it instead"},
		{start: scan.String(), rest: endless(0), size: 2e9, most: 1e5, want: "(2.0 GB): a preview takes an image of at most 64 MB"},
		{start: "x" + strings.Repeat("ö", 600_000), most: 1.1e6, want: "the first 1.0 MB xööö"},
	} {
		served := &servedFile{content: strings.NewReader(c.start)}
		if c.rest != nil {
			served.content = io.MultiReader(served.content, c.rest)
		}
		shown, err := details.ReadPreview(t.Context(), served, client.File{Name: "file\x1b[2J.txt", Size: c.size})
		if c.most > 0 && served.sent > c.most {
			t.Errorf("%q: took %d bytes", c.want, served.sent)
		}
		d.deliver(shell.Event(func() {
			d.Rewind(1)
			if err != nil {
				d.Complain(err)
			} else {
				d.Push(shown)
			}
		}))
		d.sees("file␛[2J.txt")
		if d.inEveryWindow(); !strings.Contains(strings.Join(strings.Fields(strings.Replace(d.screen(), "sample", "", 1)), " "), c.want) {
			t.Errorf("no %q in\n%s", c.want, d.screen())
		}
	}
}

func TestTheServersNameForAFileNeverChoosesTheFolder(t *testing.T) {
	t.Parallel()
	d := openArchive(t)
	s := &details.FilesScreen{}
	s.Show(ops.Files{All: []client.File{{Name: "../../.ssh/.authorized_keys"}}})
	d.deliver(shell.Event(func() { d.Push(s) }))
	if got := shell.TypedPath(d.press("ctrl+s").Top().(shell.FormScreen).TheForm().Content()); got != "authorized_keys" {
		t.Errorf("it would be saved as %s", got)
	}
}

func TestAPathIsTakenAsTerminalsDropIt(t *testing.T) {
	t.Parallel()
	for _, dropped := range []string{`/a b/c (1).tif `, `'/a b/c (1).tif'`, `"/a b/c (1).tif"`, `/a\ b/c\ \(1\).tif`, "file:///a%20b/c%20(1).tif"} {
		if got := shell.TypedPath(record.NewObject(record.NewString(dropped).Named("path"))); got != "/a b/c (1).tif" && shell.Separator == "/" {
			t.Errorf("%s is read as %s", dropped, got)
		}
	}
}

func TestKeysTypedAheadWaitForTheFolder(t *testing.T) {
	t.Parallel()
	d, folder, got := openWorkbench(t), t.TempDir(), ""
	want := fileWith(t, folder, "b/only.txt", "x")
	fileWith(t, folder, "a/.hidden", "x")
	p := shell.PathPrompt(d, "Import", "import", "", "")
	p.GoAhead = func(answers *record.Node) { got = shell.TypedPath(answers) }
	d.Push(p)
	d.press("'"+folder+"/a", "enter").lacks(".hidden").press("enter").sees("Type a file's name")
	if d.hurry("down", "enter", "'b", "enter", "'nly", "tab", "enter").settle(); got != want {
		t.Errorf("picked %q, want %s", got, want)
	}
	d.press("ctrl+u", "'"+folder+"/none/").sees("Cannot read the folder")
}
