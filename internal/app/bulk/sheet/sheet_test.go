package sheet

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

	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

func read(content string, options Options) (rows []Row, notes []string, err error) {
	r, err := open(io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))), "file", options)
	if err != nil {
		return nil, nil, err
	}
	for {
		row, err := r.Next()
		if errors.Is(err, io.EOF) {
			return rows, r.Notes(), r.Close()
		}
		if err != nil {
			return rows, nil, errors.Join(err, r.Close())
		}
		rows = append(rows, row)
	}
}

// shown gives rows as "1:a¦b 2:c¦d", and a bad row as its number and a "!".
func shown(rows []Row) string {
	var out []string
	for _, row := range rows {
		if row.Err != nil {
			out = append(out, fmt.Sprintf("%d!", row.Number))
		} else {
			out = append(out, fmt.Sprintf("%d:%s", row.Number, strings.Join(texts(row), "¦")))
		}
	}
	return strings.Join(out, " ")
}

func texts(row Row) (out []string) {
	for _, cell := range row.Cells {
		out = append(out, cell.Text)
	}
	return out
}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want one with %q", err, want)
	}
}

func written(t rapid.TB, newWriter func(io.Writer) Writer, rows ...[]string) string {
	var out bytes.Buffer
	w := newWriter(&out)
	for _, row := range rows {
		must(t, w.Write(row))
	}
	must(t, w.Close())
	return out.String()
}

func csvWith(separator rune) func(io.Writer) Writer {
	return func(w io.Writer) Writer { return NewCSVWriter(w, separator) }
}

var awkward = []string{
	"\t", "\r", "\n", "\r\n", " ", "\x00", "\x1a", "\x1b", "\ufeff", "\uffff", "\ufffd", "_x000D_", "_x005F_", "_x0041", "_", "o\u0308", "😀",
	"007", "1897-03", "1234567890123456789", `"`, "'", "=", "+", "-", "@", ",", ";", "|", "sep=;", "# ", "<?xml", "&amp;", "]]>", "```", "a", spaceGuard,
}

func TestRoundTrip(t *testing.T) {
	piece := rapid.OneOf(rapid.SampledFrom(awkward), rapid.SampledFrom(awkward), rapid.String())
	cell := rapid.Map(rapid.SliceOfN(piece, 0, 4), func(pieces []string) string { return strings.Join(pieces, "") })
	for name, newWriter := range map[string]func(io.Writer) Writer{
		"comma": csvWith(','), "semicolon": csvWith(';'), "tab": csvWith('\t'), "bar": csvWith('|'), "xlsx": NewXLSXWriter,
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			width := rapid.IntRange(1, 4).Draw(t, "width")
			checkRoundTrip(t, newWriter, rapid.SliceOfN(rapid.SliceOfN(cell, width, width), 0, 5).Draw(t, "rows"))
		}))
		t.Run(name+" across chunks", func(t *testing.T) {
			var rows [][]string
			for i := range 8000 {
				rows = append(rows, []string{fmt.Sprint(i), strings.Repeat(awkward[i%len(awkward)], i%40), "\"\r\n\""})
			}
			checkRoundTrip(t, newWriter, rows)
		})
	}
}

func checkRoundTrip(t rapid.TB, newWriter func(io.Writer) Writer, rows [][]string) {
	got, _, err := read(written(t, newWriter, rows...), Options{})
	must(t, err)
	for i, want := range rows {
		if strings.Join(want, "") == "" {
			continue
		}
		if len(got) == 0 {
			t.Fatalf("row %d is missing", i+1)
		}
		cells := append(texts(got[0]), make([]string, max(0, len(want)-len(got[0].Cells)))...)
		if got[0].Number != i+1 || got[0].Err != nil || !slices.Equal(cells, want) {
			t.Fatalf("row %d, %q, came back as %#v", i+1, want, got[0])
		}
		got = got[1:]
	}
	if len(got) > 0 {
		t.Fatalf("rows were added: %#v", got)
	}
}

func TestOpenTellsTheFormatByContentAndStartsAtTheStart(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "books.csv"))
	must(t, err)
	defer file.Close()
	_, err = file.WriteString(written(t, NewXLSXWriter, []string{"id", "title"}))
	must(t, err)
	for range 2 {
		r, err := Open(file, "books.csv", Options{})
		must(t, err)
		if row, err := r.Next(); err != nil || shown([]Row{row}) != "1:id¦title" {
			t.Errorf("got %v, %v", row, err)
		}
		must(t, r.Close())
	}
}

func TestRefusals(t *testing.T) {
	book := written(t, NewXLSXWriter, []string{"id"})
	for want, content := range map[string]string{
		"(.xls) or a workbook with a password": "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
		"a PDF":                                "%PDF-1.7\n",
		"a binary file":                        "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x00\x01\x00\x00\x00\x01\x08\x06",
		"a web page":                           "<!DOCTYPE html><table>",
		"no spreadsheet":                       zipped(t, xlsxPart{"content.xml", "<a/>"}),
		"a zip archive":                        zipped(t, xlsxPart{"books.csv", "id"}),
		"is damaged":                           book[:len(book)/2],
	} {
		_, _, err := read(content, Options{})
		wantError(t, err, want)
		wantError(t, err, "CSV")
	}
}

func TestWritersRefuseWhatDoesNotFit(t *testing.T) {
	full := NewXLSXWriter(io.Discard).(*xlsxWriter)
	full.rows = MaxXLSXRows
	for _, c := range []struct {
		writer Writer
		cells  []string
		want   string
	}{
		{NewXLSXWriter(io.Discard), []string{"", strings.Repeat("😀", 16384)}, "cell B1 has 32768 characters, and XLSX holds 32767; use CSV or JSON Lines"},
		{NewXLSXWriter(io.Discard), make([]string, MaxColumns+1), "cell XFE1 is past"},
		{full, []string{"a"}, "cell A1048577 is past"},
		{NewCSVWriter(io.Discard, ','), []string{strings.Repeat("a", MaxCellBytes+1)}, "cell A1 is over"},
	} {
		err := c.writer.Write(c.cells)
		wantError(t, err, c.want)
		if _, ok := errors.AsType[*LimitError](err); !ok {
			t.Errorf("%v is no LimitError", err)
		}
	}
	checkRoundTrip(t, NewXLSXWriter, [][]string{{strings.Repeat("ö", MaxXLSXCellLength), strings.Repeat("=", MaxXLSXCellLength)}})
	checkRoundTrip(t, csvWith(','), [][]string{{"a", "b"}, {strings.Repeat("\"\n", MaxCellBytes/2), "c"}})
}

func TestColumnName(t *testing.T) {
	for index, want := range map[int]string{0: "A", 25: "Z", 26: "AA", 701: "ZZ", 702: "AAA", 16383: "XFD"} {
		if got := ColumnName(index); got != want || columnIndex(want+"1", -1) != index {
			t.Errorf("column %d is %s, want %s", index, got, want)
		}
	}
}
