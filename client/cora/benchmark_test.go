package cora

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"testing"

	"kartotek/client"
	"kartotek/internal/testing/bigpool"
)

// serveBigPool makes each list only once, so that the stand-in's own work is not measured.
func serveBigPool(tb testing.TB) string {
	standIn := bigpool.Start(tb).StandIn
	var lists sync.Map
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet || !strings.HasSuffix(r.URL.Path, "/") {
			standIn.ServeHTTP(w, r)
			return
		}
		reply, _ := lists.LoadOrStore(r.URL.Path, sync.OnceValue(func() []byte {
			made := httptest.NewRecorder()
			standIn.ServeHTTP(made, r)
			return made.Body.Bytes()
		}))
		_, _ = w.Write(reply.(func() []byte)())
	}))
	tb.Cleanup(front.Close)
	return front.URL
}

// openForm does what a launch into the editor does, and returns the bytes of definitions that it fetched.
func openForm(tb testing.TB, url string, options Options) (fetched int64) {
	c := New(reach(tb, url), loginAs(anna), options)
	defer func() { must(tb, c.Close()) }()
	_, err := c.Types(client.WithProgress(tb.Context(), func(progress client.Progress) { fetched = progress.Done }))
	must(tb, err)
	found, slots := get(tb, c, bigpool.RecordID), 0
	for range found.Definition.Bind(found.Content).Walk() {
		slots++
	}
	if problems := found.Definition.Check(found.Content); slots < 400 || len(problems) > 0 || !strings.Contains(found.Definition.Title(found.Content), bigpool.Title) {
		tb.Fatalf("the form has %d slots and the problems %v", slots, problems)
	}
	return fetched
}

func BenchmarkColdFetch(b *testing.B) {
	url := serveBigPool(b)
	fetched := openForm(b, url, Options{})
	b.ReportAllocs()
	for b.Loop() {
		openForm(b, url, Options{CacheFile: cacheFile(b)})
	}
	b.ReportMetric(float64(fetched)/1e6, "MB-fetched")
}

func BenchmarkWarmCacheToForm(b *testing.B) {
	url, options := serveBigPool(b), Options{CacheFile: cacheFile(b)}
	openForm(b, url, options)
	b.ReportAllocs()
	for b.Loop() {
		if openForm(b, url, options) > 0 {
			b.Fatal("the definitions were fetched again")
		}
	}
	info, err := os.Stat(options.CacheFile)
	must(b, err)
	b.ReportMetric(float64(info.Size())/1e6, "MB-cached")
}
