package marc

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/biblio"
	"kartotek/internal/testing/need"
)

func sharedFile(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(need.Shared(t, "data/lookup/marc/"+name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func oracle(t testing.TB, args ...string) []byte {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), need.PythonWith(t, "pymarc"), append([]string{"testdata/oracle.py"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// oracleLines is a record as oracle.py prints it.
func oracleLines(r Record) []string {
	lines := []string{r.Leader}
	for _, field := range r.Fields {
		line := field.Tag + "|" + field.Text
		if !field.IsControl() {
			line += string(field.Indicators[:])
		}
		for _, subfield := range field.Subfields {
			line += "|" + string(rune(subfield.Code)) + subfield.Text
		}
		lines = append(lines, line)
	}
	return lines
}

var refusedFiles = map[string]string{
	"testunimarc.dat": "UNIMARC", "cyrillic_capital_e.mrc": "Cyrillic", "brkrtest.mrk": ".mrk", "brkrtest.mrk8": ".mrk",
}

func TestEveryRealFileIsReadAsPymarcReadsItOrRefusedByName(t *testing.T) {
	need.FullSize(t)
	paths, _ := filepath.Glob(filepath.Join(need.Shared(t, "data/lookup/marc"), "*", "*"))
	compared := 0
	for _, path := range paths {
		if extension := filepath.Ext(path); extension == ".txt" || extension == ".gz" {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			data := sharedFile(t, filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path)))
			if name, isRefused := refusedFiles[filepath.Base(path)]; isRefused {
				if got := outcome(ReadISO2709(bytes.NewReader(data))); !strings.Contains(got, name) {
					t.Errorf("got %s", got)
				}
				if name != "Cyrillic" {
					return
				}
			}
			compared += compareWithPymarc(t, path, data)
		})
	}
	if compared < 340 {
		t.Errorf("only %d records were compared", compared)
	}
}

func compareWithPymarc(t *testing.T, path string, data []byte) (compared int) {
	t.Helper()
	var wanted [][]string
	if err := json.Unmarshal(oracle(t, "dump", path), &wanted); err != nil {
		t.Fatal(err)
	}
	read := xmlRecords
	if Looks(data) {
		read = binaryRecords
	}
	count := 0
	for record, err := range read(bytes.NewReader(data)) {
		if count++; err != nil || count > len(wanted) {
			t.Fatalf("record %d: %v", count, err)
		}
		if name := refusedFiles[filepath.Base(path)]; name != "" && record.problem != nil && strings.Contains(record.problem.Error(), name) {
			continue
		}
		got, want := oracleLines(record.Record), wanted[count-1]
		if description, err := record.Describe(); err != nil || description.Title == "" || len(got) != len(want) {
			t.Fatalf("record %d has %d fields of %d: %v, %v", count, len(got), len(want), record.problem, err)
		}
		for i := range got {
			if norm.NFC.String(got[i]) != norm.NFC.String(want[i]) {
				t.Errorf("record %d:\n got %+q\nwant %+q", count, got[i], want[i])
			}
		}
		compared++
	}
	if count != len(wanted) {
		t.Errorf("got %d records, want %d", count, len(wanted))
	}
	return compared
}

func TestLinesOfMARC8AreConvertedOrRefusedForTheirScript(t *testing.T) {
	wanted := strings.Split(string(sharedFile(t, "pymarc/test_utf8.txt")), "\n")
	converted := 0
	for i, line := range strings.Split(string(sharedFile(t, "pymarc/test_marc8.txt")), "\n") {
		got, err := new(marc8).decode(line)
		switch {
		case err == nil && norm.NFC.String(got) == norm.NFC.String(wanted[i]):
			converted++
		case err == nil || !strings.Contains(err.Error(), "script in MARC-8") || strings.Contains(err.Error(), "unknown"):
			t.Errorf("line %d: got %+q, %v, want %+q", i+1, got, err, wanted[i])
		}
	}
	t.Log(converted, "lines are in Latin script")
}

// BenchmarkBesidePymarc reads the same files as pymarc, which only parses what we also describe.
func BenchmarkBesidePymarc(b *testing.B) {
	var inXML, inUTF8 []byte
	for _, name := range []string{"loc_general", "british_library", "dnb"} {
		for record := range xmlRecords(bytes.NewReader(sharedFile(b, "loc/"+name+".xml"))) {
			inXML, inUTF8 = append(inXML, asXML(record.Record)...), append(inUTF8, asBinary(record.Record)...)
		}
	}
	inMARC8 := slices.Concat(sharedFile(b, "pymarc/marc.dat"), sharedFile(b, "pymarc/marc8.dat"), sharedFile(b, "marc4j/brkrtest.mrc"))
	for _, c := range []struct {
		name string
		read biblio.Reader
		data []byte
	}{
		{"utf8.mrc", ReadISO2709, bytes.Repeat(inUTF8, 20)},
		{"marc8.mrc", ReadISO2709, bytes.Repeat(inMARC8, 100)},
		{"records.xml", ReadXML, slices.Concat([]byte("<collection>"), bytes.Repeat(inXML, 20), []byte("</collection>"))},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), c.name)
			if err := os.WriteFile(path, c.data, 0o600); err != nil {
				b.Fatal(err)
			}
			theirs, _ := strconv.ParseFloat(strings.TrimSpace(string(oracle(b, "time", path))), 64)
			b.SetBytes(int64(len(c.data)))
			count := 0
			for b.Loop() {
				for entry, err := range c.read(bytes.NewReader(c.data)) {
					if count++; err != nil || entry.Problem != nil {
						b.Fatal(err, entry.Problem)
					}
				}
			}
			b.ReportMetric(float64(count)/b.Elapsed().Seconds(), "records/s")
			b.ReportMetric(theirs/(b.Elapsed()/time.Duration(b.N)).Seconds(), "x-pymarc")
		})
	}
}

// BenchmarkMemory reports the most that the heap holds while 100,000 records go by.
func BenchmarkMemory(b *testing.B) {
	for name, read := range map[string]biblio.Reader{"pymarc/marc8.dat": ReadISO2709, "pymarc/batch.xml": ReadXML} {
		b.Run(filepath.Base(name), func(b *testing.B) {
			data := sharedFile(b, name)
			var peak uint64
			for b.Loop() {
				count := 0
				for range read(&repeating{data: data}) {
					if count++; count%10_000 == 0 {
						var stats runtime.MemStats
						runtime.GC()
						runtime.ReadMemStats(&stats)
						peak = max(peak, stats.HeapAlloc)
					}
					if count == 100_000 {
						break
					}
				}
			}
			b.ReportMetric(float64(peak)/(1<<20), "live-MiB")
		})
	}
}

type repeating struct {
	data []byte
	at   int
}

func (r *repeating) Read(p []byte) (int, error) {
	n := copy(p, r.data[r.at:])
	r.at = (r.at + n) % len(r.data)
	return n, nil
}
