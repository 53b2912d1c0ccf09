// Package datasette starts the real datasette-reconcile on loopback.
package datasette

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/need"
	"kartotek/internal/text"
)

const load = `
import csv, sqlite3, sys
head, *rows = csv.reader(open(sys.argv[1], encoding="utf-8", newline=""))
db = sqlite3.connect("auth.db")
db.execute("CREATE TABLE names (%s)" % ", ".join('"%s" TEXT' % name for name in head))
db.executemany("INSERT INTO names VALUES (%s)" % ", ".join("?" * len(head)), rows)
db.execute('CREATE VIRTUAL TABLE names_fts USING FTS5 (name, content="names")')
db.execute("INSERT INTO names_fts (rowid, name) SELECT rowid, name FROM names")
db.commit()
`

var listening = text.Pattern(`running on (http://127\.0\.0\.1:\d+)`)

// Start serves a CSV with the columns id, name and dates until the test ends, and gives the service's URL.
// csv is a file's path or, if it has several lines, the text itself. Further columns are properties for extend.
// identifierSpace may be "".
func Start(t testing.TB, csv, identifierSpace string) string {
	t.Helper()
	python, folder := need.PythonWith(t, "datasette_reconcile"), t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatalf("datasette: %v", err)
		}
	}
	if strings.Contains(csv, "\n") {
		check(os.WriteFile(filepath.Join(folder, "names.csv"), []byte(csv), 0o600))
		csv = filepath.Join(folder, "names.csv")
	}
	csv, err := filepath.Abs(csv)
	check(err)
	space := strconv.Quote(cmp.Or(identifierSpace, "http://rdf.freebase.com/ns/type.object.id"))
	check(os.WriteFile(filepath.Join(folder, "meta.json"), []byte(`{"databases": {"auth": {"tables": {"names": {"plugins": {"datasette-reconcile":
		{"id_field": "id", "name_field": "name", "description_field": "dates", "identifierSpace": `+space+`}}}}}}}`), 0o600))
	loader := exec.Command(python, "-c", load, csv)
	loader.Dir = folder
	if said, err := loader.CombinedOutput(); err != nil {
		t.Fatalf("datasette: %v\n%s", err, said)
	}

	server := exec.Command(python, "-m", "datasette", "serve", "auth.db", "-m", "meta.json", "-h", "127.0.0.1", "-p", "0")
	server.Dir = folder
	log, err := server.StderrPipe()
	check(err)
	check(server.Start())
	stop := func() { _ = server.Process.Kill() } // it may have ended
	t.Cleanup(func() { stop(); _ = server.Wait() })
	defer time.AfterFunc(time.Minute, stop).Stop()
	var said []string
	for lines := bufio.NewScanner(log); lines.Scan(); said = append(said, lines.Text()) {
		if found := listening().FindStringSubmatch(lines.Text()); found != nil {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return found[1] + "/auth/names/-/reconcile"
		}
	}
	t.Fatalf("datasette did not start:\n%s", strings.Join(said, "\n"))
	return ""
}
