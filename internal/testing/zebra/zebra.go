// Package zebra runs a real SRU server for tests: Index Data's Zebra, from Debian's idzebra-2.0.
// Zebra's defaults listen on every interface, and its examples load files from the web. The configuration here does neither.
package zebra

import (
	"embed"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/need"
)

//go:embed conf
var conf embed.FS

// Start indexes MARCXML collections, and serves them until the test ends. It gives the base URL.
// The indexes are dc.title, dc.creator, bath.isbn and rec.id, and the schema is marcxml.
func Start(t testing.TB, marcxmlFiles ...string) (url string) {
	t.Helper()
	indexer, server := need.Program(t, "zebraidx"), need.Program(t, "zebrasrv")
	folder := t.TempDir()
	files, _ := fs.Sub(conf, "conf") // the name is valid
	check(t, os.CopyFS(folder, files))
	index(t, indexer, folder, marcxmlFiles)

	address := freeAddress(t)
	path := filepath.Join(folder, "server.xml")
	template, err := os.ReadFile(path)
	check(t, err)
	check(t, os.WriteFile(path, []byte(strings.Replace(string(template), "127.0.0.1:PORT", address, 1)), 0o600))
	// With threads in place of children, ending the one process ends them all.
	command := exec.Command(server, "-T", "-f", "server.xml", "-l", "zebra.log")
	command.Dir = folder
	check(t, command.Start())
	t.Cleanup(func() {
		_ = command.Process.Kill() // it may have ended
		_ = command.Wait()
	})
	if !listens(address) {
		log, _ := os.ReadFile(filepath.Join(folder, "zebra.log"))
		t.Fatalf("zebrasrv does not listen on %s:\n%s", address, log)
	}
	return "http://" + address + "/Default"
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func index(t testing.TB, indexer, folder string, files []string) {
	t.Helper()
	command := exec.Command(indexer, "-c", "zebra.cfg", "update")
	command.Dir = folder
	for _, file := range files {
		absolute, err := filepath.Abs(file)
		check(t, err)
		_, err = os.Stat(absolute) // zebraidx only warns
		check(t, err)
		command.Args = append(command.Args, absolute)
	}
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("zebraidx: %v\n%s", err, output)
	}
}

func freeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	check(t, listener.Close())
	return listener.Addr().String()
}

func listens(address string) bool {
	for deadline := time.Now().Add(20 * time.Second); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if connection, err := net.Dial("tcp", address); err == nil {
			return connection.Close() == nil
		}
	}
	return false
}
