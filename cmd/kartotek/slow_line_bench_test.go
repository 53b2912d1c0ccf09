//go:build unix

package main

import (
	"net/http"
	"testing"
	"time"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/terminal"
)

// BenchmarkKeysOnASlowLine times the built program from a key until the terminal shows its effect, with Cordra 150 ms away.
func BenchmarkKeysOnASlowLine(b *testing.B) {
	const delay, pause = 150 * time.Millisecond, 400 * time.Millisecond
	server := cordratest.Start(b)
	proxy, bookType, m := server.Proxy(), server.AddType("Book", shelfSchema), newBench(b, "KARTOTEK_SECRET="+cordratest.Password)
	for number := range 200 {
		server.Create(bookType, "", shelfBook(number))
	}
	m.run("", "profile", "add", "archive", proxy.URL, "--user", cordratest.User)
	proxy.Intercept(func(w http.ResponseWriter, r *http.Request, forward http.Handler) {
		time.Sleep(delay)
		forward.ServeHTTP(w, r)
	})
	screen := terminal.Start(b, terminal.Options{Env: m.env}, terminal.Build(b)).Sees("Samlade")
	times := map[string][]float64{}
	timed := func(name, key, effect string) {
		screen.Lacks(effect)
		start := time.Now()
		screen.Send(key).Sees(effect)
		times[name] = append(times[name], time.Since(start).Seconds()*1e3)
	}
	const down, enter, edit, editing = "\x1b[B", "\r", "\x05", "ctrl+s save"
	for b.Loop() {
		screen.Press("ctrl+u").Lacks("Search › s")
		for i, letter := range "samlade" {
			timed("search-letter", string(letter), "Search › "+"samlade"[:i+1])
		}
		time.Sleep(pause)
		timed("open-hit", down+enter, "esc back")
		screen.Press("esc").Sees("Search ›").Press("down")
		time.Sleep(pause)
		timed("edit-after-a-pause", edit, editing)
		timed("form-letter", "§", "§")
		screen.Press("backspace").Lacks("§").Press("esc").Sees("Search ›").Press("down")
		timed("edit-at-once", edit, editing)
		screen.Press("esc").Sees("Search ›")
	}
	b.ReportMetric(0, "ns/op")
	for name, taken := range times {
		b.ReportMetric(percentile(taken, 50), name+"-ms")
		b.ReportMetric(percentile(taken, 99), name+"-ms-p99")
	}
}
