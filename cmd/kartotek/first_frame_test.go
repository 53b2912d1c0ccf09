//go:build unix

package main

import (
	"database/sql"
	"flag"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"kartotek/internal/config"
	"kartotek/internal/testing/oaitest"
	"kartotek/internal/testing/terminal"
)

var copySize = flag.Int("copy.records", 1_000_000, "the number of records in the copy of BenchmarkFirstFrame")

// fillHistory makes one change, and copies it in the store.
func (b bench) fillHistory(profile string, changes int) {
	b.Helper()
	b.run("Saved", "-p", config.Sample, "set", "book/12", "year=1880")
	b.Setenv("KARTOTEK_HOME", b.home)
	dirs, _ := config.FindDirs()
	db, err := sql.Open("sqlite", filepath.Join(dirs.State, "store.db"))
	if err != nil {
		b.Fatal(err)
	}
	defer db.Close() //nolint:errcheck // what it wrote is committed
	const columns = "type, old_type, title, version, stand_in, differences, at, before, after, action, user, undoes"
	_, err = db.Exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?)
		INSERT INTO history (profile, id, `+columns+`) SELECT ?, 'book/' || i, `+columns+` FROM n, (SELECT * FROM history LIMIT 1)`, changes, profile)
	if err != nil {
		b.Fatal(err)
	}
}

func (b bench) timeLaunch(name string, isSilent bool, listed string, args ...string) {
	b.Run(name, func(inner *testing.B) {
		var frames, lists []float64
		for inner.Loop() {
			start := time.Now()
			screen := terminal.Start(inner, terminal.Options{Env: b.env, Silent: isSilent}, terminal.Build(inner), args...).Sees("Search ›")
			frames = append(frames, time.Since(start).Seconds()*1e3)
			screen.Sees(listed)
			lists = append(lists, time.Since(start).Seconds()*1e3)
			screen.HangUp().Wait()
		}
		inner.ReportMetric(0, "ns/op")
		inner.ReportMetric(percentile(frames, 50), "ms-to-frame")
		inner.ReportMetric(percentile(frames, 90), "ms-to-frame-p90")
		inner.ReportMetric(percentile(lists, 50), "ms-to-records")
	})
}

// BenchmarkFirstFrame times the built program from its start until a terminal shows the search line, and then the records.
func BenchmarkFirstFrame(b *testing.B) {
	m := newBench(b)
	m.run("", "types")
	m.timeLaunch("sample", false, "48 records")
	m.timeLaunch("silent terminal", true, "48 records")

	m.run("", "profile", "add", "large", oaitest.Start(b, oaitest.Options{Generated: *copySize}).URL)
	m.fillHistory("large", 100_000)
	m.run(strconv.Itoa(*copySize), "pull")
	m.timeLaunch("large copy and history", true, "enter open", "--offline")
}
