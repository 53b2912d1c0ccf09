package fsutil

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"kartotek/internal/charset"
)

// Replace writes a file so that a crash leaves either the old content or the
// new. It follows a symbolic link and keeps the permissions; a new file, and any
// folder made for it, is for its owner alone.
func Replace(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return cannotWrite(path, err)
	}
	return replace(path, 0o600, true, func(output io.Writer) error {
		_, err := output.Write(content)
		return err
	})
}

// Stream is Replace for a document of the user's, of any size: a new file gets the usual permissions.
// If write fails, the old file stays. A device or a pipe is simply written to.
func Stream(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return cannotWrite(path, err)
		}
		return cmp.Or(write(namedWriter{device, path}), cannotWrite(path, device.Close()))
	}
	// A listing of the folder for each of many downloads would cost their number squared.
	folder := filepath.Dir(followLink(path))
	if _, isSwept := sweptFolders.LoadOrStore(folder, true); !isSwept {
		Sweep(folder)
	}
	return replace(path, 0o666, true, write)
}

var sweptFolders sync.Map

// StreamPrivate is Stream for an ordinary file that is for its owner alone, whatever the old one was.
func StreamPrivate(path string, write func(io.Writer) error) error {
	Sweep(filepath.Dir(followLink(path)))
	return replace(path, 0o600, false, write)
}

func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, Cause(err))
}

// namedWriter names in its errors the file that the user knows of.
type namedWriter struct {
	file *os.File
	path string
}

func (w namedWriter) Write(content []byte) (int, error) {
	n, err := w.file.Write(content)
	return n, cannotWrite(w.path, err)
}

// ReplaceText is Replace in the encoding that ReadText found the file in.
func ReplaceText(path, text string) error {
	old, _ := os.ReadFile(path) // a file that is not there has no encoding to keep
	content, err := charset.EncodeLike(old, text)
	if err != nil {
		return fmt.Errorf("cannot write %s as UTF-16: %w", path, err)
	}
	return Replace(path, content)
}

func replace(path string, mode fs.FileMode, keepMode bool, write func(io.Writer) error) error {
	path = followLink(path)
	temporary, err := createBeside(path, mode)
	if err != nil {
		return cannotWrite(path, err)
	}
	if old, statErr := os.Stat(path); statErr == nil && keepMode {
		err = cannotWrite(path, temporary.Chmod(old.Mode().Perm()))
	}
	if err == nil {
		err = write(namedWriter{temporary, path})
	}
	if err == nil {
		err = cannotWrite(path, temporary.Sync())
	}
	// Elsewhere it stays open, and so locked against a sweep, until it has its name.
	if runtime.GOOS == "windows" {
		temporary.Close()
	}
	if err == nil {
		err = cannotWrite(path, os.Rename(temporary.Name(), path))
	}
	temporary.Close() // Sync has told of any failure to write
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first failure is the one to tell of
		return err
	}
	SyncFolder(filepath.Dir(path))
	return nil
}

func followLink(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// SyncFolder makes a rename durable. Not every system can, and the content is safe either way.
func SyncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
