package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"kartotek/internal/text"
)

// Dirs are the folders that kartotek keeps its files in. They need not exist yet.
type Dirs struct{ Config, Data, State, Cache string }

// FindDirs puts every folder under KARTOTEK_HOME if that is set, and else where
// XDG or the system wants it. It creates nothing.
func FindDirs() (Dirs, error) {
	if root := os.Getenv("KARTOTEK_HOME"); root != "" {
		root, err := absolute(root, "")
		if err != nil {
			return Dirs{}, fmt.Errorf("KARTOTEK_HOME %w", err)
		}
		return Dirs{Config: root, Data: filepath.Join(root, "data"), State: filepath.Join(root, "state"), Cache: filepath.Join(root, "cache")}, nil
	}
	home, _ := os.UserHomeDir() // without one, XDG may still name every folder
	dirs := systemDirs(runtime.GOOS, home)
	for variable, dir := range map[string]*string{
		"XDG_CONFIG_HOME": &dirs.Config, "XDG_DATA_HOME": &dirs.Data, "XDG_STATE_HOME": &dirs.State, "XDG_CACHE_HOME": &dirs.Cache,
	} {
		if base := os.Getenv(variable); filepath.IsAbs(base) {
			*dir = filepath.Join(base, "kartotek")
		}
		if !filepath.IsAbs(*dir) {
			return Dirs{}, errors.New("your home folder is not known; set KARTOTEK_HOME to a folder for kartotek's files")
		}
	}
	return dirs, nil
}

// systemDirs treats macOS like Linux, as most terminal programs do.
func systemDirs(system, home string) Dirs {
	under := func(base string, rest ...string) string {
		return filepath.Join(base, "kartotek", filepath.Join(rest...))
	}
	if system == "windows" {
		local := os.Getenv("LOCALAPPDATA")
		return Dirs{Config: under(os.Getenv("APPDATA")), Data: under(local, "data"), State: under(local, "state"), Cache: under(local, "cache")}
	}
	return Dirs{
		Config: under(filepath.Join(home, ".config")),
		Data:   under(filepath.Join(home, ".local", "share")),
		State:  under(filepath.Join(home, ".local", "state")),
		Cache:  under(filepath.Join(home, ".cache")),
	}
}

// ConfigFile is the file that holds the profiles.
func (d Dirs) ConfigFile() string { return filepath.Join(d.Config, "config.toml") }

// Catalogue is the database of a local profile.
func (d Dirs) Catalogue(profile string) string {
	return filepath.Join(d.Data, "catalogues", profile+".db")
}

// Copy is the database of a server profile's offline copy.
func (d Dirs) Copy(profile string) string {
	return filepath.Join(d.Data, "copies", profile+".db")
}

// absolute expands a leading ~ and resolves the path against base, which is the
// working folder when empty. Its error continues a sentence about the path.
func absolute(path, base string) (string, error) {
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		home, err := os.UserHomeDir()
		if err != nil {
			return "", errors.New("starts with ~, but your home folder is not known; give the whole path")
		}
		path = filepath.Join(home, rest)
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(base, path)
	}
	whole, err := filepath.Abs(path)
	if err != nil {
		return "", fmt.Errorf("is %s, but the working folder is gone; give the whole path", quote(path))
	}
	return whole, nil
}

// quote prepares something that the user wrote for a message.
func quote(s string) string { return `"` + text.Visible(text.Shorten(s, 60)) + `"` }

// Definitions is the file in which a profile's definitions are cached.
func (d Dirs) Definitions(profile string) string {
	return filepath.Join(d.Cache, profile+".definitions")
}
