package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func zipped(t testing.TB, parts ...xlsxPart) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	addParts(t, archive, parts...)
	must(t, archive.Close())
	return out.String()
}

func addParts(t testing.TB, archive *zip.Writer, parts ...xlsxPart) {
	for _, part := range parts {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: part.name})
		must(t, err)
		_, err = io.WriteString(w, part.content)
		must(t, err)
	}
}

// frame is all of a workbook but its sheet and strings. Style 1 has the given format.
func frame(format string) []xlsxPart {
	return []xlsxPart{xlsxParts[1], xlsxParts[2],
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="rId1" Type="x/worksheet" Target="/xl/Sheet.xml"/>` +
			`<Relationship Id="b" Type="x/styles" Target="styles.xml"/><Relationship Id="c" Type="x/sharedStrings" Target="strings.xml"/></Relationships>`},
		{"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='` + format + `'/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`},
	}
}

func bookOf(t testing.TB, rows, shared, format string) string {
	return zipped(t, append(frame(format),
		xlsxPart{"xl/sheet.xml", "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"},
		xlsxPart{"xl/strings.xml", "<sst>" + shared + "</sst>"})...)
}

func saved(t *testing.T, book *excelize.File) string {
	out, err := book.WriteToBuffer()
	must(t, err)
	return out.String()
}

func TestExcelizeReadsWhatIsWritten(t *testing.T) {
	rows := [][]string{{"id", "note"}, {"007", "=1+1"}}
	for _, value := range awkward {
		rows = append(rows, []string{value, "a" + value + "b"})
	}
	content := written(t, NewXLSXWriter, rows...)
	book, err := excelize.OpenReader(strings.NewReader(content))
	must(t, err)
	got, err := book.GetRows("Sheet1")
	if err != nil || !slices.EqualFunc(got, rows, slices.Equal) {
		t.Errorf("got %q, %v; want %q", got, err, rows)
	}
	for _, cell := range []string{"A1", "A2", "B2", "A900", "Z2"} {
		id, err := book.GetCellStyle("Sheet1", cell)
		must(t, err)
		style, err := book.GetStyle(id)
		must(t, err)
		prefix := book.Styles.CellXfs.Xf[id].QuotePrefix != nil
		if formula, _ := book.GetCellFormula("Sheet1", cell); style.NumFmt != 49 || style.Font.Bold != (cell == "A1") || prefix != (cell == "B2") || formula != "" {
			t.Errorf("%s has format %d, bold %v, quote prefix %v, formula %q", cell, style.NumFmt, style.Font.Bold, prefix, formula)
		}
	}
	if panes, err := book.GetPanes("Sheet1"); err != nil || !panes.Freeze || panes.YSplit != 1 {
		t.Errorf("the header is not frozen: %+v, %v", panes, err)
	}
	if width, _ := book.GetColWidth("Sheet1", "A"); width != 21 {
		t.Errorf("a column of 19 digits is %v wide", width)
	}
}

func TestReadsWhatExcelizeWrites(t *testing.T) {
	for _, date1904 := range []bool{false, true} {
		book := excelize.NewFile()
		must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
		for _, name := range []string{"Hidden", "Books"} {
			_, err := book.NewSheet(name)
			must(t, err)
		}
		must(t, book.SetCellStr("Hidden", "A1", "secret"))
		must(t, book.SetSheetVisible("Hidden", false))
		must(t, book.SetSheetRow("Books", "B3", &[]any{" a\r\n", 1.5, true, time.Date(1997, 3, 4, 10, 30, 0, 0, time.UTC)}))
		must(t, book.SetCellRichText("Books", "F3", []excelize.RichTextRun{{Text: "Röda ", Font: &excelize.Font{Bold: true}}, {Text: "rummet"}}))
		must(t, book.SetCellFormula("Books", "G3", "1+1"))
		must(t, book.SetRowVisible("Books", 3, false))
		content := saved(t, book)

		rows, notes, err := read(content, Options{})
		want := []Cell{{}, {Text: " a\r\n", Kind: Text}, {Text: "1.5", Kind: Number}, {Text: "true", Kind: Boolean, Shown: "TRUE"}, {Text: "1997-03-04T10:30", Kind: Date, Doubt: doubtLocalDate}, {Text: "Röda rummet", Kind: Text}, {Text: "=1+1", Kind: Error}}
		if err != nil || len(rows) != 1 || rows[0].Number != 3 || !slices.Equal(rows[0].Cells, want) || !slices.Equal(notes, []string{`read only the sheet "Books"; the workbook has "Sheet1", "Hidden", "Books"`}) {
			t.Errorf("got %#v, %q, %v", rows, notes, err)
		}
		if rows, _, err := read(content, Options{Sheet: "hidden"}); err != nil || shown(rows) != "1:secret" {
			t.Errorf("the named sheet gave %v, %v", rows, err)
		}
		_, _, err = read(content, Options{Sheet: "Maps"})
		wantError(t, err, `"Books"`)
	}
}

func TestNumbersAndDates(t *testing.T) {
	for _, c := range []struct {
		stored, format, want string
		kind                 Kind
	}{
		{"0.30000000000000004", "General", "0.3", Number},
		{"1.2345678901234568E+18", "0.00E+00", "1234567890123460000", Number},
		{"1E-7", "", "0.0000001", Number},
		{"-0", "", "0", Number},
		{"7", "000", "007", Number},
		{"-7.5", "000.00", "-007.5", Number},
		{"0.5", "0%", "0.5", Number},
		{"12", `[Red]#,##0 "days"\ \m;-0`, "12", Number},
		{"35490", "mmm-yy", "1997-03", Date},
		{"35490", "yyyy", "1997", Date},
		{"35493.4", `[$-41D]d\ mmmm\ yyyy;@`, "1997-03-04", Date},
		{"35493.437511574", "yyyy-mm-dd hh:mm:ss", "1997-03-04T10:30:01", Date},
		{"35493.99999999", "yyyy-mm-dd", "1997-03-05", Date},
		{"0.4375", "h:mm AM/PM", "10:30", Date},
		{"1.0625", "[h]:mm:ss", "25:30:00", Date},
		{"1", "yyyy-mm-dd", "1900-01-01", Date},
		{"61", "yyyy-mm-dd", "1900-03-01", Date},
		{"-1034", "yyyy-mm-dd", "1897-03-01", Date},
		{"19970304", "yyyy-mm-dd", "19970304", Number},
	} {
		rows, _, err := read(bookOf(t, `<row><c s="1"><v>`+c.stored+`</v></c></row>`, "", c.format), Options{})
		if err != nil || len(rows) != 1 || rows[0].Cells[0].Text != c.want || rows[0].Cells[0].Kind != c.kind {
			t.Errorf("%s as %s: got %v, %v; want %s", c.stored, c.format, rows, err, c.want)
		}
	}
}

const (
	oddStrings = `<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si><si/><si><t>a_x000D__xD83D__xDE00_</t></si>`
	oddRows    = `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c></row><row r="4"><c s="1"/></row>` +
		`<x:row><x:c r="B5" t="str"><x:f>A1</x:f><x:v>x</x:v></x:c><x:c t="e"><x:v>#N/A</x:v></x:c><c t="str"><f>""</f><v/></c></x:row>` +
		`<row><c t="s"><v>3</v></c></row><row><c><v>abc</v></c></row><row><c t="d" s="1"><v>1997-03-04T00:00:00Z</v></c></row>`
)

func TestOddCells(t *testing.T) {
	rows, _, err := read(bookOf(t, oddRows, oddStrings, "yyyy-mm-dd"), Options{})
	if got, want := shown(rows), "1:東京¦¦a\r😀 5:¦x¦#N/A 6! 7! 8:1997-03-04"; err != nil || got != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestLargeStringTable(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	const count = 7000
	value := func(i int) string { return fmt.Sprint(i, strings.Repeat("x", i%2000)) }
	var table sharedStrings
	for i := range count {
		must(t, table.add([]byte(value(i))))
	}
	for i := range 2 * count {
		index := i * 997 % count
		if got, err := table.get(index); err != nil || got != value(index) {
			t.Fatalf("string %d is %.20q, %v", index, got, err)
		}
	}
	if table.spill == nil {
		t.Error("the whole table stayed in memory")
	}
	must(t, table.close())
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

func TestBadWorkbooks(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/sheet.xml", Method: zip.Deflate, UncompressedSize64: MaxUnpackedBytes + 1})
	must(t, err)
	must(t, archive.Close())
	var dense bytes.Buffer
	archive = zip.NewWriter(&dense)
	addParts(t, archive, frame("")...)
	part, err := archive.Create("xl/sheet.xml")
	must(t, err)
	_, err = io.WriteString(part, "<worksheet><sheetData>"+strings.Repeat("<row/>", MaxRowBytes/5)+"</sheetData></worksheet>")
	must(t, errors.Join(err, archive.Close()))
	for want, content := range map[string]string{
		"over 300 times its size":               dense.String(),
		"file, row 7: column B: a cell is over": bookOf(t, `<row r="7"><c/><c><is><t>`+strings.Repeat("x", MaxCellBytes+1)+"</t></is></c></row>", "", ""),
		"over the limit of 2 GB":                bomb.String(),
		"over the limit of 16384 columns":       bookOf(t, `<row><c r="XFE1"><v>1</v></c></row>`, "", ""),
		"a cell is over the limit":              bookOf(t, "", "<si><t>"+strings.Repeat("x", MaxCellBytes+1)+"</t></si>", ""),
		"too many attributes":                   bookOf(t, "<row"+strings.Repeat(` a=""`, 200_000)+"/>", "", ""),
		"unexpected EOF":                        zipped(t, append(frame(""), xlsxPart{"xl/sheet.xml", "<worksheet><sheetData><row><c><v>1</v></c></row>"})...),
		"checksum":                              strings.Replace(bookOf(t, "<row><c><v>1897</v></c></row>", "", ""), "1897", "1879", 1),
		"is missing":                            zipped(t, frame("")...),
	} {
		_, _, err := read(content, Options{})
		wantError(t, err, want)
	}
}

func TestAPartLargerThanItsStatedSizeIsRefused(t *testing.T) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	addParts(t, archive, frame("")...)
	sheet := "<worksheet><sheetData>" + strings.Repeat("<row/>", 10000) + "</sheetData></worksheet>"
	part, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/sheet.xml", CompressedSize64: uint64(len(sheet)), UncompressedSize64: 100})
	must(t, err)
	_, err = io.WriteString(part, sheet)
	must(t, errors.Join(err, archive.Close()))
	_, _, err = read(out.String(), Options{})
	wantError(t, err, zip.ErrFormat.Error())
}

func TestAnExportThatRepeatsALongTextIsNoBomb(t *testing.T) {
	row := []string{strings.Repeat("Free to use, with credit to the library. ", 700)}
	checkRoundTrip(t, NewXLSXWriter, slices.Repeat([][]string{row}, MaxRowBytes/len(row[0])+1))
}

// FuzzXLSX varies the XML, since a changed archive only fails its checksum.
func FuzzXLSX(f *testing.F) {
	f.Add(oddRows, oddStrings, "yyyy-mm")
	f.Add(`<row><c s="1"><v>1.5</v></c><c t="inlineStr"><is><t>a</t></is></c></row>`, "", `[h]:mm:ss.0"x";0`)
	f.Fuzz(func(t *testing.T, rows, shared, format string) {
		got, _, _ := read(bookOf(t, rows, shared, format), Options{})
		for _, row := range got {
			if row.Number < 1 || len(row.Cells) > MaxColumns || (row.Err == nil && row.Cells[len(row.Cells)-1].Text == "") {
				t.Fatalf("got %#v", row)
			}
		}
	})
}
