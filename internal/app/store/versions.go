package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kartotek/client"
	"kartotek/internal/record"
)

// The versions that `get` has printed are files of their own, since opening the database would take longer than all the rest of a get.
// One that is lost or cannot be read is only a version less, so they are not synced.

const (
	// versionFormat was 1 while snapshots were in gob. Those files are still read.
	versionFormat = 2
	maxVersions   = 1000
)

// versionHead is the first line of a file, which goes on with a record.Snapshot.
type versionHead struct {
	Format  int    `json:"format"`
	ID      string `json:"id"`
	Type    string `json:"type"`
	Version string `json:"version"`
}

func fileNameOf(text string) string { return fmt.Sprintf("%016x", uint64(record.DigestOfText(text))) }

func (s *Store) versionsOfProfile(profile string) string {
	return filepath.Join(s.dir, "versions", fileNameOf(profile))
}

// versionsOf makes no folder, but takes in the files that an older release kept for the profile as a whole.
func (s *Store) versionsOf(scope Scope) string {
	above := s.versionsOfProfile(scope.Profile())
	folder := filepath.Join(above, fileNameOf(scope.Server()))
	_ = moveFiles(above, folder) // those that stay are only versions less
	return folder
}

// moveFiles leaves folders where they are.
func moveFiles(from, to string) error {
	entries, err := os.ReadDir(from)
	for _, entry := range entries {
		if err != nil || entry.IsDir() {
			continue
		}
		if err = os.MkdirAll(to, 0o700); err == nil {
			err = os.Rename(filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name()))
		}
	}
	return err
}

// NoteVersion keeps a version of a record that was handed out as a file, to merge from when the file comes back.
func (s *Store) NoteVersion(scope Scope, r client.Record) error {
	folder := s.versionsOf(scope)
	head, err := json.Marshal(versionHead{versionFormat, r.ID, r.Type, r.Version})
	if err == nil {
		err = os.MkdirAll(folder, 0o700)
	}
	if err != nil {
		return err
	}
	path := filepath.Join(folder, fileNameOf(r.ID)+"-"+fileNameOf(r.Version))
	temporary := filepath.Join(folder, fmt.Sprint(rand.Uint64()))
	if err := os.WriteFile(temporary, slices.Concat(head, []byte("\n"), record.Snapshot(r.Content)), 0o600); err != nil {
		return err
	}
	// A file system's own clock may be too coarse to tell two versions apart.
	_ = os.Chtimes(temporary, time.Time{}, time.Now())
	if err := os.Rename(temporary, path); err != nil || rand.N(maxVersions/10) != 0 {
		return err
	}
	all := latestFirst(folder, "")
	for _, old := range all[min(len(all), maxVersions):] {
		_ = os.Remove(old) // the next pruning tries again
	}
	return nil
}

func latestFirst(folder, prefix string) (paths []string) {
	entries, _ := os.ReadDir(folder) // no folder is no versions
	written := map[string]time.Time{}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		if info, err := entry.Info(); err == nil {
			path := filepath.Join(folder, entry.Name())
			paths, written[path] = append(paths, path), info.ModTime()
		}
	}
	slices.SortFunc(paths, func(a, b string) int { return written[b].Compare(written[a]) })
	return paths
}

// Versions lists the kept versions of a record, the latest first. Modified is when each was kept.
func (s *Store) Versions(scope Scope, id string) (versions []client.Record) {
	for _, path := range latestFirst(s.versionsOf(scope), fileNameOf(id)+"-") {
		info, err := os.Stat(path)
		if err != nil {
			continue
		}
		stored, _ := os.ReadFile(path)
		line, snapshot, _ := bytes.Cut(stored, []byte("\n"))
		var head versionHead
		if json.Unmarshal(line, &head) != nil || head.Format > versionFormat || head.ID != id {
			continue
		}
		if content, err := record.FromSnapshot(snapshot); err == nil && content != nil {
			versions = append(versions, client.Record{ID: id, Type: head.Type, Version: head.Version, Content: content, Modified: client.Stamp{At: info.ModTime()}})
		}
	}
	return versions
}
