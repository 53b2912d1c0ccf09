// Package filelock tells kartotek's processes apart. A lock is held until its file
// is closed or the process ends, so a crash leaves nothing to clear away.
package filelock

import (
	"errors"
	"os"
	"path/filepath"
	"time"
)

// ErrHeld means that someone else has the lock.
var ErrHeld = errors.New("held by another kartotek")

// Take makes a file if need be and locks it, waiting for at most timeout.
func Take(path string, timeout time.Duration) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, err
	}
	for deadline := time.Now().Add(timeout); ; time.Sleep(5 * time.Millisecond) {
		got, err := tryLock(file)
		if got {
			return file, nil
		}
		if err == nil && !time.Now().Before(deadline) {
			err = ErrHeld
		}
		if err != nil {
			file.Close()
			return nil, err
		}
	}
}

// Try locks a file that is open for writing, and reports whether it could.
func Try(file *os.File) bool {
	got, _ := tryLock(file)
	return got
}

// Release lets go at once. Closing alone does not, while a child that is being started has its copy of the file.
func Release(file *os.File) {
	unlock(file)
	file.Close()
}
