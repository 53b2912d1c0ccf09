package config

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"kartotek/internal/files"
)

const lockPatience = 10 * time.Second

// lock holds an exclusive lock until the file is closed or the process ends, so
// a crash leaves nothing to clear away.
func lock(path string, patience time.Duration) (*os.File, error) {
	dir := filepath.Dir(path)
	unwritable := func(err error) error {
		return fmt.Errorf("cannot write in %s: %w; check it, or set KARTOTEK_HOME to another folder", dir, files.Cause(err))
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, unwritable(err)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, unwritable(err)
	}
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		got, err := tryLock(file)
		if got {
			return file, nil
		}
		if err != nil {
			file.Close()
			return nil, unwritable(err)
		}
	}
	file.Close()
	return nil, fmt.Errorf("another kartotek is changing the configuration in %s; try again when it has finished", dir)
}
