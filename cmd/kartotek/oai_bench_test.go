//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"flag"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/oaitest"
	"kartotek/internal/testing/terminal"
)

var harvestSize = flag.Int("oai.records", 100_000, "the number of records in BenchmarkHarvest")

// harvesters runs kartotek and Sickle on one stand-in, which lives in the test's own process.
type harvesters struct {
	url, folder, binary, python string
	count                       int
}

func newHarvesters(t testing.TB, count int) harvesters {
	python := need.PythonWith(t, "sickle")
	return harvesters{oaitest.Start(t, oaitest.Options{Generated: count}).URL, t.TempDir(), terminal.Build(t), python, count}
}

func (h harvesters) file(name string) string { return filepath.Join(h.folder, name) }

func (h harvesters) sickle(args ...string) *exec.Cmd {
	return exec.Command(h.python, append([]string{filepath.Join("testdata", "oai", "sickle_harvest.py"), h.url}, args...)...)
}

// kartotek has a new home, so that nothing is left of an earlier run.
func (h harvesters) kartotek(t testing.TB, args ...string) *exec.Cmd {
	add, command := exec.Command(h.binary, "profile", "add", "provider", h.url), exec.Command(h.binary, args...)
	add.Env = append(os.Environ(), "KARTOTEK_HOME="+t.TempDir(), "KARTOTEK_PROFILE=")
	if output, err := add.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	command.Env = add.Env
	return command
}

// run wants a harvester to tell of all the records.
func (h harvesters) run(t testing.TB, command *exec.Cmd) {
	output, err := command.CombinedOutput()
	if err != nil || !strings.Contains(strings.ReplaceAll(string(output), ",", ""), strconv.Itoa(h.count)) {
		t.Fatalf("%s: %v: %s", command, err, output)
	}
}

func (h harvesters) expectSameLines(t testing.TB) {
	type line struct {
		ID, Type, Modified string
		Sets               []string
		Content            map[string][]string
	}
	var decoders [2]*json.Decoder
	for i, name := range []string{"sickle.jsonl", "kartotek.jsonl"} {
		file, err := os.Open(h.file(name))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		decoders[i] = json.NewDecoder(bufio.NewReader(file))
	}
	for range h.count {
		var theirs, ours line
		err := errors.Join(decoders[0].Decode(&theirs), decoders[1].Decode(&ours))
		// Sickle drops attributes.
		if maps.DeleteFunc(ours.Content, func(name string, _ []string) bool { return strings.Contains(name, "@") }); err != nil || !reflect.DeepEqual(ours, theirs) {
			t.Fatalf("kartotek wrote %v, and Sickle %v (%v)", ours, theirs, err)
		}
	}
}

func TestExportAgreesWithSickle(t *testing.T) {
	h := newHarvesters(t, 250)
	h.run(t, h.sickle(h.file("sickle.jsonl")))
	h.run(t, h.kartotek(t, "export", "-o", h.file("kartotek.jsonl")))
	h.expectSameLines(t)
}

// BenchmarkHarvest measures whole processes. Run it with -benchtime=3x.
func BenchmarkHarvest(b *testing.B) {
	h := newHarvesters(b, *harvestSize)
	seconds := map[string]float64{}
	for _, c := range []struct {
		name, rival string
		command     func(*testing.B) *exec.Cmd
	}{
		{"sickle-writes", "", func(*testing.B) *exec.Cmd { return h.sickle(h.file("sickle.jsonl")) }},
		{"export", "sickle-writes", func(b *testing.B) *exec.Cmd { return h.kartotek(b, "export", "--yes", "-o", h.file("kartotek.jsonl")) }},
		{"sickle-reads", "", func(*testing.B) *exec.Cmd { return h.sickle() }},
		{"pull", "sickle-reads", func(b *testing.B) *exec.Cmd { return h.kartotek(b, "pull") }},
	} {
		b.Run(c.name, func(b *testing.B) {
			var processor time.Duration
			var peak int64
			for b.Loop() {
				b.StopTimer()
				command := c.command(b)
				b.StartTimer()
				h.run(b, command)
				processor, peak = processor+command.ProcessState.UserTime()+command.ProcessState.SystemTime(), max(peak, peakBytes(command.ProcessState))
			}
			seconds[c.name] = b.Elapsed().Seconds() / float64(b.N)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(seconds[c.name], "s")
			b.ReportMetric(processor.Seconds()/float64(b.N), "cpu-s")
			b.ReportMetric(float64(peak)/1e6, "peak-MB")
			if rival := seconds[c.rival]; rival > 0 {
				b.ReportMetric(rival/seconds[c.name], "x-sickle")
			}
		})
	}
	if seconds["sickle-writes"] > 0 && seconds["export"] > 0 {
		h.expectSameLines(b)
	}
}

func peakBytes(state *os.ProcessState) int64 {
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return peak
}
