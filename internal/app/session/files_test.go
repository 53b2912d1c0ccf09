package session

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"kartotek/client"
)

// breaking serves one file, and breaks off after some bytes of each download.
type breaking struct {
	client.Repository
	client.FileStore
	content string
	room    int
	offsets []int64
}

func (f *breaking) Download(ctx context.Context, file client.File, output io.Writer) error {
	return f.DownloadFrom(ctx, file, 0, output)
}

func (f *breaking) DownloadFrom(_ context.Context, _ client.File, offset int64, output io.Writer) error {
	f.offsets = append(f.offsets, offset)
	rest := f.content[offset:]
	if _, err := io.WriteString(output, rest[:min(len(rest), f.room)]); err != nil || len(rest) <= f.room {
		return err
	}
	return client.ErrUnreachable
}

func TestDownloadResumesOnlyTheSameVersion(t *testing.T) {
	server, folder := &breaking{content: "0123456789", room: 6}, t.TempDir()
	s, path := &Session{Repository: server}, filepath.Join(folder, "scan.tif")
	for i, version := range []string{"1", "2", "2"} {
		if version == "2" {
			server.content = "abcdefghij"
		}
		err := s.Download(t.Context(), client.File{ID: "scan", Size: 10, Version: version}, path, false)
		if _, missing := os.Stat(path); (err == nil) != (i == 2) || (missing == nil) != (i == 2) {
			t.Fatalf("try %d gave %v, and the file %v", i, err, missing)
		}
	}
	saved, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(folder); string(saved) != "abcdefghij" || len(entries) != 1 || !slices.Equal(server.offsets, []int64{0, 0, 6}) {
		t.Errorf("got %q from %v, and %v", saved, server.offsets, entries)
	}
	if err := s.Download(t.Context(), client.File{Size: 10}, path, false); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
}

func TestAServersNameStaysInTheFolder(t *testing.T) {
	for name, want := range map[string]string{"../../.ssh/config": "config", `C:\x\a.txt`: "a.txt", "..": "download", ".profile": "profile", "-rf": "rf", "": "download"} {
		if got := LocalName(client.File{Name: name}); got != want {
			t.Errorf("%q became %q", name, got)
		}
	}
}
