//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/client/local"
	"kartotek/internal/config"
	"kartotek/internal/record"
	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/terminal"
)

// bench runs the built program in a home of its own.
type bench struct {
	*testing.B
	home string
	env  []string
}

func newBench(b *testing.B, env ...string) bench {
	home := b.TempDir()
	return bench{b, home, append(secretservice.Absent(b), append(env, "KARTOTEK_HOME="+home)...)}
}

// cost is what one run of a program took.
type cost struct {
	wall, processor time.Duration
	megabytes       float64
}

// run wants the last line of the output to hold a text.
func (b bench) run(want string, args ...string) cost {
	b.Helper()
	output, err := os.Create(filepath.Join(b.home, "output"))
	if err != nil {
		b.Fatal(err)
	}
	defer output.Close()
	command := exec.Command(terminal.Build(b), args...)
	command.Env, command.Dir, command.Stdout, command.Stderr = b.env, b.home, output, output
	spent, err := measure(command)
	printed, _ := os.ReadFile(output.Name())
	if printed = printed[max(len(printed)-400, 0):]; err != nil || !bytes.Contains(printed, []byte(want)) {
		b.Fatalf("kartotek %q: %v; want %q in\n%s", args, err, want, printed)
	}
	return spent
}

func measure(command *exec.Cmd) (spent cost, err error) {
	start, ended := time.Now(), make(chan error)
	if err := command.Start(); err != nil {
		return spent, err
	}
	go func() { ended <- command.Wait() }()
	for {
		select {
		case err := <-ended:
			spent.wall, spent.processor = time.Since(start), command.ProcessState.UserTime()+command.ProcessState.SystemTime()
			return spent, err
		case <-time.After(10 * time.Millisecond):
			spent.megabytes = max(spent.megabytes, peakMegabytes(strconv.Itoa(command.Process.Pid)))
		}
	}
}

func (b bench) report(name string, spent cost) {
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(spent.wall.Seconds(), name+"-s")
	b.ReportMetric(spent.megabytes, name+"-MB")
}

const shelfSchema = `{"type":"object","required":["title"],"properties":{"title":{"type":"string"},"year":{"type":"integer"},"publisher":{"type":"string"},
	"shelfMark":{"type":"string"},"summary":{"type":"string"},"subjects":{"type":"array","items":{"type":"string"}},
	"creators":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"role":{"type":"string"}}}}}}`

func shelfBook(number int) string {
	return fmt.Sprintf(`{"title":"Samlade skrifter, del %d","year":%d,"publisher":"Bonier","shelfMark":"%07d","summary":"%s","subjects":["Satire","Topic %d"],`+
		`"creators":[{"name":"Author %[5]d","role":"author"},{"name":"Editor","role":"editor"}]}`,
		number, 1800+number%200, number, strings.Repeat("En kort beskrivning. ", 8), number%1000)
}

func (b bench) fillCatalogue(records int, content func(number int) string) {
	b.Helper()
	b.run("", "profile", "add", "big")
	b.run("", "types", "add", "Book", writeFile(b, filepath.Join(b.home, "book.json"), shelfSchema))
	b.Setenv("KARTOTEK_HOME", b.home)
	dirs, _ := config.FindDirs()
	catalogue, err := local.Open(b.Context(), dirs.Catalogue("big"), local.Options{})
	if err != nil {
		b.Fatal(err)
	}
	err = catalogue.Write(b.Context(), func(batch *local.Batch) (err error) {
		for number := 0; number < records && err == nil; number++ {
			_, err = batch.Create(b.Context(), "Book", record.MustParse(content(number)))
		}
		return err
	})
	if err := errors.Join(err, catalogue.Close()); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkManyRecords takes a local catalogue out to a file, changes every row, and brings it back.
func BenchmarkManyRecords(b *testing.B) {
	for _, records := range []int{10_000, 100_000} {
		b.Run(strconv.Itoa(records), func(b *testing.B) {
			m := newBench(b)
			m.fillCatalogue(records, shelfBook)
			all := func(words string) string { return fmt.Sprintf("%d %s", records, words) }
			m.report("export-xlsx", m.run(all("records"), "export", "-o", "books.xlsx"))
			m.report("import-untouched", m.run(all("unchanged"), "import", "books.xlsx"))
			m.report("export-csv", m.run(all("records"), "export", "-o", "books.csv"))
			m.report("fix-preview", m.run(all("would change"), "fix", "--set", "publisher=Bonnier"))
			exported, _ := os.ReadFile(filepath.Join(m.home, "books.csv"))
			writeFile(b, filepath.Join(m.home, "books.csv"), strings.ReplaceAll(string(exported), "Bonier", "Bonnier"))
			m.report("import-preview", m.run(all("would change"), "import", "books.csv"))
			m.report("import-apply", m.run(all("changed, 0 unchanged"), "import", "books.csv", "--apply"))
		})
	}
}

// BenchmarkFixOnASlowLine holds fix against a loop that reads and writes one record at a time, on a connection that it keeps.
func BenchmarkFixOnASlowLine(b *testing.B) {
	const records, delay = 200, 50 * time.Millisecond
	server := cordratest.Start(b)
	proxy, bookType, m := server.Proxy(), server.AddType("Book", shelfSchema), newBench(b, "KARTOTEK_SECRET="+cordratest.Password)
	for number := range records {
		server.Create(bookType, "", shelfBook(number))
	}
	m.run("", "profile", "add", "archive", proxy.URL, "--user", cordratest.User)
	proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		time.Sleep(delay)
		forward.ServeHTTP(w, r)
	})
	ids, start := server.IDs(bookType), time.Now()
	for _, id := range ids {
		time.Sleep(2 * delay)
		server.Put(id, strings.Replace(server.Content(id), "Bonier", "Bonniers", 1))
	}
	loop := time.Since(start)
	fix := m.run(fmt.Sprintf("%d changed", records), "fix", "--type", bookType, "--set", "publisher=Bonnier", "--apply")
	m.report("fix", fix)
	b.ReportMetric(loop.Seconds(), "loop-s")
	b.ReportMetric(loop.Seconds()/fix.wall.Seconds(), "times-as-fast")
}
