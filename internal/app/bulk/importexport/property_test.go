package importexport

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/internal/testing/generate"
	"kartotek/internal/testing/need"
	"kartotek/internal/testing/realschemas"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
)

var awkward = rapid.Custom(func(t *rapid.T) string {
	return strings.Join(rapid.SliceOfN(rapid.SampledFrom([]string{"a", "ö", " ", "|", `\`, `"`, ",", ";", "\n", "\t", "=", "-", "'", "0"}), 0, 5).Draw(t, "parts"), "") + "x"
})

func TestAJoinedListSplitsAsItWas(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(awkward, 1, 4).Draw(t, "values")
		values[0] += rapid.SampledFrom([]string{"", " ", `\`, "|"}).Draw(t, "end")
		if got := splitList(joinList(values)); !slices.Equal(got, values) {
			t.Fatalf("%q comes back as %q", values, got)
		}
	})
}

// wantUnchanged imports each format as it was exported, and again with nothing to tell that it is untouched.
func (d *desk) wantUnchanged(formats ...Format) {
	d.t.Helper()
	for _, format := range formats {
		file := d.export(Export{Format: format, Skip: func(id string, why error) {
			if format != XML {
				d.t.Fatalf("%s is left out: %v", id, why)
			}
		}})
		for _, i := range []Import{{}, {Overwrite: true}} {
			items := d.preview(i, file)
			if len(items) < len(d.records)-1 || len(items) == 0 {
				d.t.Fatalf("%s: %d of %d records came back", format, len(items), len(d.records))
			}
			for _, item := range items {
				if item.State != store.Unchanged {
					d.t.Fatalf("%s, %+v: %s is %s %s %v", format, i, item.ID, item.State, item.Note, item.Differences)
				}
			}
		}
	}
}

func TestAnyRecordComesBackUnchanged(t *testing.T) {
	d := newDesk(t)
	rapid.Check(t, func(t *rapid.T) {
		d.t, d.records = t, nil
		for _, source := range rapid.SliceOfN(generate.JSON(), 1, 3).Draw(t, "records") {
			d.add(book, record.MustParse(`{"title":"T","subjects":`+source+`,"own":`+source+`}`))
		}
		d.wantUnchanged(CSV, XLSX, JSONL)
	})
}

func TestARowMakesTheRecordThatItWasExportedFrom(t *testing.T) {
	d := newDesk(t)
	books := rapid.Custom(func(t *rapid.T) *record.Node {
		content := record.NewObject(record.NewString(awkward.Draw(t, "title")).Named("title"))
		for _, path := range rapid.SliceOfN(rapid.SampledFrom([]string{"code", "subjects/0", "subjects/1", "subjects/2", "creators/0/name", "creators/1/role", "creators/2/name"}), 0, 7).Draw(t, "paths") {
			content, _ = book.Assign(book.Reach(content, record.ParsePath(path)), record.ParsePath(path), awkward.Draw(t, "value"))
		}
		return record.MustParse(record.Prune(content).Compact())
	})
	rapid.Check(t, func(t *rapid.T) {
		wanted, other := books.Draw(t, "wanted"), books.Draw(t, "other")
		d.t, d.records = t, nil
		d.add(book, wanted)
		d.add(book, other)
		rows := d.table()[:2].without(versionColumn)
		for _, id := range []string{"", "b/2"} {
			item := d.preview(Import{AsTyped: true}, rows.with(idColumn, id).String())[0]
			if item.State == store.Unchanged {
				item.After = other
			}
			if !record.Equal(item.After, wanted) {
				t.Fatalf("with the id %q the row gives %s, want %s", id, outcome(item), wanted.Compact())
			}
		}
	})
}

func TestRealJSONRecordsComeBackUnchanged(t *testing.T) {
	d := newDesk(t)
	for _, entry := range need.Sample(4, realschemas.All(t)) {
		if len(entry.Instances) == 0 {
			continue
		}
		recordType := entry.Compile(t).Type("Real")
		d.records, d.engine.Types = nil, schema.Types{recordType}
		for _, instance := range entry.Instances {
			d.add(recordType, realschemas.Read(t, instance.File))
		}
		d.wantUnchanged(CSV, JSONL)
	}
}

func TestRealCoraRecordsComeBackUnchangedAndTakeAnEditToAnyCell(t *testing.T) {
	for _, name := range corapools.Chosen() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDesk(t)
			d.engine.Types = corapools.Pool(t, name).Types(cora.Options{})
			for _, line := range corapools.Lines(t, "records", name) {
				content, err := coradata.FromReply(line.Member("data"))
				if recordType, isKnown := d.engine.Types.Find(cora.InfoOf(content).ValidationType); err == nil && isKnown && len(d.records) < need.Size(10, 40) {
					d.add(recordType, content)
				}
			}
			d.wantUnchanged(CSV, JSONL, XML)
			for _, r := range d.records[:min(len(d.records), need.Size(2, 8))] {
				editEachCell(t, d.engine.Types.Of(r.Type), r.Content)
			}
		})
	}
}

func editEachCell(t *testing.T, recordType *schema.Type, content *record.Node) {
	t.Helper()
	im, cells := &importer{headings: &headingCache{}}, appendCells(nil, recordType.Bind(content))
	for _, c := range cells {
		if c.slot.Field.Kind != schema.Text || c.slot.Locked() != "" {
			continue
		}
		edited, err := im.applyCells(recordType, content, []typedCell{{heading: c.heading, text: c.text + "x"}}, nil, false)
		if changes := recordType.Changes(content, edited); err != nil || len(changes) != 1 || changes[0].New.Text() != changes[0].Old.Text()+"x" {
			t.Fatalf("an edit of %s gives %v, %v", c.heading, changes, err)
		}
	}
}

func FuzzImport(f *testing.F) {
	for _, seed := range []string{"id,title,_version\nb/1,x,v1.AAAA", "title;height\nA;1,5", `{"id":"b/1","fields":{"creators/3/name":"x"}}`, `<records><record id="b/1"><a/></record></records>`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		items, _ := newDesk(t, room).tryImport(Import{}, file)
		for _, item := range items {
			if (item.State == store.Failed || item.State == store.Conflict) && item.Note == "" {
				t.Errorf("row %d is %s for no stated reason", item.Row, item.State)
			}
		}
	})
}
