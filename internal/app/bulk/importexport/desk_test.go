package importexport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/app/save"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/record"
	"kartotek/internal/testing/generate"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

func TestMain(m *testing.M) { generate.Main(m) }

var book = jsonschema.Compile(record.MustParse(`{"type":"object","required":["title"],"properties":{
	"title":{"type":"string","title":"Main title"},"code":{"type":"string"},"date":{"type":"string"},
	"year":{"type":"integer"},"height":{"type":"number","title":"Height (cm)"},"bound":{"type":"boolean"},
	"language":{"type":"string","enum":["swe","eng"],"options":{"enum_titles":["Swedish","English"]}},
	"subjects":{"type":"array","items":{"type":"string"}},
	"creators":{"type":"array","items":{"type":"object","properties":{"name":{"type":"string"},"role":{"type":"string"}}}},
	"publication":{"type":"object","properties":{"publisher":{"type":"string"}}}}}`), jsonschema.Options{}).Type("Book")

// shelf is a repository in memory, whose records are b/1, b/2 and so on.
type shelf struct {
	client.Repository
	client.Updater
	types   schema.Types
	mutex   sync.Mutex
	records []client.Record
	gets    int
}

func (s *shelf) Types(context.Context) (schema.Types, error) { return s.types, nil }

func (s *shelf) Search(context.Context, client.Query) (client.Page, error) {
	return client.Page{Hits: s.records}, nil
}

func (s *shelf) Get(_ context.Context, id string) (client.Record, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.gets++
	if at := slices.IndexFunc(s.records, func(r client.Record) bool { return r.ID == id }); at >= 0 {
		return s.records[at], nil
	}
	return client.Record{}, client.Errorf(client.ErrNotFound, "there is no record %s", id)
}

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// desk exports from a shelf, and previews imports into it.
type desk struct {
	t failer
	*shelf
	engine *bulk.Engine
	folder string
}

func newDesk(t *testing.T, contents ...string) *desk {
	t.Helper()
	d := &desk{t: t, shelf: &shelf{types: schema.Types{book}}, folder: t.TempDir()}
	for _, content := range contents {
		d.add(book, record.MustParse(content))
	}
	journal := &save.Journal{Store: store.In(d.folder), Scope: "test"}
	t.Cleanup(func() { _ = journal.Store.Close() })
	d.startEngine(save.Saver{Repository: d.shelf, Journal: journal})
	return d
}

// startEngine forgets what the last one has read.
func (d *desk) startEngine(saver save.Saver) {
	engine, err := bulk.New(context.Background(), &session.Session{Repository: saver.Repository}, 2)
	if err != nil {
		d.t.Fatalf("%v", err)
	}
	if d.engine != nil {
		engine.Warn = d.engine.Warn
	}
	d.engine, engine.Saver = engine, saver
}

func (d *desk) add(recordType *schema.Type, content *record.Node) {
	d.records = append(d.records, client.Record{ID: fmt.Sprintf("b/%d", len(d.records)+1), Type: recordType.Name, Content: content})
}

func (d *desk) export(x Export) string {
	d.t.Helper()
	if x.Skip == nil {
		x.Skip = func(id string, why error) { d.t.Fatalf("%s is left out: %v", id, why) }
	}
	var file strings.Builder
	if _, err := x.Write(context.Background(), d.engine, bulk.Selection{}, &file); err != nil {
		d.t.Fatalf("export: %v", err)
	}
	return file.String()
}

func (d *desk) open(content string) *os.File {
	d.t.Helper()
	path := filepath.Join(d.folder, "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		d.t.Fatalf("%v", err)
	}
	file, err := os.Open(path)
	if err != nil {
		d.t.Fatalf("%v", err)
	}
	return file
}

func (d *desk) tryImport(i Import, content string) (items []store.Item, err error) {
	d.t.Helper()
	file := d.open(content)
	defer file.Close()
	err = i.Propose(d.engine, file, "file")(context.Background(), func(item store.Item) error {
		items = append(items, item)
		return nil
	})
	return items, err
}

func (d *desk) preview(i Import, content string) []store.Item {
	d.t.Helper()
	items, err := d.tryImport(i, content)
	if err != nil {
		d.t.Fatalf("import: %v\n%s", err, content)
	}
	return items
}

// outcome is the content that an item would store, or else its state and note.
func outcome(item store.Item) string {
	if item.State == store.Pending {
		return item.After.Compact()
	}
	return strings.TrimSuffix(fmt.Sprintf("%s: %s", item.State, item.Note), ": ")
}

// want takes, for each row, the content to be stored, or a state and the texts that its note has, parted by " … ".
func (d *desk) want(i Import, content string, wanted ...string) {
	d.t.Helper()
	items := d.preview(i, content)
	if len(items) != len(wanted) {
		d.t.Fatalf("%d items, want %d, from\n%s", len(items), len(wanted), content)
	}
	for at, item := range items {
		if got := outcome(item); slices.ContainsFunc(strings.Split(wanted[at], " … "), func(part string) bool { return !strings.Contains(got, part) }) {
			d.t.Fatalf("row %d gives\n%s\nwant\n%s\nfrom\n%s", item.Row, got, wanted[at], content)
		}
	}
}

// table is a CSV as a spreadsheet program holds it.
type table [][]string

func (d *desk) table(columns ...string) table {
	d.t.Helper()
	return d.tableOf(Export{Format: CSV, Columns: columns})
}

func (d *desk) tableOf(x Export) (rows table) {
	d.t.Helper()
	file := d.open(d.export(x))
	defer file.Close()
	reader, err := sheet.Open(file, "file", sheet.Options{})
	for err == nil {
		var next sheet.Row
		if next, err = reader.Next(); err == nil {
			rows = append(rows, nil)
			for _, c := range next.Cells {
				rows[len(rows)-1] = append(rows[len(rows)-1], c.Text)
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		d.t.Fatalf("%v", err)
	}
	return rows
}

// with sets cells of the first record, given as heading and text in turn. An unknown heading adds a column.
func (rows table) with(edits ...string) table {
	edited := make(table, len(rows))
	for i := range rows {
		edited[i] = slices.Clone(rows[i])
	}
	for edit := range slices.Chunk(edits, 2) {
		if !slices.Contains(edited[0], edit[0]) {
			for i := range edited {
				edited[i] = append(edited[i], "")
			}
			edited[0][len(edited[0])-1] = edit[0]
		}
		edited[1][slices.Index(edited[0], edit[0])] = edit[1]
	}
	return edited
}

func (rows table) without(heading string) table {
	at, edited := slices.Index(rows[0], heading), rows.with()
	for i := range edited {
		edited[i] = slices.Delete(edited[i], at, at+1)
	}
	return edited
}

func (rows table) String() string {
	var file bytes.Buffer
	writer := sheet.NewCSVWriter(&file, 0)
	for _, cells := range rows {
		_ = writer.Write(cells) // a buffer takes all
	}
	_ = writer.Close()
	return file.String()
}
