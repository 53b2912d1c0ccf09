//go:build unix

package main

import (
	"crypto/sha256"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/cordratest"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/secretservice"
	"kartotek/internal/testing/terminal"
)

// cordraBench is a home with a profile for a stand-in that holds one record.
type cordraBench struct {
	*testing.B
	home, url, id string
	env           []string
}

func newCordraBench(b *testing.B, env []string) cordraBench {
	server, home := cordratest.StartStandIn(b, cordratest.Releases()["2.0"]), b.TempDir()
	server.AddType("Person", personSchema)
	id := server.Create(server.AddType("Book", bookSchema), "", `{"id":"","title":"Röda rummet","year":1879}`)
	c := cordraBench{b, home, server.URL, id, append(env, "KARTOTEK_HOME="+home)}
	c.measure(c.command("profile", "add", "archive", server.URL, "--user", cordratest.User))
	return c
}

func (c cordraBench) command(args ...string) *exec.Cmd {
	command := exec.Command(terminal.Build(c.B), args...)
	command.Env, command.Dir = c.env, c.home
	return command
}

// measure gives the milliseconds that a command takes, by the clock and of the processor.
func (c cordraBench) measure(command *exec.Cmd) (wall, cpu float64) {
	start := time.Now()
	if output, err := command.CombinedOutput(); err != nil {
		c.Fatalf("%v: %v\n%s", command, err, output)
	}
	return time.Since(start).Seconds() * 1e3, (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Seconds() * 1e3
}

// BenchmarkGetBesideCurl runs the two in turn on one record, and gives medians.
func BenchmarkGetBesideCurl(b *testing.B) {
	curl := need.Program(b, "curl")
	for name, environment := range map[string]func(testing.TB) []string{
		"secret": func(tb testing.TB) []string {
			return append(secretservice.Absent(tb), "KARTOTEK_SECRET="+cordratest.Password)
		},
		"keyring": secretservice.Start,
	} {
		b.Run(name, func(b *testing.B) {
			c := newCordraBench(b, environment(b))
			login := c.command("login")
			login.Stdin = strings.NewReader(cordratest.Password + "\n")
			c.measure(login)
			c.measure(c.command("get", c.id))
			var ours, oursCPU, theirs, theirsCPU []float64
			for b.Loop() {
				wall, cpu := c.measure(c.command("get", c.id))
				ours, oursCPU = append(ours, wall), append(oursCPU, cpu)
				wall, cpu = c.measure(exec.Command(curl, "-qsf", "--noproxy", "*", "-u", cordratest.User+":"+cordratest.Password, c.url+"/objects/"+c.id))
				theirs, theirsCPU = append(theirs, wall), append(theirsCPU, cpu)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(percentile(ours, 50), "ms-get")
			b.ReportMetric(percentile(theirs, 50), "ms-curl")
			b.ReportMetric(percentile(ours, 50)/percentile(theirs, 50), "times-curl")
			b.ReportMetric(percentile(oursCPU, 50)/percentile(theirsCPU, 50), "times-curl-cpu")
		})
	}
}

// BenchmarkPayload sends a file of just over 2 GiB and fetches it again. It needs three times that on disk.
func BenchmarkPayload(b *testing.B) {
	const size = 2<<30 + 1
	c := newCordraBench(b, append(secretservice.Absent(b), "KARTOTEK_SECRET="+cordratest.Password))
	scan, err := os.Create(filepath.Join(c.home, "scan.tif"))
	if err == nil {
		_, err = io.CopyN(scan, rand.NewChaCha8([32]byte{}), size)
	}
	if err != nil || scan.Close() != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		for _, args := range [][]string{{"files", "put", c.id, "scan.tif", "--yes"}, {"files", "get", c.id, "scan.tif", "-o", "copy.tif", "--yes"}} {
			seconds, megabytes := c.watch(c.command(args...))
			b.ReportMetric(seconds, "s-"+args[1])
			if megabytes > 0 {
				b.ReportMetric(megabytes, "MB-"+args[1])
			}
		}
	}
	if b.ReportMetric(0, "ns/op"); c.checksum("scan.tif") != c.checksum("copy.tif") {
		b.Error("the copy differs")
	}
}

func (c cordraBench) watch(command *exec.Cmd) (seconds, peak float64) {
	start, ended := time.Now(), make(chan error, 1)
	if err := command.Start(); err != nil {
		c.Fatal(err)
	}
	go func() { ended <- command.Wait() }()
	for {
		select {
		case err := <-ended:
			if err != nil {
				c.Fatalf("%v: %v", command, err)
			}
			return time.Since(start).Seconds(), peak
		case <-time.After(20 * time.Millisecond):
			peak = max(peak, peakMegabytes(strconv.Itoa(command.Process.Pid)))
		}
	}
}

func (c cordraBench) checksum(name string) string {
	sum := sha256.New()
	file, err := os.Open(filepath.Join(c.home, name))
	if err == nil {
		defer file.Close()
		_, err = io.Copy(sum, file)
	}
	if err != nil {
		c.Fatal(err)
	}
	return string(sum.Sum(nil))
}
