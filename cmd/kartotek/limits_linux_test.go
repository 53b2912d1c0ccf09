package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/record"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/terminal"
	"kartotek/schema/cora"
	"kartotek/schema/jsonschema"
)

const (
	// addressSpace is for `ulimit -v`, in kB.
	addressSpace = 4 << 20
	// hangGuard is no measure of speed.
	hangGuard = 3 * time.Minute
)

// limitCase makes its input, and gives the command that meets it. The command must say something, and end with a code.
type limitCase struct {
	name  string
	code  int
	says  string
	input func(m *machine) []string
}

// costlyLimits take half a second or more each, which the limit itself decides, and so run only at full size.
var costlyLimits = []string{
	"record/bytes/below", "record/values/below", "record/values/past", "record/deep and wide/below", "document/values/past",
	"cora/values/below", "cora/values/past in the reader",
	"schema/bytes/past", "schema/doubling/below", "schema/subschemas/below", "schema/subschemas of 2020-12/below",
	"pool/bytes/below", "pool/bytes/past", "pool/definition/below",
	"table/cell/below", "table/columns/below", "table/row/below", "table/packing/below",
	"alveo/list/below", "alveo/reply/values", "cora/reply/below", "cora/reply/values", "cordra/reply/below", "cordra/reply/values", "oai/reply/below",
}

func TestInputPastALimitIsRefusedAndInputJustBelowItIsRead(t *testing.T) {
	t.Parallel()
	// A case can take gigabytes, so no more of them run at once than there are processors.
	running := make(chan struct{}, runtime.GOMAXPROCS(0))
	for _, cases := range [][]limitCase{recordLimits, schemaLimits, poolLimits, tableLimits, replyLimits()} {
		for _, c := range need.Sample(3, cases) {
			t.Run(c.name, func(t *testing.T) {
				if slices.Contains(costlyLimits, c.name) {
					need.FullSize(t)
				}
				m := newMachine(t)
				running <- struct{}{}
				defer func() { <-running }()
				if code, said := m.runConfined(c.input(m)...); code != c.code || !strings.Contains(said, c.says) || strings.Contains(said, "goroutine ") {
					t.Errorf("exit code %d, want %d and %q in\n%.600s", code, c.code, c.says, said)
				}
			})
		}
	}
}

func (m *machine) runConfined(args ...string) (code int, said string) {
	ctx, cancel := context.WithTimeout(m.t.Context(), hangGuard)
	defer cancel()
	script := fmt.Sprintf(`ulimit -v %d && exec "$0" "$@"`, addressSpace)
	command := exec.CommandContext(ctx, "sh", append([]string{"-c", script, terminal.Build(m.t)}, args...)...)
	command.Env = append([]string{"KARTOTEK_SECRET=any"}, m.env...)
	output, err := command.CombinedOutput()
	if ctx.Err() != nil || err != nil && !errors.As(err, new(*exec.ExitError)) {
		m.t.Fatalf("kartotek %q did not end: %v", args, err)
	}
	m.t.Logf("%v of CPU", (command.ProcessState.UserTime() + command.ProcessState.SystemTime()).Round(10*time.Millisecond))
	return command.ProcessState.ExitCode(), string(output)
}

func (m *machine) wrote(name, content string) string {
	return writeFile(m.t, filepath.Join(m.home, name), content)
}

func (m *machine) validating(schema, content string) []string {
	return []string{"validate", "--json", "--schema", m.wrote("schema.json", schema), m.wrote("record.json", content)}
}

func (m *machine) validatingCora(pool, content string) []string {
	return []string{"validate", "--json", "--pool", m.wrote("pool", pool), "--type", "thing", m.wrote("record", content)}
}

// withThings makes a local catalogue that has the type thing.
func (m *machine) withThings() *machine {
	m.run(exitDone, "profile", "add", "things", "--kind", "local")
	m.run(exitDone, "types", "add", "thing", m.wrote("schema.json", wideSchema(0)))
	return m
}

const isValid = `"valid":true`

func titled(size int) string {
	return `{"title":"` + strings.Repeat("x", size-len(`{"title":""}`)) + `"}`
}

func zeros(values int) string { return `{"zeros":[` + strings.Repeat("0,", values-3) + "0]}" }

func coraTags(n int) string {
	return "<part>" + serial(n, `<tags repeatId="#">x</tags>`, "") + "</part>"
}

func coraParts(depth int) string { return nested(depth, "<part>", "<title>x</title>", "</part>") }

var recordLimits = []limitCase{
	{"record/bytes/below", exitDone, isValid, func(m *machine) []string { return m.validating(wideSchema(0), titled(record.MaxBytes)) }},
	{"record/bytes/past", exitFailed, "limit of 64 MB", func(m *machine) []string { return m.validating("{}", titled(record.MaxBytes+1)) }},
	{"record/values/below", exitDone, "thing/1", func(m *machine) []string {
		return []string{"create", "thing", m.withThings().wrote("record", zeros(record.MaxRecordValues))}
	}},
	{"record/values/past", exitInvalid, "limit of 500000", func(m *machine) []string {
		return []string{"create", "--force", "thing", m.withThings().wrote("record", zeros(record.MaxValues))}
	}},
	{"document/values/past", exitInvalid, "limit of 2000000", func(m *machine) []string { return m.validating("{}", zeros(record.MaxBytes/2-10)) }},
	{"record/depth/below", exitDone, "thing/1", func(m *machine) []string {
		return []string{"create", "thing", m.withThings().wrote("record", nested(record.MaxDepth-1, `{"part":`, "{}", "}"))}
	}},
	{"record/depth/past", exitInvalid, "limit of 500 levels", func(m *machine) []string { return m.validating("{}", strings.Repeat("[", 1<<20)) }},
	{"record/deep and wide/below", exitDone, "thing/1", func(m *machine) []string {
		return []string{"create", "thing", m.withThings().wrote("record", nested(98, `{"part":`, zeros(record.MaxPathSteps/101), "}"))}
	}},
	{"record/deep and wide/past", exitInvalid, "depths add up", func(m *machine) []string {
		return []string{"create", "thing", m.withThings().wrote("record", nested(490, `{"part":`, zeros(400_000), "}"))}
	}},
	{"record/depth/past by an edit", exitInvalid, "limit of 500 levels", func(m *machine) []string {
		id, _ := m.withThings().run(exitDone, "create", "thing", m.wrote("record", "{}"))
		return []string{"set", id, "--force", strings.Repeat("part/", record.MaxDepth) + "title=x"}
	}},
	{"cora/values/below", exitDone, isValid, func(m *machine) []string { return m.validatingCora(widePool(0), coraTags(record.MaxRecordValues/4-1)) }},
	{"cora/values/past", exitInvalid, "limit of 500000", func(m *machine) []string { return m.validatingCora(widePool(0), coraTags(record.MaxRecordValues/4)) }},
	{"cora/values/past in the reader", exitInvalid, "limit of 2000000", func(m *machine) []string {
		return m.validatingCora(widePool(0), "<part>"+strings.Repeat("<a/>", record.MaxBytes/4-10)+"</part>")
	}},
	{"cora/depth/below", exitDone, isValid, func(m *machine) []string { return m.validatingCora(widePool(0), coraParts(record.MaxDepth/2-1)) }},
	{"cora/depth/past as JSON", exitInvalid, "limit of 500 levels", func(m *machine) []string {
		return m.validatingCora(widePool(0), coraParts(record.MaxDepth/2))
	}},
	{"cora/depth/past", exitInvalid, "limit of 500 levels", func(m *machine) []string { return m.validatingCora(widePool(0), coraParts(1<<20)) }},
}

// slowPattern takes exponential time on slowValue, and its look-ahead keeps it from the linear engine.
const slowPattern, slowValue = `^(?=a)(a|aa|a?)+$`, "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!"

var slowValues = need.Size(1, 5000)

var schemaLimits = []limitCase{
	{"schema/bytes/past", exitFailed, "limit of 64 MB", func(m *machine) []string { return m.validating(titled(record.MaxBytes+1), "{}") }},
	{"schema/subschemas/below", exitDone, isValid, func(m *machine) []string { return m.validating(wideSchema(jsonschema.MaxSubschemas-5), "{}") }},
	{"schema/subschemas/past", exitFailed, "subschemas", func(m *machine) []string { return m.validating(wideSchema(jsonschema.MaxSubschemas), "{}") }},
	{"schema/subschemas of 2020-12/below", exitDone, isValid, func(m *machine) []string {
		return append(m.validating(wideSchema(jsonschema.MaxSubschemas2020-5), "{}"), "--draft", "2020-12")
	}},
	{"schema/subschemas of 2020-12/past", exitFailed, "subschemas", func(m *machine) []string {
		return append(m.validating(wideSchema(jsonschema.MaxSubschemas2020), "{}"), "--draft", "2020-12")
	}},
	{"schema/references/below", exitDone, isValid, func(m *machine) []string {
		return m.validating(chainedSchema(jsonschema.MaxReferenceDepth-1, "NEXT"), "{}")
	}},
	{"schema/references/past", exitFailed, "chain of references", func(m *machine) []string {
		return m.validating(chainedSchema(jsonschema.MaxReferenceDepth, "NEXT"), "{}")
	}},
	{"schema/references/in a circle", exitFailed, "loop", func(m *machine) []string { return m.validating(`{"allOf":[{"$ref":"#"}]}`, "{}") }},
	{"schema/doubling/below", exitDone, isValid, func(m *machine) []string { return m.validating(chainedSchema(17, `{"allOf":[NEXT,NEXT]}`), "{}") }},
	{"schema/doubling/past", exitFailed, "to one value", func(m *machine) []string { return m.validating(chainedSchema(60, `{"allOf":[NEXT,NEXT]}`), "{}") }},
	{"schema/slow pattern", exitFailed, "could not be checked", func(m *machine) []string {
		return m.validating(`{"items":{"pattern":"`+slowPattern+`"}}`, "["+serial(slowValues, `"`+slowValue+`#"`, ",")+"]")
	}},
}

func gzipped(content string) string {
	var packed bytes.Buffer
	packer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = io.WriteString(packer, content) // memory takes it all
	_ = packer.Close()
	return packed.String()
}

// paddedPool is a gzip file that unpacks to some megabytes of texts, and then a type.
func paddedPool(megabytes int) string {
	line := coraDefinition("text", "", "padding", coraGroup("textPart", coraValue("text", strings.Repeat("x", 1<<20-300))))
	return strings.Repeat(gzipped(line), megabytes) + gzipped(widePool(0))
}

func denseDefinition(size int) string {
	return coraDefinition("text", "", "dense", strings.Repeat("{},", (size-300)/3)+"{}") + widePool(0)
}

var poolLimits = []limitCase{
	{"pool/bytes/below", exitDone, isValid, func(m *machine) []string { return m.validatingCora(paddedPool(cora.MaxPoolBytes>>20-1), coraParts(1)) }},
	{"pool/bytes/past", exitFailed, "limit of 256 MB", func(m *machine) []string { return m.validatingCora(paddedPool(5000), coraParts(1)) }},
	{"pool/definition/below", exitDone, isValid, func(m *machine) []string {
		return m.validatingCora(denseDefinition(cora.MaxDefinitionBytes), coraParts(1))
	}},
	{"pool/definition/past", exitFailed, "limit of 8 MB", func(m *machine) []string {
		return m.validatingCora(denseDefinition(cora.MaxDefinitionBytes+1000), coraParts(1))
	}},
	{"pool/a group that requires itself many times", exitInvalid, "must have something filled in", func(m *machine) []string {
		return m.validatingCora(poolWith(coraGroupOf("part", serial(30, coraChild("g#", "1", "1"), ",")),
			serial(30, strings.ReplaceAll(coraGroupOf("g#", "ALL"), "ALL", serial(30, coraChild("g#", "1", "1"), ",")), "")), coraParts(1))
	}},
	{"pool/an attribute of itself", exitInvalid, "other attributes", func(m *machine) []string {
		title := coraText("title", coraGroup("attributeReferences", coraLink("ref", "title")))
		return m.validatingCora(poolWith(title, coraGroupOf("part", coraChild("title", "0", "1"))), coraParts(1))
	}},
	{"pool/slow pattern", exitFailed, "left to the server", func(m *machine) []string {
		return m.validatingCora(strings.ReplaceAll(widePool(0), `".+"`, `"`+slowPattern+`"`), strings.ReplaceAll(coraTags(slowValues), ">x<", ">"+slowValue+"<"))
	}},
}

func (m *machine) importing(name, table string) []string {
	return []string{"import", "--type", "thing", m.withThings().wrote(name, table)}
}

func row(cells, size int) string { return serial(cells, strings.Repeat("x", size), ",") + "\n" }

// workbookOf adds a part of so many blank megabytes to a sound workbook.
func workbookOf(t *testing.T, megabytes int) string {
	var sound, padded bytes.Buffer
	table := sheet.NewXLSXWriter(&sound)
	err := errors.Join(table.Write([]string{"title"}), table.Write([]string{"x"}), table.Close())
	parts, readErr := zip.NewReader(bytes.NewReader(sound.Bytes()), int64(sound.Len()))
	if err = errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	archive := zip.NewWriter(&padded)
	for _, part := range parts.File {
		content, _ := part.Open()
		copied, _ := archive.Create(part.Name)
		_, copyErr := io.Copy(copied, content)
		if err = errors.Join(err, copyErr); strings.Contains(part.Name, "worksheets/") {
			_, _ = io.WriteString(copied, strings.Repeat(" ", megabytes<<20)) // Close tells
		}
	}
	if err = errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	return padded.String()
}

var tableLimits = []limitCase{
	{"table/cell/below", exitDone, "1 ", func(m *machine) []string { return m.importing("t.csv", "title\n"+row(1, sheet.MaxCellBytes)) }},
	{"table/cell/past", exitInvalid, "limit of 4 MB", func(m *machine) []string { return m.importing("t.csv", "title\n"+row(1, sheet.MaxCellBytes+1)) }},
	{"table/row/below", exitDone, "1 ", func(m *machine) []string {
		return m.importing("t.csv", serial(5, "tags/#", ",")+"\n"+row(5, sheet.MaxRowBytes/5-2))
	}},
	{"table/row/past", exitFailed, "limit of 16 MB", func(m *machine) []string {
		return m.importing("t.csv", serial(5, "tags/#", ",")+"\n"+row(5, sheet.MaxRowBytes/5+2))
	}},
	{"table/columns/below", exitDone, "1 ", func(m *machine) []string {
		args := m.importing("t.csv", serial(sheet.MaxColumns, "p#", ",")+"\n"+row(sheet.MaxColumns, 1))
		m.run(exitDone, "types", "add", "--yes", "thing", m.wrote("schema.json", wideSchema(sheet.MaxColumns)))
		return args
	}},
	{"table/columns/past", exitFailed, "limit of 16384 columns", func(m *machine) []string { return m.importing("t.csv", row(1<<20, 1)) }},
	{"table/packing/below", exitDone, "1 ", func(m *machine) []string { return m.importing("t.xlsx", workbookOf(m.t, sheet.MaxRowBytes>>20-1)) }},
	{"table/packing/past", exitFailed, "zip bomb", func(m *machine) []string { return m.importing("t.xlsx", workbookOf(m.t, sheet.MaxRowBytes>>20+1)) }},
}
