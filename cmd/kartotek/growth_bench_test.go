//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"kartotek/internal/testing/terminal"
)

// growthHome is a local catalogue with the type thing, for the built program to be timed on.
type growthHome struct {
	b   *testing.B
	dir string
	env []string
}

func newGrowthHome(b *testing.B, isCora bool) growthHome {
	const link = `{"type":"string","cordra":{"type":{"handleReference":{"types":["thing"]}}}}`
	h := growthHome{b: b, dir: b.TempDir()}
	h.run("profile", "add", "large", "--kind", "local")
	if isCora {
		h.run("types", "add", "--pool", h.write("pool", poolWith(coraText("title"), coraText("tags"), coraText("notes"), coraText("id"),
			coraDefinition("metadata", "recordLink", "links", coraValue("nameInData", "links"), coraLink("linkedRecordType", "thing")),
			coraGroupOf("recordInfo", coraChild("id", "0", "1")),
			coraGroupOf("part", coraChild("recordInfo", "0", "1"), coraChild("title", "0", "1"), coraChild("tags", "0", "X"), coraChild("notes", "0", "X"), coraChild("links", "0", "X")))))
		return h
	}
	h.run("types", "add", "thing", h.write("schema", `{"type":"object","properties":{"title":{"type":"string"},"text":{"type":"string","format":"textarea"},
		"links":{"type":"array","items":`+link+`},"tags":{"type":"array","items":{"type":"string"}},"notes":{"type":"array","items":{"type":"string"}}}}`))
	return h
}

func (h growthHome) write(name, content string) string {
	if err := os.WriteFile(filepath.Join(h.dir, name), []byte(content), 0o600); err != nil {
		h.b.Fatal(err)
	}
	return name
}

func (h growthHome) run(args ...string) string {
	program := exec.Command(terminal.Build(h.b), args...)
	var complaints strings.Builder
	program.Dir, program.Env, program.Stderr = h.dir, append([]string{"KARTOTEK_HOME=" + h.dir}, h.env...), &complaints
	output, err := program.Output()
	if err != nil {
		h.b.Fatalf("%s: %v\n%.500s\n%.500s", args[0], err, &complaints, output)
	}
	return strings.TrimSpace(string(output))
}

// cpuOfPrograms is the time of the programs that end during do.
func cpuOfPrograms(do func()) time.Duration {
	soFar := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage) // it fails only for a wrong argument
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := soFar()
	do()
	return soFar() - before
}

// reportGrowth gives, for each operation, the milliseconds at 10n and how many times those at n that is.
func reportGrowth(b *testing.B, n int, measure func(n int) map[string]time.Duration) {
	var small, large map[string]time.Duration
	for b.Loop() {
		small, large = measure(n), measure(10*n)
	}
	for operation, took := range large {
		b.ReportMetric(took.Seconds()*1000, operation+"-ms")
		b.ReportMetric(float64(took)/float64(small[operation]), operation+"-x")
	}
}

// BenchmarkManyLinks changes one record that has 2,000 links and as many tags, and one that has 200.
func BenchmarkManyLinks(b *testing.B) {
	for _, format := range []string{"json", "cora"} {
		b.Run(format, func(b *testing.B) {
			reportGrowth(b, 200, func(n int) map[string]time.Duration { return timeLinks(newGrowthHome(b, format == "cora"), format, n) })
		})
	}
}

func timeLinks(h growthHome, format string, n int) map[string]time.Duration {
	plain := map[string]string{"json": `{"title":"T"}`, "cora": `<part><title>T</title></part>`}[format]
	first, second := h.run("create", "thing", h.write("record", plain)), h.run("create", "thing", "record")
	source := `{"title":"T","links":[` + serial(n, `"`+first+`"`, ",") + `],"tags":[` + serial(n, `"old #"`, ",") + `]}`
	if format == "cora" {
		link := `<links repeatId="#"><linkedRecordType>thing</linkedRecordType><linkedRecordId>` + strings.TrimPrefix(first, "thing/") + `</linkedRecordId></links>`
		source = "<part><title>T</title>" + serial(n, `<tags repeatId="#">old #</tags>`, "") + serial(n, link, "") + "</part>"
	}
	id, took := h.run("create", "thing", h.write("record", source)), map[string]time.Duration{}
	timed := func(operation string, args ...string) {
		took[operation] = cpuOfPrograms(func() { h.run(args...) })
	}
	timed("relink", "fix", id, "--relink", first+"="+second, "--apply")
	timed("undo", "undo", "--yes")
	timed("set", "set", id, "links/*="+second)
	timed("where", "fix", id, "--relink", second+"="+first, "--where", "tags!=none", "--apply")
	timed("copy", "fix", id, "--copy", "tags=notes", "--apply")
	timed("unset", "fix", id, "--unset", "notes", "--apply")
	timed("move", "fix", id, "--move", "tags=notes", "--apply")
	table := h.run("export", id, "--format", "csv")
	timed("import", "import", h.write("table.csv", strings.ReplaceAll(table, "old ", "new ")), "--apply")
	return took
}

// BenchmarkPaste sends 200 kB and 20 kB to the workbench, with and without a terminal's brackets.
func BenchmarkPaste(b *testing.B) {
	const words, lines = "Röda rummet är en roman av August Strindberg. ", "Röda rummet är en roman av August Strindberg.\r"
	for _, each := range []struct {
		name, unit string
		keys       []string
	}{
		{"field", words, []string{"ctrl+e"}},
		{"area", words, []string{"ctrl+e", "tab"}},
		{"lines", lines, []string{"ctrl+e", "tab"}},
		{"link", words, []string{"ctrl+e", "tab", "tab"}},
		{"search", words, nil},
		{"palette", words, []string{"ctrl+p"}},
	} {
		for _, how := range []string{"bracketed", "bare"} {
			b.Run(each.name+"/"+how, func(b *testing.B) {
				reportGrowth(b, 20_000, func(n int) map[string]time.Duration {
					h := newGrowthHome(b, false)
					h.run("create", "thing", h.write("record", `{"title":"Germinal"}`))
					return map[string]time.Duration{"cpu": cpuOfPrograms(func() {
						tt := terminal.Start(b, terminal.Options{Env: []string{"KARTOTEK_HOME=" + h.dir}, Patience: 10 * time.Minute}, terminal.Build(b))
						tt.Sees("Germinal").Press(each.keys...)
						if text := strings.Repeat(each.unit, n/len(each.unit)) + "Finis"; how == "bare" {
							tt.Type(text)
						} else {
							tt.Paste(text)
						}
						tt.Sees("Finis").Signal(syscall.SIGTERM).Wait()
					})}
				})
			})
		}
	}
}
