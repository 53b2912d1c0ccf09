package local

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/client"
	"kartotek/internal/blobs"
	"kartotek/internal/record"
)

func (s shelf) attach(host client.Record, name, content string) client.File {
	s.Helper()
	file, err := s.Upload(s.Context(), host, client.Upload{Name: name, Content: strings.NewReader(content)})
	must(s, err)
	return file
}

// wantOnDisk counts all that is in the folder but its lock.
func (s shelf) wantOnDisk(want int) {
	s.Helper()
	content, _ := filepath.Glob(filepath.Join(string(s.folder()), "??", "*"))
	partial, _ := filepath.Glob(filepath.Join(string(s.folder()), "*.tmp"))
	if len(content)+len(partial) != want {
		s.Errorf("the folder holds %v and %v, want %d files", content, partial, want)
	}
}

func (s shelf) wantPruned(before time.Time, dryRun bool, want client.PrunedFiles) {
	s.Helper()
	if got, err := s.PruneFiles(s.Context(), before, dryRun); err != nil || got != want {
		s.Errorf("pruning gave %+v (%v), want %+v", got, err, want)
	}
}

func TestNamesStayTextAndEqualContentIsKeptOnce(t *testing.T) {
	s := newShelf(t)
	host := s.add("Person", `{"name":"Selma"}`)
	names := []string{"../../up.txt", `C:\a`, "\x1b[2J", "'; --"}
	for _, name := range names {
		s.attach(host, name, "same")
	}
	files, err := s.Files(t.Context(), host)
	must(t, err)
	for i, name := range names {
		if files[i].Name != name || files[i].MediaType != "text/plain" {
			t.Errorf("%q came back as %+v", name, files[i])
		}
	}
	s.wantOnDisk(1)
	if s.get(host.ID).Version != host.Version {
		t.Error("the record has a new version")
	}
	if err := s.Download(t.Context(), client.File{Checksum: "sha256:../catalogue.db"}, io.Discard); !errors.Is(err, blobs.ErrMissing) {
		t.Errorf("a malformed checksum gave %v", err)
	}
}

// busyContent runs something in the middle of being copied.
type busyContent struct {
	io.ReadSeeker
	reads     int
	meanwhile func()
}

func (b *busyContent) Read(buffer []byte) (int, error) {
	if b.reads++; b.reads == 3 {
		b.meanwhile()
	}
	return b.ReadSeeker.Read(buffer)
}

func TestAnUploadHoldsNoLockAndSurvivesThePruningOfItsContent(t *testing.T) {
	s, content := newShelf(t), strings.Repeat("scan", 50_000)
	other, host := openShelf(t, s.path), s.add("Person", `{"name":"Selma"}`)
	must(t, s.RemoveFile(t.Context(), host, s.attach(host, "old", content)))
	file, err := s.Upload(t.Context(), host, client.Upload{Name: "new", Content: &busyContent{ReadSeeker: strings.NewReader(content), meanwhile: func() {
		other.wantPruned(time.Now().Add(time.Hour), false, client.PrunedFiles{Files: 1, Bytes: 200_000})
	}}})
	must(t, err)
	must(t, s.Download(t.Context(), file, io.Discard))
}

func TestPruningLooksAgainUnderTheLock(t *testing.T) {
	s := newShelf(t)
	file := s.attach(s.add("Person", `{"name":"Selma"}`), "back", "attached since pruning looked")
	must(t, s.Write(t.Context(), func(b *Batch) error {
		_, err := b.removeStale(t.Context(), []blobs.Blob{blobOf(file)}, time.Now().Add(time.Hour).UnixMilli())
		return err
	}))
	s.wantOnDisk(1)
}

func TestAFailedUploadLeavesNothing(t *testing.T) {
	s, content := newShelf(t), strings.Repeat("scan", 50_000)
	host := s.add("Person", `{"name":"Selma"}`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	shrinking := strings.NewReader(content)
	for want, upload := range map[string]*busyContent{
		"changed while": {ReadSeeker: shrinking, meanwhile: func() { shrinking.Reset("") }},
		"no record":     {ReadSeeker: strings.NewReader(content), meanwhile: func() { must(t, s.Delete(ctx, host.ID)) }},
	} {
		host = s.add("Person", `{"name":"Selma"}`)
		if _, err := s.Upload(ctx, host, client.Upload{Name: "a", Content: upload}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	uploads := []client.Upload{{Name: "a", Content: strings.NewReader("a")}, {Name: "b", Content: &busyContent{ReadSeeker: strings.NewReader(content), meanwhile: cancel}}}
	if _, err := s.CreateWithFiles(ctx, "Book", record.MustParse(`{"title":"T"}`), uploads, client.WriteOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled create gave %v", err)
	}
	if _, err := s.Get(t.Context(), "book/1"); !errors.Is(err, client.ErrNotFound) {
		t.Errorf("looking for its record gave %v", err)
	}
	s.wantOnDisk(0)

	must(t, os.WriteFile(filepath.Join(string(s.folder()), ".kartotek-0123456789abcdef.tmp"), []byte("of a killed upload"), 0o600))
	s.attach(s.add("Person", `{"name":"Next"}`), "a", "a")
	s.wantOnDisk(1)
}

func TestPruningGoesByWhenARecordLastHadTheContent(t *testing.T) {
	s := newShelf(t)
	stays, goes := s.add("Person", `{"name":"Stays"}`), s.add("Person", `{"name":"Goes"}`)
	s.attach(stays, "shared", "shared")
	s.attach(goes, "shared", "shared")
	own := s.attach(goes, "own", "own")
	replaced := s.attach(stays, "page", "1")
	must(t, s.Write(t.Context(), func(b *Batch) error { return b.Exec(t.Context(), `UPDATE files SET held_at = 0`) }))
	s.attach(stays, "page", "22")
	must(t, s.Delete(t.Context(), goes.ID))

	s.wantPruned(time.Now().Add(-time.Hour), false, client.PrunedFiles{})
	s.wantPruned(time.Now().Add(time.Hour), true, client.PrunedFiles{Files: 2, Bytes: 4})
	s.wantOnDisk(4)
	s.wantPruned(time.Now().Add(time.Hour), false, client.PrunedFiles{Files: 2, Bytes: 4})
	s.wantOnDisk(2)
	for _, file := range []client.File{own, replaced} {
		if err := s.RestoreFile(t.Context(), stays, file); !errors.Is(err, client.ErrNotFound) {
			t.Errorf("restoring %s gave %v", file.Name, err)
		}
	}
}

func TestASuppliedIDInheritsNoFiles(t *testing.T) {
	s := newCoraShelf(t)
	must(t, s.addMaker("olaus", "Olaus"))
	s.attach(s.get("maker/olaus"), "portrait", "his")
	must(t, s.Delete(t.Context(), "maker/olaus"))
	expectRefusal(t, s.addMaker("olaus", "Another"), "recordInfo/id", "files are still kept")
	s.wantPruned(time.Now().Add(time.Hour), false, client.PrunedFiles{Files: 1, Bytes: 3})
	must(t, s.addMaker("olaus", "Another"))
}
