//go:build unix

package main

import (
	"path/filepath"
	"strings"
	"testing"

	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
)

const (
	veiledSchema = `{"type":"object","properties":{"name":{"type":"string"},"note":{"type":"string"},"tags":{"type":"array","items":{"type":"string"}},
		"parts":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"year":{"type":"string"}}}}}}`
	veiledContent = `{"name":"A","parts":[{"name":"Box","hidden":"shelf 1"},{"name":"Bag","hidden":"shelf 2"}],"hidden":"price"}`
)

// veiled is a record of which a hook hides some, and a user who may change it.
type veiled struct {
	*machine
	server *cordratest.Server
	id     string
}

func newVeiled(t *testing.T, mayReadHook bool) veiled {
	m, server := newMachine(t), cordratest.Start(t)
	typeName, user := server.AddVeiledType("Veiled", veiledSchema), server.AddUser("user-password")
	if !mayReadHook {
		server.HideScripts(typeName)
	}
	m.run(exitDone, "profile", "add", "archive", server.URL, "--user", user)
	m = m.with("KARTOTEK_SECRET=user-password")
	id, _ := m.run(exitDone, "create", typeName, writeFile(t, filepath.Join(t.TempDir(), "new.json"), veiledContent))
	return veiled{m, server, id}
}

func (v veiled) wantStored(want string) {
	v.t.Helper()
	if got := v.server.Unveiled(v.id); !record.Equal(record.MustParse(got), record.MustParse(want)) {
		v.t.Errorf("the server has %s\nwant           %s", got, want)
	}
}

func TestWhatAHookHidesSurvivesASaveAndItsUndo(t *testing.T) {
	for name, mayReadHook := range map[string]bool{"a hook that can be read": true, "one that cannot": false} {
		t.Run(name, func(t *testing.T) {
			v := newVeiled(t, mayReadHook)
			printed, said := v.run(exitDone, "set", v.id, "name=B", "note=new", "parts/1/year=1879", "--add", "tags=x")
			v.wantStored(`{"name":"B","note":"new","tags":["x"],"parts":[{"name":"Box","hidden":"shelf 1"},{"name":"Bag","year":"1879","hidden":"shelf 2"}],"hidden":"price"}`)
			if all := printed + said; strings.Contains(all, "seen") || strings.Contains(all, "price") {
				t.Errorf("it says %q", all)
			}
			v.run(exitDone, "undo")
			v.wantStored(veiledContent)

			file, _ := v.run(exitDone, "get", v.id)
			v.run(exitDone, "update", v.id, writeFile(t, filepath.Join(t.TempDir(), "f"), strings.Replace(file, `"A"`, `"C"`, 1)))
			v.run(exitDone, "fix", v.id, "--unset", "parts/0", "--apply")
			v.wantStored(`{"name":"C","parts":[{"name":"Bag","hidden":"shelf 2"}],"hidden":"price"}`)
		})
	}
}

func TestAWriteThatWouldEraseWhatAHookHidesAsksFirst(t *testing.T) {
	v := newVeiled(t, true)
	scan := writeFile(t, filepath.Join(t.TempDir(), "scan.txt"), "scan")
	adding := []string{"set", v.id, "--add", `parts={"name":"Tin"}`}
	for _, command := range [][]string{adding, {"files", "put", v.id, scan}, {"cordra", "metadata", "put", v.id, writeFile(t, scan+".json", `{"k":"v"}`)}} {
		_, said := v.run(exitUsage, command...)
		wantIn(t, said, "would erase them", "--yes")
	}
	v.wantStored(veiledContent)
	v.wantListed("outbox", "id")
	v.run(exitDone, append(adding, "--yes")...)
	v.wantStored(`{"name":"A","parts":[{"name":"Box"},{"name":"Bag"},{"name":"Tin"}],"hidden":"price"}`)
	_, said := v.run(exitDone, "delete", v.id, "--yes")
	wantIn(t, said, "not any values that the server hides")
}

func TestARecordWhoseHookAddsATimeIsEditedInTheWorkbenchAndItsCreateUndone(t *testing.T) {
	v := newVeiled(t, true)
	ends(t, v.open("edit", v.id).Sees("Box").Type("!").Press("ctrl+s").Sees("Save 1 change").Press("enter"), exitDone)
	v.wantStored(strings.Replace(veiledContent, `"A"`, `"A!"`, 1))

	other, _ := v.run(exitDone, "create", v.server.TypeName("Veiled"), writeFile(t, filepath.Join(t.TempDir(), "f"), veiledContent))
	v.run(exitDone, "undo")
	v.run(exitNotFound, "get", other)
}

func TestAUserWhoMayReadNoHookIsNotAskedWhereNothingIsHidden(t *testing.T) {
	m, server := newMachine(t), cordratest.Start(t)
	typeName := server.AddType("Plain", veiledSchema)
	server.HideScripts(typeName)
	m.run(exitDone, "profile", "add", "archive", server.URL, "--user", server.AddUser("user-password"))
	m = m.with("KARTOTEK_SECRET=user-password")
	id, _ := m.run(exitDone, "create", typeName, writeFile(t, filepath.Join(t.TempDir(), "f"), `{"name":"A","parts":[{"name":"Box"}]}`))
	m.run(exitDone, "set", id, "name=B", "--add", `parts={"name":"Tin"}`)
	m.wantValue(id, "parts/1/name", "Tin")
}

func TestUndoSetsNoEmptySecret(t *testing.T) {
	m := newMachine(t)
	server := cordratest.StartStandIn(t, cordratest.Releases()["2.0"])
	safe := server.AddType("Safe", `{"properties":{"name":{"type":"string"},"code":{"type":"string","cordra":{"secureProperty":true}}}}`)
	id := server.Create(safe, "", `{"name":"A","code":"1234"}`)
	m = m.signedInTo(server.URL)
	wantNoSecret := func() {
		t.Helper()
		if secret, isSet := server.StandIn.Secret(id, "/code"); isSet {
			t.Errorf("the secret is %q", secret)
		}
	}
	m.run(exitDone, "set", id, "code=5678")
	m.fails(exitNotAllowed, "nothing but a password or secret", "undo")

	m.run(exitDone, "set", id, "name=B", "--unset", "code")
	_, said := m.run(exitDone, "undo")
	wantIn(t, said, "cannot put back the password or secret")
	m.wantValue(id, "name", "A")
	wantNoSecret()

	m.run(exitDone, "set", id, "code=1234")
	_, said = m.run(exitDone, "delete", id, "--yes")
	wantIn(t, said, "not its passwords and secrets")
	m.run(exitDone, "undo")
	m.wantValue(id, "name", "A")
	wantNoSecret()
}
