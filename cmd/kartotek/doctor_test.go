//go:build unix

package main

import (
	"bytes"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/internal/app/doctor"
	"kartotek/internal/sqlite"
	"kartotek/internal/testing/alveotest"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/oaitest"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/standin/alveo"
	"kartotek/internal/testing/standin/cordra"
	"kartotek/internal/testing/terminal"
)

func (m *machine) checksums() map[string][sha256.Size]byte {
	sums := map[string][sha256.Size]byte{}
	_ = filepath.WalkDir(m.home, func(path string, _ fs.DirEntry, _ error) error {
		content, _ := os.ReadFile(path) // a folder counts by its name
		sums[path] = sha256.Sum256(content)
		return nil
	})
	return sums
}

// diagnosed wants each text in a finding, as "status profile check: message; advice", and no file changed.
func (m *machine) diagnosed(wantCode int, wants ...string) {
	m.t.Helper()
	before, all := m.checksums(), ""
	stdout, _ := m.run(wantCode, "doctor", "--json")
	for line := range strings.Lines(stdout) {
		var f doctor.Finding
		if err := json.Unmarshal([]byte(line), &f); err != nil {
			m.t.Fatal(err)
		}
		all += strings.Join(strings.Fields(string(f.Status)+" "+f.Profile+" "+f.Check), " ") + ": " + f.Message + "; " + f.Advice + "\n"
	}
	for _, want := range wants {
		if !strings.Contains(all, want) {
			m.t.Errorf("no finding has %q:\n%s", want, all)
		}
	}
	if !maps.Equal(before, m.checksums()) {
		m.t.Errorf("the files have changed:\n%s", all)
	}
}

func (m *machine) write(name string, content []byte) {
	m.t.Helper()
	if err := os.WriteFile(filepath.Join(m.home, name), content, 0o600); err != nil {
		m.t.Fatal(err)
	}
}

func TestDoctorOnANewMachineOnlyWarns(t *testing.T) {
	m := newMachine(t)
	m.diagnosed(exitDone, "warning terminal: there is none", "warning keyring: there is none", "warning locale", "ok room", "ok store: not used", "ok sample catalogue")
	m.fails(exitUsage, "no profile", "doctor", "-p", "nowhere")
	m.with("KARTOTEK_PROFILE=nowhere").diagnosed(exitFailed, "failure configuration: there is no profile")
	m.write("a file", nil)
	m.with("KARTOTEK_HOME="+filepath.Join(m.home, "a file")).diagnosed(exitFailed, "failure room: cannot write in")
}

func TestDoctorInATerminal(t *testing.T) {
	m := newMachine(t).with("LANG=sv_SE.UTF-8")
	ends(t, m.open("doctor").Sees("ok       terminal       80x24, xterm-256color", "256", "sv_SE.UTF-8", "0 failures and 1 warning"), exitDone)
	if err := os.WriteFile(filepath.Join(m.home, "tmux"), []byte("#!/bin/sh\necho 500\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	options := terminal.Options{Width: 70, Env: m.with("TMUX=none", "PATH="+m.home, "LC_ALL=sv_SE.ISO-8859-1").env}
	ends(t, terminal.Start(t, options, terminal.Build(t), "doctor").Sees("70x24 is cramped", "500 ms", "escape-time", "LC_ALL=C.UTF-8"), exitDone)
}

func TestDoctorFindsWhatIsWrongWithFiles(t *testing.T) {
	m := newMachine(t)
	ends(t, m.open("edit", "book/12").Sees("Subtitle").Type("!").Sees("draft kept").Press("ctrl+c", "ctrl+c"), exitDone)
	m.run(exitDone, "fix", "book/11", "--set", "year=1888", "--apply")
	m.diagnosed(exitDone, "warning sample drafts: 1 draft", "store.db is sound", "sample.db is sound: format 4")
	alter := func(statement string) {
		if err := sqlite.Use(t.Context(), filepath.Join(m.home, "state", "store.db"), func(tx *sql.Tx) error {
			_, err := tx.Exec(statement)
			return err
		}); err != nil {
			t.Fatal(err)
		}
	}
	alter(`UPDATE run_item SET state = 'pending'`)
	m.diagnosed(exitDone, "warning sample runs: 1 run not finished")
	alter(`PRAGMA user_version = 1`)
	m.diagnosed(exitDone, "format 1, ", "when it is next used")
	alter(`PRAGMA user_version = 99`)
	m.diagnosed(exitFailed, "failure store", "upgrade kartotek")

	const catalogue = "data/catalogues/sample.db"
	content, _ := os.ReadFile(filepath.Join(m.home, catalogue))
	copy(content[len(content)/2:], bytes.Repeat([]byte{0xff}, 16<<10))
	m.write(catalogue, content)
	m.write("config.toml", []byte("[keys]\n\"edit.sav\" = \"f12\"\n"))
	m.diagnosed(exitFailed, "sample.db is damaged; restore a backup", "the nearest is edit.save")
	m.write(catalogue, []byte("not a database"))
	m.write("config.toml", []byte("default = \n"))
	m.diagnosed(exitFailed, "is not a kartotek catalogue", "failure configuration", "line 1")
}

func TestDoctorOnServers(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		id := s.create("Selma")
		s.run(exitDone, "pull")
		s.run(exitDone, "--offline", "set", id, s.dates+"=1940")
		s.diagnosed(exitDone, "ok archive connection", "ok archive server: Cor", "ok archive clock", "by KARTOTEK_SECRET", "ok archive copy", "warning archive outbox: 1 save not sent")
		s.with("KARTOTEK_SECRET=wrong").diagnosed(exitFailed, "failure archive sign_in")
		s.with("KARTOTEK_PROFILE=sample").diagnosed(exitDone, "warning archive sign_in: no secret")
		without := s.with("KARTOTEK_SECRET=")
		ends(t, terminal.Start(t, terminal.Options{Env: without.env, Height: 60}, terminal.Build(t), "doctor").Sees("no secret is kept"), exitDone)
		s.run(exitDone, "profile", "set", "archive", "secret_command=touch "+filepath.Join(s.home, "ran"))
		without.diagnosed(exitDone, "skipped archive sign_in")

		s.proxy.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			w.Header().Set("Date", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))
			_, _ = w.Write([]byte("<html><title>Welcome</title></html>"))
		})
		s.diagnosed(exitFailed, "behind the server", "failure archive server")
		s.cutLine()
		s.write("data/copies/archive.db", []byte("not a database"))
		s.diagnosed(exitFailed, "failure archive connection", "failure archive copy")
		before := len(s.proxy.Requests())
		s.run(exitFailed, "doctor", "--offline")
		if s.run(exitDone, "doctor", "-p", "sample"); len(s.proxy.Requests()) != before {
			t.Error("the server was asked")
		}
	})
}

func TestDoctorOnCertificatesAndTheOtherKinds(t *testing.T) {
	m := newMachine(t).onAlveo(alveotest.Start(t, alveo.Options{}))
	server := cordratest.StartStandIn(t, cordra.Options{HTTPSOnly: true})
	m.run(exitDone, "profile", "add", "secure", server.SecureURL, "--kind", "cordra")
	m.run(exitDone, "profile", "add", "provider", oaitest.Start(t, oaitest.Options{Generated: 1}).URL)
	m.run(exitDone, "profile", "add", "mistaken", server.URL, "--kind", "oai")
	m.diagnosed(exitFailed, "ok lab server: Alveo", "ok lab sign_in", "ok provider server: OAI-PMH", "failure mistaken server", "failure secure connection: the certificate")
	m.write("ca.pem", []byte(server.Certificate))
	m.run(exitDone, "profile", "set", "secure", "ca_file="+filepath.Join(m.home, "ca.pem"))
	m.run(exitDone, "profile", "remove", "mistaken", "--yes")
	m.with("KARTOTEK_SECRET=").diagnosed(exitDone, "ok secure certificate: trusted", "ok secure sign_in: as a guest", "warning lab sign_in")
}

func TestDoctorReadsAKeyringAndNeverUnlocksOne(t *testing.T) {
	m := newMachine(t).signedInTo(cordratest.Start(t).URL)
	unlocked := m.with(secretservice.Start(t)...)
	unlocked.run(exitDone, "login")
	unlocked.with("KARTOTEK_SECRET=").diagnosed(exitDone, "ok keyring", "by the keyring")
	m = m.with("KARTOTEK_SECRET=")
	m.with(secretservice.Locked(t)...).diagnosed(exitDone, "warning keyring: it is locked")
	m.with(secretservice.BusOnly(t)...).diagnosed(exitDone, "warning keyring: there is none")
	env, prompted, _ := secretservice.Unanswered(t)
	m.with(env...).diagnosed(exitDone, "warning keyring")
	select {
	case <-prompted:
		t.Error("the keyring was asked to unlock")
	default:
	}
}
