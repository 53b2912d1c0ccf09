package infer_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/client/local"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/bulk/importexport"
	"kartotek/internal/app/bulk/infer"
	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/app/session"
	"kartotek/internal/app/store"
	"kartotek/internal/config"
)

var (
	// families are values that tempt a column to one kind.
	families = [][]string{
		{"1", "-20", "0", "1880", "123456789012345"}, {"1.5", "12.50", "3", "0.125", "1.500"}, {"1,5", "12,50", "3", "-0,25"},
		{"1880-03-04", "2024-02-29"}, {"yes", "No"}, {"ja", "nej"}, {"x"}, {"maps | war", "peace", "a | a", " b | c "}, {"Röda rummet", "two\nlines", "9780306406157"},
	}
	spoilers = []string{
		"007", "ca 1880", "1,234", "1.234", "+46", "1e5", "12345678901234567890", "12.0", "-0", "1 000", " 7", "7 ", ".5", "1880-03", "2023-02-29", "0000-01-01",
		"a|b", `a\|b`, `\\server | b`, "a |  | b", "a | ", "null", "true", "no", "=1+1", "o\u0308", "{}",
	}
	headings = []string{"Title", "id", "Code", "Date", "Date", "", "a/b", "1990", "Type", "Höjd (cm)", "Notes", "*"}
	meanings = map[string]string{"yes": "true", "No": "false", "no": "false", "ja": "true", "nej": "false", "x": "true", "true": "true"}
)

func drawTable(t *rapid.T) (rows [][]string) {
	rows = [][]string{{"Key"}}
	for i := range rapid.IntRange(1, 4).Draw(t, "rows") {
		rows = append(rows, []string{fmt.Sprint("row", i)})
	}
	for range rapid.IntRange(1, 12).Draw(t, "columns") {
		rows[0] = append(rows[0], rapid.SampledFrom(headings).Draw(t, "heading"))
		family := rapid.SampledFrom(append([]string{""}, rapid.SampledFrom(families).Draw(t, "family")...))
		spoilt := rapid.IntRange(0, len(rows)).Draw(t, "spoilt")
		for i := 1; i < len(rows); i++ {
			if i == spoilt {
				rows[i] = append(rows[i], rapid.SampledFrom(spoilers).Draw(t, "spoiler"))
			} else {
				rows[i] = append(rows[i], family.Draw(t, "value"))
			}
		}
	}
	return rows
}

type bench struct {
	*rapid.T
	folder string
}

// withFile gives use a CSV file that holds the content.
func (b bench) withFile(content []byte, use func(*os.File, sheet.Reader)) {
	path := filepath.Join(b.folder, "file.csv")
	must(b, os.WriteFile(path, content, 0o600))
	file, err := os.Open(path)
	must(b, err)
	defer file.Close()
	rows, err := sheet.Open(file, path, sheet.Options{})
	must(b, err)
	use(file, rows)
}

func (b bench) csv(rows [][]string) []byte {
	var content bytes.Buffer
	w := sheet.NewCSVWriter(&content, ';')
	for _, row := range rows {
		must(b, w.Write(row))
	}
	must(b, w.Close())
	return content.Bytes()
}

// exported has the cells by key and heading.
func (b bench) exported(engine *bulk.Engine, typeName string) map[[2]string]string {
	var content bytes.Buffer
	selection := bulk.Selection{}
	selection.Query.Types = []string{typeName}
	_, err := importexport.Export{Format: importexport.CSV}.Write(b.Context(), engine, selection, &content)
	must(b, err)
	cells := map[[2]string]string{}
	b.withFile(content.Bytes(), func(_ *os.File, rows sheet.Reader) {
		header, err := rows.Next()
		must(b, err)
		key := slices.Index(header.Cells, sheet.Cell{Text: "key"})
		for row, err := rows.Next(); !errors.Is(err, io.EOF); row, err = rows.Next() {
			must(b, err)
			for at, cell := range row.Cells {
				cells[[2]string{row.Cells[key].Text, strings.TrimPrefix(header.Cells[at].Text, "/")}] = cell.Text
			}
		}
	})
	return cells
}

// A value comes back as it was, except that a decimal comma is a point and a yes is true.
func TestNoValueIsLostOrChanged(t *testing.T) {
	folder := t.TempDir()
	catalogue, err := local.Open(t.Context(), filepath.Join(folder, "catalogue"), local.Options{})
	must(t, err)
	t.Cleanup(func() { _ = catalogue.Close() })
	journal := store.In(folder)
	t.Cleanup(func() { _ = journal.Close() })
	tried := 0
	rapid.Check(t, func(t *rapid.T) {
		tried++
		b, rows, name := bench{t, folder}, drawTable(t), fmt.Sprint("T", tried)
		var found infer.Inferred
		b.withFile(b.csv(rows), func(_ *os.File, table sheet.Reader) {
			found, err = infer.Type(t.Context(), name, table, infer.Options{HeaderRow: 1})
			must(t, err)
		})
		if found.Schema.Type(name).ParentField() != nil {
			t.Skip("a link comes back as an id")
		}
		s := &session.Session{Profile: config.Profile{Name: "test"}, Repository: catalogue, Store: journal}
		engine, err := bulk.New(t.Context(), s, 1)
		must(t, err)
		b.withFile(b.csv(rows), func(file *os.File, _ sheet.Reader) {
			run, err := engine.Plan(t.Context(), store.Run{Summary: name}, importexport.Import{NewType: name, HeaderRow: 1}.Propose(engine, file, "file.csv"))
			must(t, err)
			defer run.Close()
			must(t, engine.Carry(t.Context(), run))
		})
		compare(t, rows, found, b.exported(engine, name))
	})
}

func compare(t *rapid.T, rows [][]string, found infer.Inferred, exported map[[2]string]string) {
	for _, row := range rows[1:] {
		for at, want := range row {
			var c infer.Column
			if i := slices.IndexFunc(found.Columns, func(c infer.Column) bool { return c.Position == at }); i >= 0 {
				c = found.Columns[i]
			}
			if strings.HasSuffix(c.TakenFor, infer.Truth) {
				want = meanings[want]
			} else if strings.HasSuffix(c.TakenFor, infer.Number) {
				want = strings.Replace(want, ",", ".", 1)
			}
			if got := exported[[2]string{row[0], c.Name}]; got != want {
				t.Fatalf("%q in %+v of %s came back as %q; the table is %q", row[at], c, row[0], got, rows)
			}
		}
	}
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
