//go:build unix

package main

import (
	"encoding/csv"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"kartotek/internal/app/match"
	"kartotek/internal/record"
	"kartotek/internal/testing/terminal"
	"kartotek/schema/jsonschema"
)

// BenchmarkCheck compares a check of 100,000 records with their export.
func BenchmarkCheck(b *testing.B) {
	const records = 100_000
	compare := func(m bench) {
		export := m.run("", "export", "--type", "Book")
		command := exec.Command(terminal.Build(m.B), "check")
		command.Env = m.env
		check, err := measure(command)
		if exit, isExit := errors.AsType[*exec.ExitError](err); err != nil && (!isExit || exit.ExitCode() != 3) {
			m.Fatal(err)
		}
		m.report("check", check)
		m.ReportMetric(check.wall.Seconds()/export.wall.Seconds(), "times-export")
		m.ReportMetric(check.processor.Seconds()/export.processor.Seconds(), "times-its-processor")
	}
	b.Run("items", func(b *testing.B) {
		m, items := newBench(b), itemRecords(b, records)
		m.fillCatalogue(records, func(number int) string {
			if number%10 == 0 {
				return items[number].WithMember("title", record.NewString("Untitled")).JSON()
			}
			return items[number].JSON()
		})
		m.run("", "types", "add", "Book", writeFile(b, filepath.Join(m.home, "item.json"), itemSchema), "--yes")
		compare(m)
	})
	b.Run("one-series", func(b *testing.B) {
		m := newBench(b)
		m.fillCatalogue(records, shelfBook)
		compare(m)
	})
}

func itemRecords(b *testing.B, count int) (items []*record.Node) {
	path := filepath.Join(b.TempDir(), "items.csv")
	writeItems(b, path, count)
	written, _ := os.ReadFile(path)
	rows, err := csv.NewReader(strings.NewReader(string(written))).ReadAll()
	if err != nil {
		b.Fatal(err)
	}
	for _, row := range rows[1:] {
		members := make([]*record.Node, len(row))
		for at, cell := range row {
			value, isNumber := record.NewNumber(cell)
			if !isNumber {
				value = record.NewString(cell)
			}
			members[at] = value.Named(rows[0][at])
		}
		items = append(items, record.NewObject(members...))
	}
	return items
}

// BenchmarkTwinsOfRows is what looking for duplicates adds to an import of 10,000 rows into an empty catalogue.
func BenchmarkTwinsOfRows(b *testing.B) {
	itemType := jsonschema.Compile(record.MustParse(itemSchema), jsonschema.Options{}).Type("Item")
	items := itemRecords(b, 10_000)
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	var cards []match.Card
	var pairs []match.Pair
	before := heap()
	for b.Loop() {
		cards = make([]match.Card, len(items))
		for at, item := range items {
			cards[at] = match.CardOf(itemType, item, nil)
		}
		pairs, _ = match.Arriving(b.Context(), nil, cards)
	}
	b.ReportMetric((heap()-before)/float64(len(cards)), "B/card")
	b.ReportMetric(float64(len(pairs)), "twins")
	runtime.KeepAlive(items)
	runtime.KeepAlive(cards)
}
