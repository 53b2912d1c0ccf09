//go:build unix

package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"kartotek/internal/testing/bigpool"
	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/terminal"
)

// stopwatch notes how long a server takes over each request.
type stopwatch struct {
	server http.Handler
	mutex  sync.Mutex
	laps   []lap
}

type lap struct {
	path string
	took time.Duration
}

func (s *stopwatch) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	start := time.Now()
	s.server.ServeHTTP(w, r)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.laps = append(s.laps, lap{r.URL.Path, time.Since(start)})
}

func (s *stopwatch) take() (laps []lap) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	laps, s.laps = s.laps, nil
	return laps
}

// BenchmarkLaunchToForm times the built program from its start until the editor is on
// the screen, with 32 MB of Cora definitions in its cache. The times are medians.
func BenchmarkLaunchToForm(b *testing.B) {
	watch := &stopwatch{server: bigpool.Start(b).StandIn}
	front := httptest.NewServer(watch)
	b.Cleanup(front.Close)
	program, home := terminal.Build(b), b.TempDir()
	options := terminal.Options{Dir: home, Env: append(secretservice.Absent(b), "KARTOTEK_HOME="+home, "KARTOTEK_SECRET="+coratest.Anna.Secret)}
	for _, args := range [][]string{{"profile", "add", "big", front.URL, "--user", coratest.Anna.Login}, {"get", bigpool.RecordID}} {
		if screen := terminal.Start(b, options, program, args...); screen.Wait() != exitDone {
			b.Fatal(screen.Screen())
		}
	}
	// The shell leaves its process id, which becomes the program's.
	launch := func() *terminal.Terminal {
		return terminal.Start(b, options, "sh", "-c", `echo $$ >pid; exec "$0" "$@"`, program, "edit", bigpool.RecordID).Sees(bigpool.Title, "ctrl+g")
	}

	var whole, requests, own, megabytes []float64
	for b.Loop() {
		watch.take()
		start := time.Now()
		screen := launch()
		took, served := time.Since(start), time.Duration(0)
		for _, each := range watch.take() {
			if !strings.Contains(each.path, "/login/") && !strings.HasSuffix(each.path, bigpool.RecordID) {
				b.Fatalf("a warm cache did not spare the request for %s", each.path)
			}
			served += each.took
		}
		whole, requests, own = append(whole, took.Seconds()*1e3), append(requests, served.Seconds()*1e3), append(own, (took-served).Seconds()*1e3)
		pid, _ := os.ReadFile(filepath.Join(home, "pid"))
		megabytes = append(megabytes, peakMegabytes(strings.TrimSpace(string(pid))))
		screen.HangUp().Wait()
	}
	// What was waited for takes typing. That leaves a draft, so it comes last.
	launch().Type("typed").Sees("typed", "edited")

	b.ReportMetric(0, "ns/op")
	b.ReportMetric(percentile(whole, 50), "ms-to-form")
	b.ReportMetric(percentile(requests, 50), "ms-requests")
	b.ReportMetric(percentile(own, 50), "ms-own")
	b.ReportMetric(percentile(own, 90), "ms-own-p90")
	if peak := slices.Max(megabytes); peak > 0 {
		b.ReportMetric(peak, "MB-peak")
	}
}

func percentile(values []float64, percent int) float64 {
	return slices.Sorted(slices.Values(values))[len(values)*percent/100]
}

// peakMegabytes is the most resident memory that the running program has had; 0 without Linux's /proc.
// The figure that wait gives would include this process's memory, which a child starts out sharing.
func peakMegabytes(pid string) float64 {
	status, _ := os.ReadFile(filepath.Join("/proc", pid, "status"))
	match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return 0
	}
	kibibytes, _ := strconv.ParseFloat(string(match[1]), 64)
	return kibibytes * 1024 / 1e6
}
