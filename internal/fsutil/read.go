// Package fsutil reads files as people really save them, and writes them whole or not at all.
package fsutil

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"kartotek/internal/charset"
	"kartotek/internal/record"
)

// ReadJSON reads one JSON document from a file.
func ReadJSON(path string) (*record.Node, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return DecodeJSON(file, path)
}

// Open opens a file for reading, and says in plain words why it cannot.
func Open(path string) (*os.File, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no file %s; check the name and the folder", path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, Cause(err))
	}
	return file, nil
}

// DecodeJSON reads one JSON document. The name is for messages.
func DecodeJSON(input io.Reader, name string) (*record.Node, error) {
	source, err := ReadText(input, name)
	if err != nil {
		return nil, err
	}
	root, err := record.Parse(source)
	if err != nil {
		return nil, fmt.Errorf("%s is not valid JSON: %w", name, err)
	}
	return root, nil
}

// ReadText reads up to record.MaxBytes. UTF-16, which Notepad and PowerShell write, becomes UTF-8.
func ReadText(input io.Reader, name string) (string, error) {
	data, err := io.ReadAll(io.LimitReader(input, record.MaxBytes+1))
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", name, Cause(err))
	}
	if len(data) > record.MaxBytes {
		return "", fmt.Errorf("%s is larger than the limit of %d MB; split it", name, record.MaxBytes>>20)
	}
	return charset.Decode(string(data)), nil
}

// Cause strips the operation and the path from a file error, for a message that names them itself.
func Cause(err error) error {
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		return pathError.Err
	}
	return err
}

// ExpandHome reads a leading ~/ as a shell would, for a path that no shell has seen.
func ExpandHome(path string) string {
	if rest, found := strings.CutPrefix(path, "~/"); found {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}
