package fsutil

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"kartotek/internal/filelock"
)

// A temporary file is locked for as long as it is in use, and so is a file in a temporary folder.
// What can be locked was left by a process that was killed.

const folderLock = ".kartotek-lock"

var (
	partialName = regexp.MustCompile(`^\.kartotek-[0-9a-f]{16}\.tmp$`)
	folderName  = regexp.MustCompile(`^kartotek-tmp-[0-9]+$`)
)

func createLocked(path string, mode fs.FileMode) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		filelock.Try(file) // where there are no locks, nothing is swept either
	}
	return file, err
}

func createBeside(path string, mode fs.FileMode) (*os.File, error) {
	return createLocked(filepath.Join(filepath.Dir(path), fmt.Sprintf(".kartotek-%016x.tmp", rand.Uint64())), mode)
}

func isAbandoned(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	// One that is new and empty may be about to be locked.
	if info.Size() == 0 && time.Since(info.ModTime()) < time.Minute {
		return false
	}
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return false
	}
	defer file.Close()
	return filelock.Try(file)
}

// Sweep removes the half-written files that killed processes have left in a folder.
func Sweep(folder string) {
	entries, _ := os.ReadDir(folder) // what cannot be listed or removed stays
	for _, entry := range entries {
		if partial := filepath.Join(folder, entry.Name()); partialName.MatchString(entry.Name()) && isAbandoned(partial) {
			_ = os.Remove(partial)
		}
	}
}

// ScratchFolder makes a temporary folder that only its owner can read, and removes those that killed processes have left.
func ScratchFolder() (path string, remove func(), err error) {
	entries, _ := os.ReadDir(os.TempDir()) // what cannot be listed or removed stays
	for _, entry := range entries {
		if !entry.IsDir() || !folderName.MatchString(entry.Name()) {
			continue
		}
		if folder := filepath.Join(os.TempDir(), entry.Name()); isAbandoned(filepath.Join(folder, folderLock)) {
			removeFolder(folder)
		}
	}
	if path, err = os.MkdirTemp("", "kartotek-tmp-"); err != nil {
		return "", nil, ScratchError(err)
	}
	lock, err := createLocked(filepath.Join(path, folderLock), 0o600)
	if err != nil {
		return "", nil, ScratchError(errors.Join(err, os.Remove(path)))
	}
	remove = func() {
		lock.Close()
		removeFolder(path)
	}
	if _, err := fmt.Fprintln(lock, os.Getpid()); err != nil {
		remove()
		return "", nil, ScratchError(err)
	}
	return path, remove, nil
}

// removeFolder leaves the lock for last, so that a kill meanwhile leaves a folder that is still swept.
func removeFolder(path string) {
	root, err := os.OpenRoot(path)
	if err != nil {
		return
	}
	entries, _ := fs.ReadDir(root.FS(), ".")
	for _, entry := range entries {
		if entry.Name() != folderLock {
			_ = root.RemoveAll(entry.Name())
		}
	}
	_ = root.Close()
	_ = os.RemoveAll(path)
}
