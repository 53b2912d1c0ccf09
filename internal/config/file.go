package config

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"kartotek/internal/fsutil"
)

const (
	formatVersion = 1
	maxFileBytes  = 256 << 10
	byteOrderMark = "\uFEFF"
)

// Load reads the configuration. Without a file it is empty, and no file is made.
func Load(dirs Dirs, kinds ...KindRule) (Config, error) {
	return LoadAs(dirs, dirs.ConfigFile(), kinds...)
}

// LoadAs is Load with a name that errors use for the file, for a copy whose path would mean nothing to the user.
func LoadAs(dirs Dirs, name string, kinds ...KindRule) (Config, error) {
	source, err := read(dirs.ConfigFile(), name)
	if err != nil {
		return Config{}, err
	}
	return decodeAs(source, dirs.ConfigFile(), name, kinds...)
}

// Update reads the configuration afresh, lets change alter it and writes it
// back, while other processes wait their turn. After any error the file is as it was.
func Update(dirs Dirs, change func(*Config) error, kinds ...KindRule) error {
	path := dirs.ConfigFile()
	held, err := lock(path+".lock", lockTimeout)
	if err != nil {
		return err
	}
	defer held.Close()

	source, err := read(path, path)
	if err != nil {
		return err
	}
	before, err := decode(source, path, kinds...)
	if err != nil {
		return err
	}
	after := before
	if err := change(&after); err != nil || after.equal(before) {
		return err
	}
	edited := rewrite(source, before, after)
	if again, err := decode(edited, path); err == nil && again.equal(after) {
		return fsutil.Replace(path, []byte(edited))
	}
	// Inline tables and dotted keys cannot always be edited line by line.
	edited = rewrite("", Config{}, after)
	if _, err := decode(edited, path); err != nil {
		return fmt.Errorf("nothing was changed, because the result could not be read back: %w", err)
	}
	if err := fsutil.Replace(path+".bak", []byte(source)); err != nil {
		return err
	}
	return fsutil.Replace(path, []byte(edited))
}

func read(path, name string) (string, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w; check it, or set KARTOTEK_HOME to another folder", name, fsutil.Cause(err))
	}
	defer file.Close()
	// Room for UTF-16, so that whatever is cut short here is still too large for decode.
	return fsutil.ReadText(io.LimitReader(file, 2*maxFileBytes+4), name)
}

// splitMark parts a byte order mark from the text that follows it.
func splitMark(source string) (mark, rest string) {
	rest = strings.TrimPrefix(source, byteOrderMark)
	return source[:len(source)-len(rest)], rest
}
