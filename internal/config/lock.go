package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"kartotek/internal/filelock"
	"kartotek/internal/fsutil"
)

const lockTimeout = 10 * time.Second

func lock(path string, timeout time.Duration) (*os.File, error) {
	file, err := filelock.Take(path, timeout)
	switch dir := filepath.Dir(path); {
	case errors.Is(err, filelock.ErrHeld):
		return nil, fmt.Errorf("another kartotek is changing the configuration in %s; try again when it has finished", dir)
	case err != nil:
		return nil, fmt.Errorf("cannot write in %s: %w; check it, or set KARTOTEK_HOME to another folder", dir, fsutil.Cause(err))
	}
	return file, nil
}
