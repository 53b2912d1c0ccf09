package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Replace writes a file so that a crash leaves either the old content or the
// new. It follows a symbolic link and keeps the permissions; a new file, and any
// folder made for it, is for its owner alone.
func Replace(path string, content []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if err := replace(path, content); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, Cause(err))
	}
	return nil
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

func replace(path string, content []byte) error {
	mode := fs.FileMode(0o600)
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	temporary, err := os.CreateTemp(dir, "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	_, err = temporary.Write(content)
	for _, step := range []error{temporary.Chmod(mode), temporary.Sync(), temporary.Close()} {
		if err == nil {
			err = step
		}
	}
	if err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temporary.Name()))
	}
	// Not every system can sync a folder, and the content is safe either way.
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return nil
}
