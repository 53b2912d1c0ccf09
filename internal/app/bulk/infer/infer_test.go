package infer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"kartotek/internal/app/bulk/sheet"
	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// made is a table whose rows are made as they are read.
type made struct {
	count, at int
	row       func(at int) []sheet.Cell
}

func (m *made) Next() (sheet.Row, error) {
	for m.at < m.count {
		m.at++
		if cells := m.row(m.at - 1); cells != nil {
			return sheet.Row{Number: m.at, Cells: cells}, nil
		}
	}
	return sheet.Row{}, io.EOF
}

func (m *made) Notes() []string { return nil }
func (m *made) Close() error    { return nil }

func cellsOf(texts ...string) (cells []sheet.Cell) {
	for _, text := range texts {
		cells = append(cells, sheet.Cell{Text: text})
	}
	return cells
}

// tableOf parts rows by a line break and cells by a semicolon.
func tableOf(content string) *made {
	lines := strings.Split(content, "\n")
	return &made{count: len(lines), row: func(at int) []sheet.Cell { return cellsOf(strings.Split(lines[at], ";")...) }}
}

func inferred(t *testing.T, rows sheet.Reader, options Options) Inferred {
	t.Helper()
	found, err := Type(t.Context(), "Unit", rows, options)
	must(t, err)
	return found
}

func each(found Inferred, of func(Column) string) string {
	var parts []string
	for _, c := range found.Columns {
		parts = append(parts, of(c))
	}
	return strings.Join(parts, "; ")
}

func takenFor(c Column) string { return c.TakenFor }

func kindOf(t *testing.T, cells []sheet.Cell, options Options) string {
	t.Helper()
	return inferred(t, &made{count: len(cells) + 1, row: func(at int) []sheet.Cell {
		if at == 0 {
			return cellsOf("Title", "Thing")
		}
		return append(cellsOf("A"), cells[at-1])
	}}, options).Columns[1].TakenFor
}

func TestKinds(t *testing.T) {
	for want, columns := range map[string][]string{
		"whole number": {"1;-20;0;;123456789012345"},
		"number":       {"1.5;2", "1,5;12,50;0,125", "1.500;2.25"},
		"date":         {"1880-03-04;2024-02-29"},
		"yes or no":    {"Yes;no;", "JA;nej", "x;;x"},
		"list":         {"maps | war;peace"},
		"long text":    {"a\nb;c", strings.Repeat("word ", 50)},
		"text": {
			"1;007", "1;ca 1880", "1;1,234", "1,5;1,234", "1;1.234", "1;+46", "1;1e5", "1;12345678901234567890", "1;12.0", "1;-0", "1; 2", "1;1 000", "1.5;1,5",
			"1880-03-04;1880-03", "1880-03-04;2023-02-29", "no;ja", "no", `a | b;c\|d`, "a | b;c|d", "a |  | b", "",
		},
		"text with suggestions": {"file;item;item;file"},
		"list with suggestions": {"a | b;b | a"},
	} {
		for _, values := range columns {
			if got := kindOf(t, cellsOf(strings.Split(values, ";")...), Options{}); got != want {
				t.Errorf("%q is taken for %s, want %s", values, got, want)
			}
		}
	}
	if got := kindOf(t, cellsOf("1,234"), Options{Decimal: ','}); got != "number" {
		t.Errorf("with a decimal comma, 1,234 is taken for %s", got)
	}
}

func TestKindsOfTypedCells(t *testing.T) {
	for cell, want := range map[sheet.Cell]string{
		{Text: "1234.567", Kind: sheet.Number, Shown: "1 234,57"}:       "number",
		{Text: "1.234", Kind: sheet.Number}:                             "number",
		{Text: "007", Kind: sheet.Number}:                               "text",
		{Text: "12", Kind: sheet.Number, Shown: "12 kr"}:                "text",
		{Text: "75320", Kind: sheet.Number, Shown: "753 20"}:            "text",
		{Text: "1997-03-04T00:00:00", Kind: sheet.Date, Shown: "3/4/7"}: "date",
		{Text: "1997-03-04T10:30", Kind: sheet.Date}:                    "text",
		{Text: "false", Kind: sheet.Boolean, Shown: "FALSKT"}:           "yes or no",
	} {
		if got := kindOf(t, []sheet.Cell{cell}, Options{}); got != want {
			t.Errorf("%v is taken for %s, want %s", cell, got, want)
		}
	}
}

func TestHeaderIsFound(t *testing.T) {
	for content, want := range map[string]int{
		"Foo;Bar\na;b": 1,
		"Our things;;\n\nPrinted in May\nFoo;Bar;Baz\na;b;c": 4,
		"Exported;2024-05-01\nFoo;Bar;Baz\na;b;c":            2,
		"Archive:;Ekby\nTitle;Year\nA;1880":                  2,
		"Title;Ekby\n\nTitle;Year\nA;1880":                   3,
		"What;;When;\nTitle;Foo;Year;Bar\nA;b;1880;c":        2,
		"Land;1990;1991\nSweden;none;few":                    1,
		"Foo;;Baz\na;b;c":                                    1,
		"Title;Year;;;\nA;1880;c;d;e":                        1,
		"Our people\nName\nAnna":                             2,
		"Foo;Bar\nTitle;x\nb;c":                              1,
	} {
		if got := inferred(t, tableOf(content), Options{}).HeaderRow; got != want {
			t.Errorf("the header of %q is in row %d, want %d", content, got, want)
		}
	}
	if found := inferred(t, tableOf("a;b\nc;d\ne;f"), Options{HeaderRow: 2}); found.HeaderRow != 2 || found.Rows != 1 {
		t.Errorf("with the header given, got %+v", found)
	}
	if _, err := Type(t.Context(), "Unit", tableOf(";"), Options{}); !errors.Is(err, ErrNoHeader) {
		t.Errorf("an empty table gave %v", err)
	}
}

func TestNamesAndLabels(t *testing.T) {
	found := inferred(t, tableOf("ID;Höjd (cm);Date;Date;Date 2;;_file;1990;Author's NAME;題名;%;;Skip\n1;2;3;4;5;6;7;8;9;10;11;;12"), Options{Ignore: []string{"skip"}})
	recordType := found.Schema.Type("Unit")
	got := each(found, func(c Column) string {
		if c.Name == "" {
			return fmt.Sprint(c.Position)
		}
		return c.Name + "=" + recordType.FieldAt([]string{c.Name}).Label
	})
	want := "id=ID; höjdCm=Höjd (cm); date=Date; date2=Date 3; date22=Date 2; columnF=Column F; 6; field1990=1990; authorsName=Author's NAME; 題名=題名; columnK=%; 12"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRoles(t *testing.T) {
	var codes strings.Builder
	for i := range minRowsForKey {
		fmt.Fprintf(&codes, "\nF %d;%d;About %c", i, 1880+i, 'a'+i)
	}
	for content, want := range map[string]string{
		"Referenskod;Titel;Ingår i\nA;1984;\nA/1;2;A\nA/2;3;B":  "reference code, unique text; title, text; link to the parent",
		"Foo;Bar;Baz\nA/1;Letters;A\nA;Papers;\nA/1/1;Maps;A/1": "reference code, unique text; title, text; link to the parent",
		"id;Name;Parent\n1;a;\n2;b;1":                           "unique whole number; title, text; link to the parent",
		"Title;Part of\na;\nb;a":                                "title, text; link to the parent",
		"Code;Name;Spouse\nP1;a;P2\nP2;b;P1\nP3;c;":             "reference code, unique text; title, text; text",
		"Nr;Name;Boxes\n1;a;\n2;b;1":                            "unique whole number; title, text; whole number",
		"Code;Name;Parent\nP1;a;Eva\nP2;b;Per":                  "reference code, unique text; title, text; text",
		"Code;Name\na1;a\nA1 ;b":                                "text; title, text",
		"Title;Year\nA;1880\nTitle;Year\nB;1881":                "title, text; whole number",
		"Foo;Bar;Baz" + codes.String():                          "unique text; whole number; title, text",
	} {
		if got := each(inferred(t, tableOf(content), Options{}), takenFor); got != want {
			t.Errorf("%q gave %s, want %s", content, got, want)
		}
	}
}

func TestSchemaHasTheRoles(t *testing.T) {
	found := inferred(t, tableOf("Foo;Title;Under;Level;Year;Notes\nA;a;;x1;1;n\nA/1;b;A;y;2;n\nA/2;c;A;y;3;n\nA/3;d;A;y;4;n"), Options{})
	unit := found.Schema.Type("Unit")
	if code, parent := unit.CodeField(), unit.ParentField(); code == nil || code.Name != "foo" || !code.Unique || parent == nil || !parent.Link.Allows("Unit") {
		t.Fatalf("the code is %v and the parent %v", code, parent)
	}
	got := each(found, func(c Column) string {
		field := unit.FieldAt([]string{c.Name})
		return fmt.Sprint(field.Preview.Shown, field.Preview.IsTitle, field.Required, len(field.Choices))
	})
	if want := "true false false 0; true true true 0; false false false 0; true false false 2; true false false 0; false false false 0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestWarnings(t *testing.T) {
	for content, want := range map[string]string{
		"Code;Title;Parent\nA;a;\nB;b;A\nC;c;Z": "names 1 parent that no row has as its Code",
		"Code;Title;Parent\nA;a;A":              "a part of itself",
		"Title;Year\na;1\nb;#REF!":              "will refuse B3",
		"Title;Year\na;1\nb;c;2":                "column C has a value in row 3 but no heading",
		"Maps;1880\nPlans;1881":                 "looks like values",
	} {
		if got := inferred(t, tableOf(content), Options{}).Warnings; !slices.ContainsFunc(got, func(w string) bool { return strings.Contains(w, want) }) {
			t.Errorf("%q gave %q, want %q", content, got, want)
		}
	}
}

func TestLateRowsCount(t *testing.T) {
	const rows = 3 * sampleRows
	found := inferred(t, &made{count: rows + 1, row: func(at int) []sheet.Cell {
		switch at {
		case 0:
			return cellsOf("Title", "Code", "Boxes")
		case rows:
			return cellsOf("a", "F1", "007")
		}
		return cellsOf("a", fmt.Sprint("F", at), fmt.Sprint(at))
	}}, Options{})
	if got := each(found, takenFor); got != "title, text; text; text" || found.Rows != rows {
		t.Errorf("got %s from %d rows", got, found.Rows)
	}
}

func TestLimits(t *testing.T) {
	if _, err := Type(t.Context(), "Unit", tableOf(strings.Repeat("a;", MaxFields+1)), Options{}); !errors.Is(err, errManyFields) {
		t.Errorf("a wide table gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Type(ctx, "Unit", tableOf("a\nb"), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled reading gave %v", err)
	}
}

// BenchmarkMillionRows has ten columns, six of which never repeat a value.
func BenchmarkMillionRows(b *testing.B) {
	defer debug.SetGCPercent(debug.SetGCPercent(100)) // as in the program
	file, err := os.Create(filepath.Join(b.TempDir(), "units.csv"))
	must(b, err)
	defer file.Close()
	w := sheet.NewCSVWriter(file, ';')
	must(b, w.Write(strings.Fields("Code Title Parent Level Year Height Scan Barcode Old Remark")))
	for i := range 1_000_000 {
		n := fmt.Sprint(i)
		must(b, w.Write([]string{"SE/" + n, "Letter " + n, fmt.Sprint("SE/", i/10-1), "file", fmt.Sprint(1800 + i%200), "21,5", n + ".tif", n, "x" + n, "See " + n}))
	}
	must(b, w.Close())
	for b.Loop() {
		rows, err := sheet.Open(file, "units.csv", sheet.Options{})
		must(b, err)
		found, err := Type(b.Context(), "Unit", rows, Options{})
		must(b, err)
		if found.Schema.Type("Unit").ParentField() == nil {
			b.Fatal("the parent is not found")
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys>>20), "peak-MB")
}
