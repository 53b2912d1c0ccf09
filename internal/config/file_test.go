package config

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/errtext"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

const handWritten = `# Servers at work
version = 1
default = 'archive'  # most days

[profiles.old]
kind = "local"
# nearly empty
read_only = false

# The main one
[ profiles."archive" ]
  kind    = "cordra"
  url     = "https://example.org/cordra"  # behind the VPN
  ca_file = "certificates/ca.pem"
  secret_command = """
pass show archive"""
  timeout = 45
# The end`

func holding(t *testing.T, source string) Dirs {
	t.Helper()
	dirs := Dirs{Config: t.TempDir()}
	must(t, os.WriteFile(dirs.ConfigFile(), []byte(source), 0o600))
	return dirs
}

func content(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func adding(name string) func(*Config) error {
	return func(c *Config) error { return c.Add(server(name)) }
}

func crlf(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") }

func TestFilesAreReadAsEditorsSaveThem(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf(handWritten))
	for name, source := range map[string]string{
		"plain": handWritten, "BOM and CRLF": byteOrderMark + crlf(handWritten), "UTF-16": wide,
		"no version": strings.Replace(handWritten, "version = 1\n", "", 1),
	} {
		dirs := holding(t, source)
		config, err := Load(dirs)
		must(t, err)
		want := server("archive")
		want.CAFile, want.SecretCommand, want.Timeout = filepath.Join(dirs.Config, "certificates", "ca.pem"), "pass show archive", 45*time.Second
		if got, _ := config.Find(""); got != want {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

var badFiles = []struct{ source, want string }{
	{"colour = 3\nversion = 2\n[[[", "line 2: the configuration has version 2"},
	{`version = "1"`, "line 1: this is not a version"},
	{"\n[profiles.a\n", "line 2: this is not valid TOML"},
	{"[profiles.a]\r\n\r\npassword = " + secret, "line 3: this is not valid TOML"},
	{"\x00\x00\x00\x00", "line 1: this is not valid TOML"},
	{"[profiles.a]\nuser = \"\xf6\"", "line 2: this is not UTF-8"},
	{"[profiles.a]\nca_file = \"C:\\Users\\ca.pem\"", "starts an escape; put text that has a \\"},
	{"[profiles.a]\nuser =\u00a0'a'", "line 2: this is not valid TOML, since it has a no-break space"},
	{"[profiles.a]\nuser = 'a'\nuser = 'b'", "line 3: this is given a second time"},
	{"[profiles.a]\n[profiles.b]\n[profiles.a]", "line 3: this is given a second time"},
	{"[profiles.a]\npassword = '" + secret + "'", "line 2: secrets are never kept"},
	{"[profiles.a]\nurl = 'https://a:" + secret + "@example.org'", "line 2: url must not hold"},
	{"[profiles.a]\nulr = 'x'", `line 2: there is no setting "ulr"; the nearest is url`},
	{"[profile.a]", "the nearest is profiles"},
	{"url = 'x'", "line 1: url belongs to a profile"},
	{"[profiles.a]\ndefault = 'a'", "line 2: default does not belong to a profile"},
	{"default = 1", "line 1: default must be text"},
	{"[[profiles]]", "line 1: this is not a profile"},
	{"[profiles.a]\nread_only = 'true'", "line 2: read_only must be true or false"},
	{"[profiles.a]\nuser = ['a']", "line 2: user must be text"},
	{"[profiles.a]\nuser.name = 'a'", "line 2: user must be text"},
	{"[profiles.a]\ntimeout = true", "line 2: timeout must be a time"},
	{"[profiles.a]\nkind = 'marc'", `line 2: "marc" is not a kind`},
	{"\n[profiles.a]\nuser = 'a'", "line 2: the profile a has no kind"},
	{"[profiles.a]\nkind = 'cordra'", "line 1: the profile a has no url"},
	{"[profiles.'../a']\nkind = 'local'", `line 1: "../a" cannot be a profile's name`},
	{"[profiles.a]\nkind = 'local'\n[profiles.A]\nkind = 'local'", "line 1: the name a differs"},
	{"\ntheme = 'solar'", `line 2: there is no theme "solar"`},
	{"theme = true", "line 1: theme must be text"},
	{"[theme]", "line 1: theme must be text"},
	{"them = 'dark'", "the nearest is theme"},
	{"[profiles.a]\ntheme = 'dark'", "line 2: theme does not belong to a profile"},
	{"[profiles.a.keys]", "line 1: keys do not belong to a profile"},
	{"[keys]\ntheme = 'dark'", "line 2: theme is not an action"},
	{"keys = 'vi'", "line 1: this does not name an action"},
	{"[[keys]]", "line 1: this does not name an action"},
	{"[keys]\nquit = 1", `line 2: "quit" needs a key or a list of keys`},
	{"[keys]\nquit = ['q', ['x']]", `line 2: "quit" needs a key or a list of keys`},
	{"[keys.edit]\nsave = { key = 'f2' }", `line 2: "edit.save" needs a key or a list of keys`},
	{"[keys]\nquit = ''", `line 2: "quit" has an empty key`},
	{"[keys]\nedit.save = 'a'\n'edit.save' = 'b'", "line 3: this is given a second time"},
	{strings.Repeat("#\n", maxFileBytes), "larger than the limit"},
}

func TestOnlySomeKindsTakeAQueryInTheirAddress(t *testing.T) {
	dirs := holding(t, "[profiles.a]\nkind = 'oai'\nurl = 'https://example.org/?a=b'")
	_, err := Load(dirs, KindRule{Name: "oai", TakesQuery: true})
	must(t, err)
	_, err = Load(dirs, KindRule{Name: "oai"})
	refused(t, err, "line 1: url must be the server's own address")
}

func TestABadFileIsExplainedAndNeverOverwritten(t *testing.T) {
	for _, c := range badFiles {
		dirs := holding(t, c.source)
		_, err := Load(dirs, someKinds...)
		refused(t, err, c.want)
		refused(t, Update(dirs, adding("new")), dirs.ConfigFile())
		if content(t, dirs.ConfigFile()) != c.source {
			t.Errorf("overwrote the file for %q", c.want)
		}
	}
	dirs := Dirs{Config: t.TempDir()}
	must(t, os.Mkdir(dirs.ConfigFile(), 0o700))
	refused(t, Update(dirs, adding("new")), "cannot read")
}

func TestAMissingDefaultCanBeRepaired(t *testing.T) {
	dirs := holding(t, `default = "gone"`)
	config, err := Load(dirs)
	must(t, err)
	_, err = config.Find("")
	refused(t, err, "kartotek profile use")
	must(t, Update(dirs, func(c *Config) error { return c.Use(Sample) }))
	if got := content(t, dirs.ConfigFile()); got != "default = \"sample\"\nversion = 1\n" {
		t.Errorf("got %q", got)
	}
}

func TestOnlyASuccessfulChangeMakesAFile(t *testing.T) {
	dirs := Dirs{Config: filepath.Join(t.TempDir(), "new")}
	must(t, Update(dirs, func(*Config) error { return nil }))
	refused(t, Update(dirs, func(c *Config) error { return errors.Join(c.Add(server("a")), c.Use("b")) }), "no profile")
	if _, err := os.Stat(dirs.ConfigFile()); err == nil {
		t.Fatal("a file was made")
	}
	must(t, Update(dirs, adding("archive")))
	const want = "version = 1\ndefault = \"archive\"\n\n[profiles.archive]\nkind = \"cordra\"\nurl = \"https://example.org/cordra\"\n"
	if got := content(t, dirs.ConfigFile()); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestCommentsAndLayoutSurviveChanges(t *testing.T) {
	const want = `# Servers at work
version = 1
default = "öst"  # most days

# The main one
[ profiles."archive" ]
  kind    = "cordra"
  url     = "https://example.org/new"  # behind the VPN
  ca_file = "certificates/ca.pem"
  timeout = 45
  read_only = true
# The end

[profiles."öst"]
kind = "local"
`
	for _, save := range []func(string) string{strings.Clone, func(s string) string { return byteOrderMark + crlf(s) }} {
		dirs := holding(t, save(handWritten))
		must(t, Update(dirs, func(c *Config) error {
			archive, err := c.Find("archive")
			archive.URL, archive.SecretCommand, archive.ReadOnly = "https://example.org/new", "", true
			return errors.Join(err, c.Replace(archive), c.Remove("old"), c.Add(Profile{Name: "öst", Kind: Local}), c.Use("öst"))
		}))
		if got := content(t, dirs.ConfigFile()); got != save(want) {
			t.Errorf("got:\n%s", got)
		}
	}
}

func TestALayoutThatCannotBeKeptIsBackedUp(t *testing.T) {
	const source = "# terse\nprofiles = { a = { kind = 'local', user = 'anna' } }\n"
	dirs := holding(t, source)
	must(t, Update(dirs, adding("b")))
	config, err := Load(dirs)
	must(t, err)
	if all := config.Profiles(); len(all) != 3 || all[0].User != "anna" || content(t, dirs.ConfigFile()+".bak") != source {
		t.Errorf("got %+v", all)
	}
}

func TestAnyChangeIsMadeInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "config.toml")
	rapid.Check(t, func(t *rapid.T) {
		source := rapid.SampledFrom([]string{"", handWritten, crlf(handWritten), "# empty", "[profiles.sample]"}).Draw(t, "source")
		for range 6 {
			before, _ := decode(source, path)
			after := before
			profile := server(rapid.SampledFrom([]string{"archive", "old", "v1.2", "öst"}).Draw(t, "name"))
			profile.SecretCommand, profile.ReadOnly = rapid.String().Draw(t, "command"), rapid.Bool().Draw(t, "read only")
			// A change that is refused leaves the configuration as it was, which must be written too.
			_ = []func() error{
				func() error { return after.Add(profile) },
				func() error { return after.Replace(profile) },
				func() error { return after.Use(profile.Name) },
				func() error { return after.Remove(profile.Name) },
			}[rapid.IntRange(0, 3).Draw(t, "change")]()
			source = rewrite(source, before, after)
			if got, err := decode(source, path); err != nil || !got.equal(after) {
				t.Fatalf("%v: read %+v, want %+v from:\n%s", err, got, after, source)
			}
		}
	})
}

func TestProcessesDoNotLoseEachOthersChanges(t *testing.T) {
	const processes, each = 4, 8
	if dir := os.Getenv("CONFIG_TEST_DIR"); dir != "" {
		for i := range each {
			must(t, Update(Dirs{Config: dir}, adding(fmt.Sprintf("p%d-%d", os.Getpid(), i))))
		}
		return
	}
	dirs, results := Dirs{Config: t.TempDir()}, make(chan error)
	for range processes {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "CONFIG_TEST_DIR="+dirs.Config)
		go func() { results <- child.Run() }()
	}
	var failures error
	for range processes {
		failures = errors.Join(failures, <-results)
	}
	config, err := Load(dirs)
	if must(t, errors.Join(failures, err)); len(config.stored) != processes*each {
		t.Errorf("%d profiles of %d are left", len(config.stored), processes*each)
	}
}

func TestALockThatIsNotReleasedIsReported(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	held, err := lock(path, lockTimeout)
	must(t, err)
	defer held.Close()
	_, err = lock(path, 20*time.Millisecond)
	refused(t, err, "another kartotek")
}

func FuzzDecode(f *testing.F) {
	f.Add(handWritten)
	for _, source := range keyLayouts {
		f.Add(source)
	}
	f.Add("profiles = { a = { kind = 'local' } }\nprofiles.b.kind = 'local'")
	for _, c := range badFiles {
		f.Add(c.source[:min(len(c.source), 200)])
	}
	path := filepath.Join(f.TempDir(), "config.toml")
	f.Fuzz(func(t *testing.T, source string) {
		before, err := decode(source, path)
		if err != nil {
			if !strings.HasPrefix(errtext.Of(err), path) || strings.ContainsAny(errtext.Of(err), "\n\x1b") {
				t.Fatalf("unfit message %q", err)
			}
			return
		}
		if got, err := decode(rewrite("", Config{}, before), path); err != nil || !got.equal(before) {
			t.Fatalf("%v: %+v became %+v", err, before, got)
		}
		// Editing in place may fail to give the wanted result, but must not panic.
		rewrite(source, before, Config{defaultName: "a", stored: []Profile{server("a")}})
	})
}
