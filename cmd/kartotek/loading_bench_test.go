//go:build unix

package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/need"
)

const itemSchema = `{"type":"object","required":["title"],"properties":{"code":{"type":"string","kartotek":{"unique":true}},"title":{"type":"string"},
	"creator":{"type":"string"},"year":{"type":"integer"},"place":{"type":"string"},"publisher":{"type":"string"},"language":{"type":"string"},
	"extent":{"type":"string"},"subject":{"type":"string"},"note":{"type":"string"}}}`

// writeItems makes rows of about 300 bytes. Their words are from 50,000 made-up ones, a few of which are common, as in real text.
func writeItems(b *testing.B, path string, rows int) (bytes int64) {
	random := rand.New(rand.NewPCG(1, 2))
	syllables := strings.Fields("an be da el fo ga hi in jo ka le mo ne or pa ri sa te ul vi å ö st ng br ck sk ar en et")
	vocabulary, rank := make([]string, 50_000), rand.NewZipf(random, 1.05, 2, 49_999)
	for i := range vocabulary {
		for range 2 + random.IntN(3) {
			vocabulary[i] += syllables[random.IntN(len(syllables))]
		}
	}
	words := func(count int) string {
		some := make([]string, count)
		for i := range some {
			some[i] = vocabulary[rank.Uint64()]
		}
		return strings.Join(some, " ")
	}
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	output := bufio.NewWriter(file)
	fmt.Fprintln(output, "code,title,creator,year,place,publisher,language,extent,subject,note")
	for row := range rows {
		fmt.Fprintf(output, "K%d:%d,%s,%s,%d,%s,%s,%s,%d pages,%s,%s\n", row/100+1, row%100+1,
			words(6), words(2), 1700+random.IntN(300), words(1), words(2), []string{"swe", "eng", "ger"}[row%3], 1+random.IntN(500), words(2), words(26))
	}
	if err := output.Flush(); err != nil {
		b.Fatal(err)
	}
	return sizeOf(path)
}

func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

func (b bench) withItems(rows int) (bytes int64) {
	b.run("", "profile", "add", "big")
	b.run("", "types", "add", "Item", writeFile(b, filepath.Join(b.home, "item.json"), itemSchema))
	return writeItems(b.B, filepath.Join(b.home, "items.csv"), rows)
}

// loadWithSQLiteUtils puts the file in a table and builds a full-text index of all its columns.
func (b bench) loadWithSQLiteUtils(python string) (wall time.Duration) {
	for _, args := range []string{
		"insert other.db items items.csv --csv",
		"enable-fts other.db items code title creator year place publisher language extent subject note",
	} {
		command := exec.Command(python, append([]string{"-m", "sqlite_utils"}, strings.Fields(args)...)...)
		command.Dir = b.home
		spent, err := measure(command)
		if err != nil {
			b.Fatalf("sqlite-utils %s: %v", args, err)
		}
		wall += spent.wall
	}
	return wall
}

// BenchmarkLoading holds an import, a fix of one field and its undo against sqlite-utils, which only loads and indexes the file.
func BenchmarkLoading(b *testing.B) {
	const rows = 10_000
	python, m := need.PythonWith(b, "sqlite_utils"), newBench(b)
	bytes := m.withItems(rows)
	other := m.loadWithSQLiteUtils(python)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(other.Seconds(), "sqlite-utils-s")
	compare := func(name string, spent cost) { b.ReportMetric(spent.wall.Seconds()/other.Seconds(), name+"-times") }
	compare("import", m.run("10000 created", "import", "items.csv", "--apply"))
	compare("fix", m.run("10000 changed", "fix", "--set", "publisher=Bonnier", "--apply"))
	compare("undo", m.run("10000 changed", "undo"))
	store := filepath.Join(m.home, "state", "store.db")
	b.ReportMetric(float64(sizeOf(store)+sizeOf(store+"-wal"))/float64(bytes), "history-times-file")
}

// BenchmarkMillionRows shows how the time and the memory of an import grow.
func BenchmarkMillionRows(b *testing.B) {
	for _, rows := range []int{10_000, 100_000, 1_000_000} {
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			m := newBench(b)
			m.withItems(rows)
			m.report("import", m.run(strconv.Itoa(rows)+" created", "import", "items.csv", "--apply"))
		})
	}
}
