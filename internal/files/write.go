package files

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Replace writes a file so that a crash leaves either the old content or the
// new. It follows a symbolic link and keeps the permissions; a new file, and any
// folder made for it, is for its owner alone.
func Replace(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return cannotWrite(path, err)
	}
	return replace(path, 0o600, func(output io.Writer) error {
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
	return replace(path, 0o666, write)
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
	content := []byte(text)
	old, _ := os.ReadFile(path) // a file that is not there has no encoding to keep
	if wide := wideEncoding(old); wide != nil {
		var err error
		if content, err = wide.NewEncoder().Bytes(content); err != nil {
			return fmt.Errorf("cannot write %s as UTF-16: %w", path, err)
		}
	}
	return Replace(path, content)
}

func replace(path string, mode fs.FileMode, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	dir := filepath.Dir(path)
	temporary, err := os.OpenFile(filepath.Join(dir, fmt.Sprintf(".%s.%d", filepath.Base(path), rand.Uint32())), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return cannotWrite(path, err)
	}
	if old, statErr := os.Stat(path); statErr == nil {
		err = cannotWrite(path, temporary.Chmod(old.Mode().Perm()))
	}
	if err == nil {
		err = write(namedWriter{temporary, path})
	}
	if err = cmp.Or(err, cannotWrite(path, cmp.Or(temporary.Sync(), temporary.Close()))); err == nil {
		err = cannotWrite(path, os.Rename(temporary.Name(), path))
	}
	if err != nil {
		_ = os.Remove(temporary.Name()) // the first failure is the one to tell of
		return err
	}
	// Not every system can sync a folder, and the content is safe either way.
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}
