package config

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func setHome(t *testing.T, home string) {
	for _, name := range []string{"KARTOTEK_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME"} {
		t.Setenv(name, "")
	}
	for _, name := range []string{"HOME", "USERPROFILE", "APPDATA", "LOCALAPPDATA"} {
		t.Setenv(name, home)
	}
}

func TestKartotekHomeHoldsEverythingAndIsNotCreated(t *testing.T) {
	home := t.TempDir()
	setHome(t, home)
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	t.Setenv("KARTOTEK_HOME", "~/cards")
	root := filepath.Join(home, "cards")
	dirs, err := FindDirs()
	if want := (Dirs{root, filepath.Join(root, "data"), filepath.Join(root, "state"), filepath.Join(root, "cache")}); err != nil || dirs != want {
		t.Errorf("got %v, %v", dirs, err)
	}
	if config, err := Load(dirs); err != nil || config.DefaultName() != Sample {
		t.Errorf("without a file: %v, %v", config, err)
	}
	if made, _ := os.ReadDir(home); len(made) > 0 {
		t.Errorf("made %v", made)
	}
}

func TestXDGCountsOnlyWhenAbsolute(t *testing.T) {
	home, data := t.TempDir(), t.TempDir()
	setHome(t, home)
	t.Setenv("XDG_DATA_HOME", data)
	t.Setenv("XDG_CONFIG_HOME", "relative")
	dirs, err := FindDirs()
	if err != nil || dirs.Catalogue("mine") != filepath.Join(data, "kartotek", "catalogues", "mine.db") || dirs.Config != systemDirs(runtime.GOOS, home).Config {
		t.Errorf("got %v, %v", dirs, err)
	}
}

func TestSystemFolders(t *testing.T) {
	t.Setenv("APPDATA", "roaming")
	t.Setenv("LOCALAPPDATA", "local")
	for system, want := range map[string][2]string{
		"linux":   {"home/.config/kartotek/config.toml", "home/.local/share/kartotek"},
		"windows": {"roaming/kartotek/config.toml", "local/kartotek/data"},
	} {
		dirs := systemDirs(system, "home")
		if got := [2]string{filepath.ToSlash(dirs.ConfigFile()), filepath.ToSlash(dirs.Data)}; got != want {
			t.Errorf("%s: %v", system, got)
		}
	}
}

func TestNoHomeNamesTheWayOut(t *testing.T) {
	setHome(t, "")
	_, err := FindDirs()
	refused(t, err, "set KARTOTEK_HOME")
}
