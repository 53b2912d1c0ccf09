// Package blobs keeps the content of files in a folder, each under its SHA-256, so that equal content is kept once.
package blobs

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"kartotek/internal/fsutil"
)

// What can be wrong with stored content. Each reads as the end of a sentence about a file.
var (
	ErrMissing   = errors.New("is missing")
	ErrWrongSize = errors.New("has the wrong size")
	ErrChanged   = errors.New("has changed since it was stored")
)

// IsDamage tells those errors from a failure to read or write.
func IsDamage(err error) bool {
	return errors.Is(err, ErrMissing) || errors.Is(err, ErrWrongSize) || errors.Is(err, ErrChanged)
}

const algorithm = "sha256:"

var hexDigest = regexp.MustCompile(`^[0-9a-f]{64}$`)

// Blob identifies some content.
type Blob struct {
	// Checksum is "sha256:hex".
	Checksum string
	Size     int64
}

// Named is the blob that is stored under a name, if that is one that a blob can have.
func Named(name string, size int64) (Blob, bool) {
	return Blob{algorithm + name, size}, hexDigest.MatchString(name)
}

// Name is what the blob is stored under. It is "" for a malformed checksum, which so never becomes a path.
func (b Blob) Name() string {
	if name, found := strings.CutPrefix(b.Checksum, algorithm); found && hexDigest.MatchString(name) {
		return name
	}
	return ""
}

func checksumOf(digest hash.Hash) string { return algorithm + hex.EncodeToString(digest.Sum(nil)) }

// Folder is the path of a folder of blobs. It is made when the first is staged.
type Folder string

// Beside is the folder of a database: archive.files for archive.db. It follows a link, so that all who share the one share the other.
func Beside(database string) Folder {
	if target, err := filepath.EvalSymlinks(database); err == nil {
		database = target
	}
	return beside(database)
}

func beside(database string) Folder { return Folder(strings.TrimSuffix(database, ".db") + ".files") }

// RemoveBeside deletes the folder of a database. That of a link's target stays, as the target does.
func RemoveBeside(database string) error {
	folder := string(beside(database))
	if err := os.RemoveAll(folder); err != nil {
		return fmt.Errorf("cannot remove %s: %w", folder, fsutil.Cause(err))
	}
	return nil
}

// Path is where a blob is kept, or "" if its checksum is malformed.
func (f Folder) Path(blob Blob) string {
	name := blob.Name()
	if name == "" {
		return ""
	}
	return filepath.Join(string(f), name[:2], name)
}

// Probe finds content that is missing or of the wrong size, without reading it.
func (f Folder) Probe(blob Blob) error {
	switch info, err := os.Stat(f.Path(blob)); {
	case errors.Is(err, fs.ErrNotExist), err == nil && !info.Mode().IsRegular():
		return ErrMissing
	case err != nil:
		return fmt.Errorf("cannot read %s: %w", f.Path(blob), fsutil.Cause(err))
	case info.Size() != blob.Size:
		return fmt.Errorf("%w: %d bytes instead of %d", ErrWrongSize, info.Size(), blob.Size)
	}
	return nil
}

// Copy writes out a blob, and fails at the end if it has changed.
func (f Folder) Copy(ctx context.Context, output io.Writer, blob Blob) error {
	if err := f.Probe(blob); err != nil {
		return err
	}
	file, err := fsutil.Open(f.Path(blob))
	if err != nil {
		return err
	}
	defer file.Close()
	found, err := Measure(ctx, output, file)
	if err == nil && found != blob {
		return ErrChanged
	}
	return err
}

// Measure copies content and tells what it was.
func Measure(ctx context.Context, output io.Writer, input io.Reader) (Blob, error) {
	digest := sha256.New()
	size, err := io.Copy(io.MultiWriter(output, digest), fsutil.Cancellable(ctx, input))
	return Blob{checksumOf(digest), size}, err
}

// Each visits the blobs that are there, by the names that they have.
func (f Folder) Each(visit func(Blob) error) error {
	shelves, err := os.ReadDir(string(f))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot read %s: %w", f, fsutil.Cause(err))
	}
	for _, shelf := range shelves {
		if !shelf.IsDir() || len(shelf.Name()) != 2 {
			continue
		}
		if err := eachIn(filepath.Join(string(f), shelf.Name()), visit); err != nil {
			return err
		}
	}
	return nil
}

func eachIn(shelf string, visit func(Blob) error) error {
	entries, err := os.ReadDir(shelf)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", shelf, fsutil.Cause(err))
	}
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			continue // it has just been removed
		}
		if blob, isBlob := Named(entry.Name(), info.Size()); isBlob {
			if err := visit(blob); err != nil {
				return err
			}
		}
	}
	return nil
}
