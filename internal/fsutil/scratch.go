package fsutil

import (
	"fmt"
	"io"
	"os"
)

// Scratch makes a temporary file that only its owner can read. Where the system allows it, not even a kill leaves it behind.
func Scratch() (file *os.File, remove func(), err error) {
	if file, err = os.CreateTemp("", "kartotek-*"); err != nil {
		return nil, nil, ScratchError(err)
	}
	isGone := os.Remove(file.Name()) == nil
	return file, func() {
		_ = file.Close()
		if !isGone {
			_ = os.Remove(file.Name()) // the system clears the folder in time
		}
	}, nil
}

// ScratchError words a failure to write a Scratch file. It gives nil for nil.
func ScratchError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write a temporary file in %s: %w; make room there, or name another folder in TMPDIR", os.TempDir(), Cause(err))
}

// Rereadable gives an ordinary file as it is, and copies a pipe to a Scratch file.
func Rereadable(input *os.File) (file *os.File, release func(), err error) {
	if info, err := input.Stat(); err == nil && info.Mode().IsRegular() {
		return input, func() {}, nil
	} else if err == nil && info.IsDir() {
		return nil, nil, fmt.Errorf("%s is a folder; name a file in it", input.Name())
	}
	if file, release, err = Scratch(); err != nil {
		return nil, nil, err
	}
	if _, err := io.Copy(file, input); err != nil {
		release()
		return nil, nil, ScratchError(err)
	}
	return file, release, nil
}
