package backup

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"kartotek/internal/config"
	"kartotek/internal/fsutil"
	"kartotek/internal/hint"
)

const (
	// A backup has the oldest format that can hold it, so that a kartotek that would leave its files out refuses it.
	plainFormat, formatWithFiles = 1, 2
	formatVersion                = formatWithFiles
	// manifestName is the first entry, so that even a backup that is cut short can be recognised.
	manifestName     = "kartotek-backup.json"
	maxManifestBytes = 1 << 20
)

type manifest struct {
	Format  int       `json:"format"`
	Created time.Time `json:"created"`
	Entries []entry   `json:"entries"`
}

type entry struct {
	Part
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
	// Writes is what Home.writes gave for the part. A backup need not have it.
	Writes *int64 `json:"writes,omitempty"`
	// Files counts the entries that hold the content of a catalogue's files.
	Files int `json:"files,omitempty"`
}

func (p Part) entryName() string {
	switch p.Kind {
	case Catalogue:
		return "catalogues/" + p.Profile + ".db"
	case Store:
		return "store.db"
	}
	return "config.toml"
}

func startsLikeBackup(path string) bool {
	const nameOffset = 30 // in a zip's first header
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, nameOffset+len(manifestName))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start[:4]) == "PK\x03\x04" && string(start[nameOffset:]) == manifestName
}

// pack writes staged parts to a private file, which appears only once it is whole.
func (s *stage) pack(ctx context.Context, file string, parts []Part) (size int64, err error) {
	err = fsutil.StreamPrivate(file, func(output io.Writer) error {
		buffered := bufio.NewWriterSize(output, 1<<20)
		if err := s.writeArchive(ctx, buffered, parts); err != nil {
			return err
		}
		return buffered.Flush()
	})
	if err != nil {
		return 0, err
	}
	info, err := os.Stat(file)
	if err != nil {
		return 0, cannotRead(file, err)
	}
	return info.Size(), nil
}

func (s *stage) writeArchive(ctx context.Context, output io.Writer, parts []Part) error {
	contents := manifest{Format: plainFormat, Created: time.Now().UTC().Truncate(time.Second), Entries: []entry{}}
	for _, part := range parts {
		hash := sha256.New()
		size, err := copyFile(ctx, hash, s.path(part))
		if err != nil {
			return err
		}
		files := len(s.cargo[part].content)
		if files > 0 {
			contents.Format = formatWithFiles
		}
		contents.Entries = append(contents.Entries, entry{part, size, hex.EncodeToString(hash.Sum(nil)), new(s.writes(ctx, part)), files})
	}
	archive := zip.NewWriter(output)
	archive.RegisterCompressor(zip.Deflate, func(to io.Writer) (io.WriteCloser, error) { return flate.NewWriter(to, flate.BestSpeed) })
	add := func(name string) (io.Writer, error) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: contents.Created}
		header.SetMode(0o600)
		return archive.CreateHeader(header)
	}
	to, err := add(manifestName)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(to)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(contents); err != nil {
		return err
	}
	for _, part := range parts {
		if to, err = add(part.entryName()); err == nil {
			_, err = copyFile(ctx, to, s.path(part))
		}
		if err == nil {
			err = s.cargo[part].writeTo(ctx, archive, part, contents.Created)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func copyFile(ctx context.Context, to io.Writer, path string) (int64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return io.Copy(to, fsutil.Cancellable(ctx, file))
}

func damagedBackup(file string) error {
	return fmt.Errorf("the backup %s is damaged or cut short; copy it again, or use another", file)
}

// unpack stages every part of a backup. The paths come from checked profile names, never from the archive's own.
func (s *stage) unpack(ctx context.Context, path string) (manifest, error) {
	// Before opening, which on a named pipe would wait for ever.
	info, err := os.Stat(path)
	foreign := hint.With(fmt.Errorf("%s is not a kartotek backup", path), "give a file that %s wrote", hint.Command("backup"))
	if err == nil && !info.Mode().IsRegular() {
		return manifest{}, foreign
	}
	file, err := fsutil.Open(path)
	if err == nil {
		s.backup = file
		info, err = file.Stat()
	}
	if err != nil {
		return manifest{}, err
	}
	archive, err := zip.NewReader(file, info.Size())
	if err != nil || !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return f.Name == manifestName }) {
		if startsLikeBackup(path) {
			return manifest{}, damagedBackup(path)
		}
		return manifest{}, foreign
	}
	contents, err := readManifest(archive, path)
	if err != nil {
		return manifest{}, err
	}
	for _, wanted := range contents.Entries {
		whole, err := s.extract(ctx, archive, wanted)
		if whole && err == nil {
			whole, err = s.verifyFiles(ctx, archive, wanted)
		}
		if err != nil {
			return manifest{}, err
		}
		if !whole {
			return manifest{}, damagedBackup(path)
		}
	}
	return contents, nil
}

func readManifest(archive fs.FS, path string) (manifest, error) {
	input, err := archive.Open(manifestName)
	if err != nil {
		return manifest{}, damagedBackup(path)
	}
	defer func() { _ = input.Close() }() // it was only read
	source, err := io.ReadAll(io.LimitReader(input, maxManifestBytes))
	if err != nil {
		return manifest{}, damagedBackup(path)
	}
	var contents manifest
	// The version comes first, because a newer format may break every other rule.
	var version struct{ Format int }
	if json.Unmarshal(source, &version) == nil && version.Format > formatVersion {
		return manifest{}, fmt.Errorf("the backup %s is in format %d and this kartotek reads up to format %d; upgrade kartotek to restore it",
			path, version.Format, formatVersion)
	}
	if json.Unmarshal(source, &contents) != nil || contents.Format < plainFormat {
		return manifest{}, damagedBackup(path)
	}
	seen := map[Part]bool{}
	for _, e := range contents.Entries {
		if seen[e.Part] || e.Size < 0 || !e.isKnown() {
			return manifest{}, damagedBackup(path)
		}
		seen[e.Part] = true
	}
	return contents, nil
}

func (p Part) isKnown() bool {
	if p.Kind == Catalogue {
		return config.CheckName(p.Profile) == nil
	}
	return p == Part{Kind: Store} || p == Part{Kind: Configuration}
}

// extract gives an error only for a failure that is not the backup's fault.
func (s *stage) extract(ctx context.Context, archive fs.FS, wanted entry) (whole bool, err error) {
	input, err := archive.Open(wanted.entryName())
	if err != nil {
		return false, nil
	}
	defer func() { _ = input.Close() }() // it was only read
	path := s.path(wanted.Part)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return false, cannotWrite(path, err)
	}
	output, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return false, cannotWrite(path, err)
	}
	hash := sha256.New()
	size, err := io.Copy(io.MultiWriter(output, hash), fsutil.Cancellable(ctx, io.LimitReader(input, wanted.Size)))
	if closed := output.Close(); err == nil {
		err = closed
	}
	if failure, is := errors.AsType[*fs.PathError](err); is && failure.Path == path {
		return false, fmt.Errorf("%w; free some space there, or set TMPDIR to another folder", cannotWrite(path, err))
	}
	return err == nil && size == wanted.Size && hex.EncodeToString(hash.Sum(nil)) == wanted.SHA256, ctx.Err()
}
