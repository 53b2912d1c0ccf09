package config

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/errtext"
	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

// secret stands in the tests' bad input wherever a password might, and no message may repeat it.
const secret = "hunter2"

func refused(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(errtext.Of(err), want) || strings.Contains(errtext.Of(err), secret) || strings.ContainsAny(errtext.Of(err), "\n\x1b") {
		t.Errorf("got %v, want one safe line with %q", err, want)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var someKinds = KindRules{{Name: Local}, {Name: "cordra"}, {Name: "alveo"}, {Name: "oai", Product: "OAI-PMH", Settings: []string{"prefix"}}}

func server(name string) Profile {
	return Profile{Name: name, Kind: "cordra", URL: "https://example.org/cordra"}
}

func TestTheFirstProfileBecomesTheDefault(t *testing.T) {
	var config Config
	must(t, config.Add(server("Theses")))
	must(t, config.Add(server("archive")))
	if found, err := config.Find(""); err != nil || found != server("Theses") {
		t.Errorf("the default is %v, %v", found, err)
	}
	_, err := config.Find("archiv")
	refused(t, err, "(archive, sample, Theses)")
	for _, err := range []error{err, config.Use("x"), config.Remove("x"), config.Replace(server("x"))} {
		if !errors.Is(err, ErrNoProfile) {
			t.Errorf("got %v", err)
		}
	}
	snapshot := config
	must(t, config.Remove("Theses"))
	if config.DefaultName() != Sample || len(config.Profiles()) != 2 || snapshot.Profiles()[2].Name != "Theses" {
		t.Errorf("after removing the default: %v, and the copy: %v", config, snapshot)
	}
}

func TestTheSampleStaysAndStaysLocal(t *testing.T) {
	var config Config
	refused(t, config.Remove(Sample), "built in")
	refused(t, config.Replace(server(Sample)), "always local")
	must(t, config.Replace(Profile{Name: Sample, Kind: Local, ReadOnly: true}))
	if all := config.Profiles(); len(all) != 1 || !all[0].ReadOnly {
		t.Errorf("got %v", all)
	}
}

func TestNamesAreSafeAsFileNames(t *testing.T) {
	var config Config
	for _, name := range []string{"förvaltning", "v2.test", "a", "1879_b-c", "console"} {
		must(t, config.Add(server(name)))
	}
	for _, name := range []string{"a", "A", "FÖRVALTNING", "sample", "Sample"} {
		if err := config.Add(server(name)); !errors.Is(err, ErrExists) {
			t.Errorf("%q: %v", name, err)
		}
	}
	for _, name := range []string{"", "..", "../a", `a\b`, "a b", ".a", "a.", "-a", "NUL", "com1.x", "a\x1b[2J", strings.Repeat("x", 51), "https://anna:" + secret + "@example.org"} {
		refused(t, config.Add(server(name)), "profile's name")
	}
}

func TestAddChecksTheWholeProfile(t *testing.T) {
	for want, profile := range map[string]Profile{
		"has no url; give":         {Name: "a", Kind: "cordra"},
		"is a local catalogue":     {Name: "a", Kind: Local, URL: "https://example.org"},
		"is a setting for OAI-PMH": {Name: "a", Kind: "alveo", Prefix: "mods"},
		"is not a kind":            {Name: "a"},
		"must not hold a user":     {Name: "a", Kind: "cordra", URL: "https://anna:" + secret + "@example.org"},
	} {
		refused(t, (&Config{kinds: someKinds}).Add(profile), want)
	}
}

func TestSetAndClear(t *testing.T) {
	home := t.TempDir()
	setHome(t, home)
	settings := map[string]string{
		"url": " https://example.org/a@b ", "user": "anna", "ca-file": "~/ca.pem", "secret_command": "pass show archive",
		"read-only": "yes", "ALLOW_HTTP": "true", "timeout": "90",
	}
	var profile Profile
	for key, value := range settings {
		must(t, profile.Set(key, value))
	}
	want := Profile{
		URL: "https://example.org/a@b", User: "anna", CAFile: filepath.Join(home, "ca.pem"), SecretCommand: "pass show archive",
		ReadOnly: true, AllowHTTP: true, Timeout: 90 * time.Second,
	}
	if profile != want {
		t.Errorf("got %+v", profile)
	}
	t.Chdir(home)
	if must(t, profile.Set("ca_file", "ca.pem")); profile != want {
		t.Errorf("a relative path became %s", profile.CAFile)
	}
	for key := range settings {
		must(t, profile.Set(key, ""))
	}
	if profile != (Profile{}) {
		t.Errorf("left %+v", profile)
	}
}

func TestSetRefusesAndChangesNothing(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"readonly", "true", "the nearest is read_only"},
		{"secret_cmd", "x", "the nearest is secret_command"},
		{"password", secret, "kartotek login"},
		{"secret", secret, "KARTOTEK_SECRET"},
		{"app-token", secret, "secret_command"},
		{"kind", "local", "cannot be changed"},
		{"url", "https://anna:" + secret + "@example.org", "user or password"},
		{"url", "https://anna:" + secret + "/%@example.org", "user or password"},
		{"url", "anna:" + secret + "@example.org", "user or password"},
		{"url", "https://example.org/?access_token=" + secret, "leave out"},
		{"url", "example.org:8443", "like https://"},
		{"url", "https://", "like https://"},
		{"user", "\xf6", "UTF-8"},
		{"read_only", "maybe", "true or false"},
		{"timeout", "-1s", "above zero"},
		{"timeout", "1e99", "such as 30s"},
	} {
		profile := server("a")
		refused(t, profile.Set(c.key, c.value), c.want)
		if profile != server("a") {
			t.Errorf("%s changed the profile to %+v", c.key, profile)
		}
	}
}
