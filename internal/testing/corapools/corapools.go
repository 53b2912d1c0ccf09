// Package corapools reads the Cora definitions, records and verdicts in ../shared/data/cora.
package corapools

import (
	"compress/gzip"
	"os"
	"testing"

	"kartotek/internal/fsutil"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/schema/cora"
)

// Names lists the pools.
var Names = []string{"alvin-2022", "alvin-mini", "cora-example", "diva", "edge"}

// Chosen lists the pools for a long suite: all at full size, and else two small ones.
func Chosen() []string { return need.Size([]string{"alvin-mini", "edge"}, Names) }

// Path is that of a pool's file in one of the folders pools, records and verdicts.
func Path(t testing.TB, folder, name string) string {
	t.Helper()
	return need.Shared(t, "data/cora/"+folder+"/"+name+".jsonl.gz")
}

func open(t testing.TB, folder, name string) *os.File {
	t.Helper()
	file, err := os.Open(Path(t, folder, name))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	return file
}

// Pool reads a pool.
func Pool(t testing.TB, name string) *cora.Pool {
	t.Helper()
	pool, err := cora.ReadPool(open(t, "pools", name))
	if err != nil {
		t.Fatal(err)
	}
	return pool
}

// Lines reads a pool's records or verdicts.
func Lines(t testing.TB, folder, name string) []*record.Node {
	t.Helper()
	plain, err := gzip.NewReader(open(t, folder, name))
	var lines []*record.Node
	if err == nil {
		err = fsutil.EachLine(plain, name, func(_ int, line string) bool {
			lines = append(lines, record.MustParse(line))
			return true
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return lines
}
