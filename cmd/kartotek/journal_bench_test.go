//go:build unix

package main

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/cordratest"
)

// BenchmarkPush sends an outbox of 400 and one of 40: new records that each link to the one before.
func BenchmarkPush(b *testing.B) {
	reportGrowth(b, 40, func(n int) map[string]time.Duration {
		h := newGrowthHome(b, false)
		server := cordratest.Start(b)
		thing := server.AddType("Thing", `{"properties":{"title":{"type":"string"},"see":{"type":"string","cordra":{"type":{"handleReference":{"types":["`+server.TypeName("Thing")+`"]}}}}}}`)
		h.env = []string{"KARTOTEK_SECRET=" + cordratest.Password, "KARTOTEK_PROFILE=archive"}
		h.run("profile", "add", "archive", server.URL, "--user", cordratest.User)
		last := h.run("create", thing, h.write("record", `{"title":"First"}`))
		h.run("pull")
		for i := range n {
			last = h.run("create", thing, h.write("record", fmt.Sprintf(`{"title":"Number %d","see":%q}`, i, last)), "--offline")
		}
		took := cpuOfPrograms(func() { h.run("push") })
		if stored := len(server.IDs(thing)); stored != n+1 {
			b.Fatalf("the server has %d records", stored)
		}
		return map[string]time.Duration{"push": took}
	})
}

// BenchmarkLargeRecords fixes 200 records of 1 MB each, and undoes that.
func BenchmarkLargeRecords(b *testing.B) {
	const records = 200
	content := `{"title":"T","summary":"` + strings.Repeat("En kort beskrivning. ", 50_000) + `"}`
	for _, kind := range []string{"local", "cordra"} {
		b.Run(kind, func(b *testing.B) {
			m, bookType := newBench(b, "KARTOTEK_SECRET="+cordratest.Password), "Book"
			if kind == "local" {
				m.fillCatalogue(records, func(int) string { return content })
			} else {
				server := cordratest.Start(b)
				bookType = server.AddType("Book", shelfSchema)
				for range records {
					server.Create(bookType, "", content)
				}
				m.run("", "profile", "add", "archive", server.URL, "--user", cordratest.User)
			}
			m.report("fix", m.run(fmt.Sprint(records, " changed"), "fix", "--type", bookType, "--set", "publisher=Bonnier", "--apply"))
			m.report("undo", m.run(fmt.Sprint(records, " changed"), "undo", "--yes"))
		})
	}
}

// BenchmarkLongHistory lists 150,000 changes.
func BenchmarkLongHistory(b *testing.B) {
	m := newBench(b)
	m.fillCatalogue(1, shelfBook)
	m.run("", "set", "book/1", "publisher=Bonnier")
	db, err := sql.Open("sqlite", filepath.Join(m.home, "state", "store.db"))
	if err != nil {
		b.Fatal(err)
	}
	_, err = db.ExecContext(b.Context(), `CREATE TEMP TABLE one AS SELECT * FROM history; UPDATE one SET number = NULL;
		WITH RECURSIVE counter(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM counter WHERE i < 149999) INSERT INTO history SELECT one.* FROM one, counter`)
	if err := errors.Join(err, db.Close()); err != nil {
		b.Fatal(err)
	}
	m.report("table", m.run("book/1", "history"))
	m.report("json", m.run("book/1", "history", "--json"))
}
