package config

import (
	"reflect"
	"strings"
	"testing"
)

var rebound = map[string][]string{"edit.save": {"ctrl+s", "f12"}, "edit.undo": {`"`}, "quit": {}}

var keyLayouts = map[string]string{
	"quoted":  "theme = 'Dark'\n[keys]\n\"edit.save\" = [\n  'ctrl+s', # usual\n  'f12',\n]\n\"edit.undo\" = '\"'\nquit = []\n",
	"dotted":  "theme = 'dark'\n[keys]\nedit.save = ['ctrl+s', 'f12']\nedit.undo = ['\"']\nquit = []\n",
	"nested":  "theme = 'dark'\n[keys]\nquit = []\n[keys.edit]\nsave = ['ctrl+s', 'f12']\nundo = '\"'\n",
	"inline":  "theme = 'dark'\nkeys = { quit = [], edit = { save = ['ctrl+s', 'f12'], undo = '\"' } }\n",
	"topmost": "theme = 'dark'\nkeys.quit = []\nkeys.edit.undo = '\"'\nkeys.edit.save = [\n'ctrl+s',\n'f12']\n",
}

func checkThemeAndKeys(t *testing.T, dirs Dirs) {
	t.Helper()
	config, err := Load(dirs)
	must(t, err)
	if config.Theme() != "dark" || !reflect.DeepEqual(config.Keys(), rebound) {
		t.Errorf("theme %q and keys %q", config.Theme(), config.Keys())
	}
}

func TestThemeAndKeysAreReadAndKeptAsWritten(t *testing.T) {
	for name, source := range keyLayouts {
		t.Run(name, func(t *testing.T) {
			dirs := holding(t, crlf(source))
			checkThemeAndKeys(t, dirs)
			must(t, Update(dirs, adding("new")))
			checkThemeAndKeys(t, dirs)
			must(t, Update(dirs, func(c *Config) error { return c.Remove("new") }))
			if got := strings.Replace(content(t, dirs.ConfigFile()), "version = 1\r\n", "", 1); got != crlf(source) {
				t.Errorf("the file became %q", got)
			}
		})
	}
}

func TestThemeAndKeysSurviveAFileWrittenAfresh(t *testing.T) {
	source := "profiles = { a = { kind = 'local' } }\n" + keyLayouts["nested"]
	dirs := holding(t, source)
	must(t, Update(dirs, adding("b")))
	if content(t, dirs.ConfigFile()+".bak") != source {
		t.Error("the old file was not kept")
	}
	checkThemeAndKeys(t, dirs)
}
