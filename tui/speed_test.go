package tui

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"kartotek/client"
	"kartotek/client/local"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/keys"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
	"kartotek/schema/jsonschema"
	"kartotek/tui/internal/edit"
	"kartotek/tui/internal/shell"
)

// specimen is a record to time the editor on.
type specimen struct {
	recordType *schema.Type
	content    *record.Node
}

func (s specimen) size() int { return len(s.recordType.Bind(s.content).Values()) }

func largest(specimens []specimen) specimen {
	return slices.MaxFunc(specimens, func(a, b specimen) int { return a.size() - b.size() })
}

func largestRealJSON(b *testing.B) specimen {
	var all []specimen
	for _, entry := range realschemas.All(b) {
		for _, instance := range entry.Instances {
			all = append(all, specimen{entry.Compile(b).Type("Real"), realschemas.Read(b, instance.File)})
		}
	}
	return largest(all)
}

func largestRealCora(b *testing.B) specimen {
	var all []specimen
	for _, name := range corapools.Names {
		types := corapools.Pool(b, name).Types(cora.Options{})
		for _, line := range corapools.Lines(b, "records", name) {
			if content, err := coradata.FromJSON(line.Member("data")); err == nil {
				all = append(all, specimen{types.Of(cora.InfoOf(content).ValidationType), content})
			}
		}
	}
	return largest(all)
}

func made(definition, content string) func(*testing.B) specimen {
	return func(*testing.B) specimen {
		return specimen{jsonschema.Compile(record.MustParse(definition), jsonschema.Options{}).Type("Made"), record.MustParse(content)}
	}
}

func numbered(format string, count int) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, ",")
}

// BenchmarkKeyToFrame times Update, which validates and draws, for letters and moves at the pace of a key held down,
// and then for adding a repeat and undoing that. Drafts are written meanwhile.
func BenchmarkKeyToFrame(b *testing.B) {
	const text = `{"type":"string","minLength":1,"maxLength":2000000}`
	for _, each := range []struct {
		name string
		make func(*testing.B) specimen
	}{
		{"largest JSON", largestRealJSON},
		{"largest Cora", largestRealCora},
		{"10,000 fields in repeats", made(
			`{"properties":{"title":`+text+`,"parts":{"type":"array","items":{"type":"object","required":["f0"],"properties":{`+numbered(`"f%d":`+text, 5)+`}}}}}`,
			`{"title":"T","parts":[`+numbered(`{"f0":"Part %d","f1":"b","f2":"c","f3":"d","f4":"e"}`, 2000)+`]}`)},
		{"10,000 fields side by side", made(`{"properties":{`+numbered(`"f%d":`+text, 10_000)+`}}`, `{`+numbered(`"f%d":"value"`, 10_000)+`}`)},
		{"1 MB text", made(`{"properties":{"text":{"type":"string","format":"textarea","maxLength":2000000},"title":`+text+`}}`,
			`{"text":"`+strings.Repeat(strings.Repeat("Röda rummet ", 38)+`\n`, 2000)+`","title":"T"}`)},
	} {
		b.Run(each.name, func(b *testing.B) { timeKeys(b, each.make(b)) })
	}
}

func timeKeys(b *testing.B, s specimen) {
	const rounds, pace = 20, 30 * time.Millisecond
	d := newDriver(b, Start{}).settle()
	e := edit.OpenEditor(d, s.recordType, &client.Record{ID: "x/1", Type: s.recordType.Name, Content: s.content}, s.content)
	var times []time.Duration
	press := func(key tea.KeyMsg) {
		start := time.Now()
		_, command := d.Update(key)
		times = append(times, time.Since(start))
		d.launch(command)
		for until := time.Now().Add(pace); time.Now().Before(until); time.Sleep(time.Millisecond) {
			d.until(func() bool { return len(d.messages) == 0 })
		}
	}
	d.deliver(shell.Event(func() {}))
	for b.Loop() {
		for range rounds {
			for _, letter := range keys.Burst("a b c d e") {
				if e.Form.IsTyping() {
					press(letter)
				}
			}
			press(keys.Named("tab"))
		}
	}
	if !e.IsEdited() {
		b.Fatalf("nothing was typed on\n%s", d.screen())
	}
	report := func(name string) {
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2].Seconds()*1e3, name+"-median")
		b.ReportMetric(times[len(times)*99/100].Seconds()*1e3, name+"-p99")
		times = nil
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(s.size()), "values")
	report("ms")

	for tries := 0; tries < 200 && e.Form.AddBlocked() != ""; tries++ {
		d.deliver(keys.Named("down"))
	}
	if e.Form.AddBlocked() == "" {
		for range 100 {
			press(keys.Named("ctrl+n"))
			press(keys.Named("ctrl+z"))
		}
		report("ms-repeat")
	}
}

// BenchmarkKeyInATable sets the keys of a table beside those of the same record's form, in one run.
func BenchmarkKeyInATable(b *testing.B) {
	d := newDriver(b, Start{}).settle()
	err := d.catalogue.Write(b.Context(), func(batch *local.Batch) error {
		for i := range *tableRecords {
			content := record.MustParse(fmt.Sprintf(`{"title":"Volume %d","creators":[{"person":"person/1"}],"year":%d,"language":"swe","genre":"Novel"}`, i, 1800+i%150))
			if _, err := batch.Create(b.Context(), "Book", content); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		b.Fatal(err)
	}
	times := map[string][]time.Duration{}
	press := func(name string, key tea.KeyMsg) {
		start := time.Now()
		_, command := d.Update(key)
		times[name] = append(times[name], time.Since(start))
		d.launch(command)
		d.settle()
	}
	typeAndMove := func(place, move string) {
		for range 200 {
			for _, letter := range keys.Burst("abc") {
				press(place+"-letter", letter)
			}
			press(place+"-move", keys.Named(move))
			if place == "form" {
				press(place+"-move", keys.Named("up"))
			}
		}
	}
	for b.Loop() {
		d.press("'subtitle=", "right").sees("Subtitle")
		typeAndMove("table", "down")
		d.sees("200 changed").press("ctrl+e")
		typeAndMove("form", "down")
	}
	b.ReportMetric(0, "ns/op")
	for name, taken := range times {
		slices.Sort(taken)
		b.ReportMetric(taken[len(taken)/2].Seconds()*1e3, name+"-ms")
	}
}

var tableRecords = flag.Int("table.records", 100_000, "how many records BenchmarkKeyInATable has")
