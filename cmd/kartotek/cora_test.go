//go:build unix

package main

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/coratest/scans"
	"kartotek/internal/testing/need"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/schema/cora"
)

func writeFile(t testing.TB, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCommandsOnCora(t *testing.T) {
	t.Parallel()
	stillImage := corapools.Pool(t, "alvin-mini").Types(cora.Options{}).Of("recordStillImage")
	runScripts(t, "cora", func(t *testing.T, env *testscript.Env) {
		server := coratest.Start(t)
		env.Setenv("URL", server.Proxy().URL)
		env.Setenv("WORD", server.Word())
		for name, path := range map[string]string{
			"RIGHTS": "rights", "ORIGIN": "digitalOrigin", "FILETYPE": "fileGroup/0/type", "MEDIA": "fileGroup/0/internetMediaType",
		} {
			env.Setenv(name, stillImage.Bind(nil).Nearest(record.ParsePath("fileSection/" + path)).Field.Choices[0].Value.Text())
		}
		writeFile(t, filepath.Join(env.WorkDir, "page.html"), "<script>\nvar authentication = "+server.Authentication(coratest.Anna)+";\n</script>\n")
	})
}

func TestOnCoraTheWholeAlvinWorkflow(t *testing.T) {
	m := newMachine(t)
	server := coratest.Start(t)
	proxy, word := server.Proxy(), server.Word()
	scan := writeFile(t, filepath.Join(m.home, "scan.txt"), strings.Repeat("A scanned page. ", 10_000))
	m.run(exitDone, "profile", "add", "alvin", proxy.URL, "--user", coratest.Anna.Login)

	screen := m.open().Sees("App token").Type(coratest.Anna.Secret + "\r").Sees("alvin · " + coratest.Anna.Login)
	screen.Press("ctrl+n").Type("still\r").Sees("Main title *", "Archival institution *").Lacks("alvinData")
	screen.Type("View of " + word + "\t\t\texempel\r").Press("ctrl+s").Sees("Exempelinstitutionen").Press("enter").Sees("Saved alvin-record/")
	id := regexp.MustCompile(`alvin-record/\S+`).FindString(screen.Screen())

	proxy.ExpireTokens()
	screen.Press("f6").Type(scan+"\r").Sees("Uploaded scan.txt", "is required")
	for range 4 {
		screen.Press("enter", "down", "tab", "alt+n")
	}
	screen.Press("ctrl+s").Sees("scan.txt").Press("enter").Sees("Saved " + id)
	screen.Press("f8").Sees("scan.txt", "160 kB").Press("enter").Sees("A scanned page.").Press("enter", "ctrl+s", "ctrl+u").Type(scan + ".copy\r").Sees("Saved the file").Press("esc").Lacks("Files · ")
	if copied, _ := os.ReadFile(scan + ".copy"); len(copied) != 160_000 {
		t.Errorf("downloaded %d bytes", len(copied))
	}

	screen.Press("ctrl+e", "ctrl+g").Type("main title\r, in winter").Press("ctrl+g").Type("visibility\rpublished\r")
	proxy.ExpireTokens()
	screen.Press("ctrl+s").Sees("Save 2 changes").Press("enter").Sees("Saved "+id, "in winter").Lacks("unpublished")
	stored := func(path string) string {
		content := record.MustParse(server.Data(coratest.Anna, id))
		return regexp.MustCompile(`"name":"` + path + `","value":"(\w+)"`).FindStringSubmatch(content.Compact())[1]
	}
	if stored("visibility") != "published" {
		t.Error("it is not published")
	}
	screen.Press("ctrl+p").Type("unpublish\r").Sees("Unpublished " + id)
	screen.Press("ctrl+x").Sees("can be restored").Type("y").Sees("  in the trash")
	if stored("inTrashBin") != "true" {
		t.Error("it is not in the trash")
	}
	proxy.ExpireTokens()
	screen.Press("f9").Sees("Restored " + id).Lacks("in the trash")
	if stored("inTrashBin") != "false" || stored("visibility") != "unpublished" {
		t.Error("it was not restored as unpublished")
	}

	screen.Press("ctrl+n").Type("person\r").Sees("Person · new").Type(word).Press("shift+tab").Type("swedish\r").Press("ctrl+s", "enter").Sees("Saved alvin-person/")
	person := regexp.MustCompile(`alvin-person/\S+`).FindString(screen.Screen())
	screen.Press("ctrl+x").Sees("cannot be undone").Type("y").Sees("Deleted " + person)
	if server.Data(coratest.Anna, person) != "" {
		t.Error("the person is still there")
	}
	ends(t, screen.Press("ctrl+c"), exitDone)
}

func TestOnCoraSearchFormsLanguagesLinksAndAnotherType(t *testing.T) {
	m := newMachine(t)
	server := coratest.Start(t)
	m.run(exitDone, "profile", "add", "alvin", server.Proxy().URL, "--user", coratest.Anna.Login)
	m = m.with("KARTOTEK_SECRET=" + coratest.Anna.Secret)
	id, _ := m.run(exitDone, "create", "recordStillImage", writeFile(t, filepath.Join(m.home, "image.xml"), specExample(t, 0)))
	m.run(exitDone, "set", id, "title/mainTitle="+server.Word(), "dimensions/0/height=12")

	screen := m.open().Sees("record").Press("alt+q").Type("records\r"+server.Word()).Press("ctrl+s").Sees("Search records", "1 record")
	screen.Press("enter", "tab", "enter").Sees("alvin-location/1").Press("f7").Sees("Links · alvin-location/1", "← ").Press("esc", "esc")
	screen.Press("ctrl+p").Type("change type\rarchive\r").Sees("What would change", "- 12").Press("enter").Sees("Archive · " + id)
	screen.Press("ctrl+s", "enter").Sees("Saved "+id, "Archive · ")
	screen.Press("ctrl+p").Type("language\rsven\r").Sees("Huvudtitel")
	m.open("edit", id).Sees("Huvudtitel")
}

func TestOnCoraTheBrowserLoginIsPastedInATerminal(t *testing.T) {
	m := newMachine(t)
	server := coratest.Start(t)
	m.run(exitDone, "profile", "add", "alvin", server.URL)
	m.run(exitDone, "profile", "set", "alvin", "auth=browser")
	page := "<script>\r" + strings.Repeat("// a long page\r", 400) + "var authentication = " + server.Authentication(coratest.Anna) + ";\r</script>"
	ends(t, m.open("login").Sees("Paste it here").Type(page+"\r").Sees("as "+coratest.Anna.Login).Lacks("long page"), exitDone)
	m.open().Sees("Sign in with a browser").Paste(page).Press("enter").Sees("alvin · " + coratest.Anna.Login)
}

// specExample is one of the three records in Alvin's own description of the API, as it is printed there.
func specExample(t *testing.T, index int) string {
	t.Helper()
	spec, err := os.ReadFile(need.Shared(t, "specs/alvin-cora-rest.txt"))
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`(?m)(^<.*\n)+`).FindAllString(strings.ReplaceAll(string(spec), "\r\n", "\n"), -1)[index]
}

func TestOnCoraTheSpecificationsExamplesWorkAsPrinted(t *testing.T) {
	m := newMachine(t)
	m.run(exitDone, "profile", "add", "alvin", coratest.Start(t).Proxy().URL, "--user", coratest.Anna.Login)
	m = m.with("KARTOTEK_SECRET=" + coratest.Anna.Secret)
	example := func(index int) string {
		return writeFile(t, filepath.Join(m.home, strconv.Itoa(index)+".xml"), specExample(t, index))
	}
	id, warnings := m.run(exitDone, "create", "alvin-record", example(0))
	urn, _ := m.run(exitDone, "get", id, "--path", "recordInfo/urn")
	if changes, _ := m.run(exitDone, "update", id, example(2)); changes != "title/mainTitle: A title → An updated title" || warnings != "" {
		t.Errorf("changed %q; warned %q", changes, warnings)
	}
	m.run(exitDone, "update", id, example(1))
	m.wantValue(id, "title/mainTitle", "A title")
	m.wantValue(id, "recordInfo/urn", urn)
	m.run(exitDone, "create", "recordStillImage", example(1))
}

func TestValidateGivesCorasVerdicts(t *testing.T) {
	m := newMachine(t)
	const pool = "edge"
	cases := map[[2]string][]*record.Node{}
	for _, verdict := range corapools.Lines(t, "verdicts", pool) {
		key := [2]string{verdict.Member("validationType").Text(), strconv.FormatBool(verdict.Member("mode").Text() == "create")}
		cases[key] = append(cases[key], verdict)
	}
	for key, verdicts := range cases {
		var lines strings.Builder
		for _, verdict := range verdicts {
			lines.WriteString(verdict.Member("data").Compact() + "\n")
		}
		file := writeFile(t, filepath.Join(m.home, "cases.jsonl"), lines.String())
		output, _ := m.run(exitInvalid, "validate", "--pool", corapools.Path(t, "pools", pool), "--type", key[0], "--new="+key[1], "--json", file)
		for i, line := range strings.Split(output, "\n") {
			if record.MustParse(line).Member("valid").IsTrue() != verdicts[i].Member("valid").IsTrue() {
				t.Errorf("%s: %s", verdicts[i].Member("change").Text(), line)
			}
		}
	}
}

func TestTheSampleHasACoraFormToo(t *testing.T) {
	m := newMachine(t)
	screen := m.open().Type("codex gigas").Press("ctrl+e").Sees("Manuscript · manuscript/").Type(" (Devil's Bible)").Press("ctrl+s", "enter").Sees("Saved")
	screen.Press("ctrl+x").Type("y").Sees("in the trash").Press("f9").Sees("Restored")
	if xml, _ := m.run(exitDone, "get", "manuscript/2", "--format", "xml"); !strings.Contains(xml, "Gigas (Devil") {
		t.Errorf("stored %s", xml)
	}
}

func TestOnCoraARecordAndItsFileThatHoldEachOtherHaveAWayOut(t *testing.T) {
	m := newMachine(t)
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	server.StandIn.RequireHostRecord()
	m.run(exitDone, "profile", "add", "alvin", server.URL, "--user", coratest.Anna.Login)
	m = m.with("KARTOTEK_SECRET=" + coratest.Anna.Secret)
	id, files := scans.Create(t, scans.Connect(t, server.URL), "scan.txt")

	m.fails(exitNotAllowed, "files rm "+id+" "+files[0], "delete", files[0], "--yes")
	m.fails(exitNotAllowed, "delete "+id+" --with-files`, 1 file (scan.txt) will be deleted for good", "delete", id, "--yes")
	m.fails(exitUsage, "No undo or restore brings back a deleted file", "delete", id, "--with-files")
	m.run(exitDone, "delete", id, "--with-files", "--dry-run")
	m.run(exitDone, "files", "get", id, "scan.txt", "-o", filepath.Join(m.home, "copy.txt"))
	m.run(exitDone, "delete", id, "--with-files", "--yes")
	m.run(exitNotFound, "get", files[0])
	m.wantValue(id, "recordInfo/inTrashBin", "true")
	m.run(exitDone, "undo")
	m.wantValue(id, "recordInfo/inTrashBin", "false")
}

func TestOnCoraWithheldDefinitionsAreWarnedOf(t *testing.T) {
	m := newMachine(t)
	proxy := coratest.Start(t).Proxy()
	m.run(exitDone, "profile", "add", "alvin", proxy.URL)
	proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		if strings.HasSuffix(r.URL.Path, "/presentation/") || strings.HasSuffix(r.URL.Path, "/text/") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		forward.ServeHTTP(w, r)
	})
	warns := func(want string, args ...string) {
		t.Helper()
		if _, stderr := m.run(exitDone, args...); !strings.Contains(stderr, want) {
			t.Errorf("%q warns %q, want %q", args, stderr, want)
		}
	}
	warns("forms have no layout and fields have no labels", "types")
	warns("the texts could not be fetched", "types", "show", "place")
	warns("forms have no layout", "cora", "pool", "-o", filepath.Join(m.home, "pool.jsonl"))
	m.diagnosed(exitDone, "warning alvin definitions: 127.0.0.1")
	proxy.Intercept(nil)
	m.run(exitDone, "cora", "refresh")
	if _, stderr := m.run(exitDone, "types", "show", "place"); stderr != "" {
		t.Errorf("it still warns %q", stderr)
	}
	m.diagnosed(exitDone, "ok alvin definitions")
}
