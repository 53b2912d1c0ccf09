//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"kartotek/internal/formats"
	"kartotek/internal/record"
	"kartotek/internal/testing/terminal"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/jsonschema"
)

// largeShape is one way for a record to be large. Every value in it has the word "old".
type largeShape struct {
	name string
	n    int
	// make gives a schema or a pool, a record, and a path that reaches as many of its values as one can.
	make func(n int) (definition, content, path string)
}

var largeShapes = []largeShape{
	{"json/members", 1000, func(n int) (string, string, string) {
		return wideSchema(n), "{" + serial(n, `"p#":"old #"`, ",") + "}", "p0"
	}},
	{"json/references", 1000, func(n int) (string, string, string) {
		return referringSchema(n), "{" + serial(n, `"p#":"old #"`, ",") + "}", "p0"
	}},
	{"json/list", 1000, func(n int) (string, string, string) {
		return wideSchema(0), `{"tags":[` + serial(n, `"old #"`, ",") + "]}", "tags/*"
	}},
	{"json/depth", 24, func(n int) (string, string, string) {
		return wideSchema(0), nested(n, `{"title":"old","part":`, `{"title":"old"}`, "}"), strings.Repeat("part/", n) + "title"
	}},
	{"json/text", 40_000, func(n int) (string, string, string) {
		return wideSchema(0), `{"title":"` + strings.Repeat("old ", n) + `end"}`, "title"
	}},
	{"cora/members", 1000, func(n int) (string, string, string) {
		return widePool(n), "<part>" + serial(n, "<p#>old #</p#>", "") + "</part>", "p0"
	}},
	{"cora/list", 1000, func(n int) (string, string, string) {
		return widePool(0), "<part>" + serial(n, `<tags repeatId="#">old #</tags>`, "") + "</part>", "tags/*"
	}},
	{"cora/depth", 24, func(n int) (string, string, string) {
		return widePool(0), nested(n+1, "<part><title>old</title>", "", "</part>"), strings.Repeat("part/", n) + "title"
	}},
	{"cora/text", 40_000, func(n int) (string, string, string) {
		return widePool(0), "<part><title>" + strings.Repeat("old ", n) + "end</title></part>", "title"
	}},
}

// BenchmarkTenTimes gives, for each operation on one large record, the milliseconds of CPU at 10n and how many times those at n that is.
func BenchmarkTenTimes(b *testing.B) {
	for _, shape := range largeShapes {
		b.Run(shape.name, func(b *testing.B) {
			var small, large map[string]time.Duration
			for b.Loop() {
				small, large = shape.measure(b, shape.n), shape.measure(b, 10*shape.n)
			}
			for operation, took := range large {
				b.ReportMetric(took.Seconds()*1000, operation+"-ms")
				b.ReportMetric(float64(took)/float64(small[operation]), operation+"-x")
			}
		})
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for a wrong argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func (s largeShape) measure(b *testing.B, n int) map[string]time.Duration {
	definition, source, path := s.make(n)
	took, isCora := map[string]time.Duration{}, strings.HasPrefix(s.name, "cora")
	timed := func(operation string, do func() bool) {
		const least = 30 * time.Millisecond
		began, rounds := cpuTime(), 0
		for ; rounds == 0 || cpuTime()-began < least; rounds++ {
			if !do() {
				b.Fatalf("%s went wrong at %d", operation, n)
			}
		}
		took[operation] = (cpuTime() - began) / time.Duration(rounds)
	}
	var recordType *schema.Type
	timed("compile", func() bool {
		recordType = compileLarge(b, definition, isCora)
		return recordType.Rules.Err() == nil && len(recordType.Bind(nil).Children()) > 0
	})
	with := func(word string) *record.Node {
		content, _ := formats.Decode(recordType, strings.ReplaceAll(source, "old", word))
		return content
	}
	base, mine, theirs := with("old"), with("mine"), with("theirs")
	timed("parse", func() bool { return with("old") != nil })
	timed("validate", func() bool { return len(recordType.Check(base)) == 0 })
	timed("diff", func() bool { return len(recordType.Changes(base, mine)) > 0 })
	timed("merge", func() bool { _, clashes := recordType.Merge(base, mine, theirs, nil); return len(clashes) > 0 })

	home := b.TempDir()
	command := func(operation string, args ...string) string {
		program := exec.Command(terminal.Build(b), args...)
		var complaints strings.Builder
		program.Dir, program.Env, program.Stderr = home, []string{"KARTOTEK_HOME=" + home}, &complaints
		output, err := program.Output()
		if err != nil {
			b.Fatalf("%s at %d: %v\n%.500s\n%.500s", args[0], n, err, &complaints, output)
		}
		if operation != "" {
			took[operation] = program.ProcessState.UserTime() + program.ProcessState.SystemTime()
		}
		return strings.TrimSpace(string(output))
	}
	write := func(name, content string) string {
		if err := os.WriteFile(filepath.Join(home, name), []byte(content), 0o600); err != nil {
			b.Fatal(err)
		}
		return name
	}
	command("", "profile", "add", "large", "--kind", "local")
	command("", "types", "add", map[bool]string{true: "--pool", false: "thing"}[isCora], write("definition", definition))
	id := command("", "create", "thing", write("record", source))
	command("fix", "fix", id, "--replace", "*", "--find", "old", "--with", "fixed", "--apply")
	table := command("export", "export", id, "--format", "csv")
	command("import", "import", write("table.csv", strings.ReplaceAll(table, "fixed", "imported")), "--apply")
	if stored := command("", "get", id); strings.Count(stored, "imported") != strings.Count(source, "old") {
		b.Fatalf("not every value was changed: %.500s", stored)
	}
	command("set", "set", id, fmt.Sprint(path, "=set"))
	return took
}

func compileLarge(b *testing.B, definition string, isCora bool) *schema.Type {
	if !isCora {
		return jsonschema.Compile(record.MustParse(definition), jsonschema.Options{}).Type("thing")
	}
	pool, err := cora.ReadPool(strings.NewReader(definition))
	if err != nil {
		b.Fatal(err)
	}
	return pool.Types(cora.Options{})[0]
}
