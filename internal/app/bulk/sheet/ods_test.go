package sheet

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func odsOf(t testing.TB, tables string) string {
	return zipped(t, xlsxPart{"content.xml", `<o:document-content><o:automatic-styles><s:style s:name="gone"><s:table-properties t:display="false"/></s:style></o:automatic-styles>` +
		`<o:body><o:spreadsheet>` + tables + `</o:spreadsheet></o:body></o:document-content>`})
}

// odsTags spells out the short tags that the tests are written in.
var odsTags = strings.NewReplacer("<r", "<t:table-row", "</r>", "</t:table-row>", "<c", "<t:table-cell", "</c>", "</t:table-cell>",
	" rows=", " t:number-rows-repeated=", " columns=", " t:number-columns-repeated=", " type=", " o:value-type=")

func odsSheet(attributes, rows string) string {
	return "<t:table " + attributes + ">" + odsTags.Replace(rows) + "</t:table>"
}

// The file was saved by LibreOffice Calc 7.4.
func TestReadsWhatLibreOfficeWrites(t *testing.T) {
	content, err := os.ReadFile("testdata/libreoffice.ods")
	must(t, err)
	rows, notes, err := read(string(content), Options{})
	must(t, err)
	want := []Row{
		{Number: 1, Cells: []Cell{{Text: "Title above"}}},
		{Number: 3, Cells: []Cell{
			{Text: "007"}, {Text: " Röda   x\n<rummet> 😀"}, {}, {Text: "1897", Kind: Number}, {Text: "0.3", Kind: Number},
			{Text: "false", Kind: Boolean, Shown: "FALSE"}, {Text: "#DIV/0!", Kind: Error},
		}},
		{Number: 4, Cells: []Cell{
			{Text: "1897-03-04", Kind: Date}, {Text: "1897-03", Kind: Date, Shown: "March 1897"}, {Text: "0.378472222222222", Kind: Number},
			{Text: "007", Kind: Number}, {Text: "0.5", Kind: Number},
			{Text: "12345678901234600000", Kind: Number, Shown: "1.23456789012346E+019", Doubt: DoubtLongNumber}, {Text: "1500-03-01", Kind: Date},
		}},
	}
	if !slices.EqualFunc(rows, want, func(a, b Row) bool { return a.Number == b.Number && a.Err == nil && slices.Equal(a.Cells, b.Cells) }) {
		t.Errorf("got %v, want %v", rows, want)
	}
	if len(notes) != 2 || !strings.Contains(notes[0], `only the sheet "Books"; the workbook has "Hidden", "Cover"`) || !strings.Contains(notes[1], "such as A1:C1") {
		t.Errorf("the notes are %q", notes)
	}
}

var odsRows = map[string]string{
	`<r><c><p>a<s c="2"/>b<tab/><span>c<line-break/></span><a>d</a></p><p/><p>e</p></c></r>`:                                    "1:a  b\tc\nd\n\ne",
	`<r rows="1000000"><c columns="1000000"/></r><r><c columns="2"/><c><p>a</p></c><c columns="1000000"/></r>`:                  "1000001:¦¦a",
	`<t:table-header-rows><r rows="2"><c columns="2"><p>a</p></c></r></t:table-header-rows><r><c><p>b</p></c></r>`:              "1:a¦a 2:a¦a 3:b",
	`<r><c><p>a</p></c><t:covered-table-cell><p>under</p></t:covered-table-cell><c><p>b</p></c></r>`:                            "1:a¦¦b",
	`<r><c><annotation><p>no</p></annotation></c><c><p>a<annotation><p>no</p></annotation></p><frame><p>no</p></frame></c></r>`: "1:¦a",
	`<t:shapes><r><c><p>no</p></c></r></t:shapes><r><c><p>a</p></c></r>`:                                                        "1:a",
	`<r><c type="float" value="x"/></r><r><c type="date" date-value="x"/></r><r><c type="float" value="2"/></r>`:                "1! 2! 3:2",
}

func TestODSRows(t *testing.T) {
	for content, want := range odsRows {
		rows, _, err := read(odsOf(t, odsSheet("", content)), Options{})
		if got := shown(rows); err != nil || got != want {
			t.Errorf("%s gave %q, %v; want %q", content, got, err, want)
		}
	}
}

func TestODSValues(t *testing.T) {
	for content, want := range map[string]Cell{
		`type="percentage" value="0.5"><p>50 %</p>`:           {Text: "0.5", Kind: Number, Shown: "50 %"},
		`type="float" value="123456"><p>1,23E+05</p>`:         {Text: "123456", Kind: Number, Shown: "1,23E+05", Doubt: doubtScientific},
		`type="date" date-value="1997-03-01"><p>1/3/97</p>`:   {Text: "1997-03-01", Kind: Date, Shown: "1/3/97"},
		`type="date" date-value="1997-03-01"><p>19970301</p>`: {Text: "1997-03-01", Kind: Date, Shown: "19970301"},
		`type="date" date-value="1997-03-01"><p>03/1997</p>`:  {Text: "1997-03", Kind: Date, Shown: "03/1997"},
		`type="date" date-value="1997-01-01"><p>1997</p>`:     {Text: "1997", Kind: Date},
		`type="time" time-value="PT9H05M10S"><p>9.05</p>`:     {Text: "09:05:10", Kind: Date, Shown: "9.05"},
		`type="boolean" boolean-value="true"><p>SANT</p>`:     {Text: "true", Kind: Boolean, Shown: "SANT"},
		`type="string" string-value="12"><p>Box 12</p>`:       {Text: "12", Shown: "Box 12"},
		`formula="of:=1+1">`:                                  {Text: "=1+1", Kind: Error},
	} {
		rows, _, err := read(odsOf(t, odsSheet("", "<r><c "+content+"</c></r>")), Options{})
		if err != nil || len(rows) != 1 || !slices.Equal(rows[0].Cells, []Cell{want}) {
			t.Errorf("%s gave %v, %v; want %v", content, rows, err, want)
		}
	}
}

func TestODSSheetIsChosen(t *testing.T) {
	hidden := odsSheet(`name="Old" style-name="gone"`, `<r rows="2"><c columns="2"><p>h</p></c></r>`)
	cover := odsSheet(`name="Cover"`, `<r><c><p>c</p></c></r>`)
	table := odsSheet(`name="Books"`, `<r rows="2"><c columns="2"><p>t</p></c></r>`)
	for _, c := range []struct{ tables, wanted, want string }{
		{hidden + cover + table, "", "1:t¦t 2:t¦t"},
		{hidden + cover + table, "old", "1:h¦h 2:h¦h"},
		{cover + odsSheet("", "") + hidden, "", "1:c"},
		{hidden, "", `no visible sheet with data; name one of "Old"`},
		{cover + table, "Maps", `no sheet "Maps"; it has "Cover"`},
	} {
		rows, _, err := read(odsOf(t, c.tables), Options{Sheet: c.wanted})
		if err != nil {
			wantError(t, err, c.want)
		} else if shown(rows) != c.want {
			t.Errorf("got %q, want %q", shown(rows), c.want)
		}
	}
}

func TestODSRefusals(t *testing.T) {
	with := func(rows string) string { return odsOf(t, odsSheet("", rows)) }
	for want, content := range map[string]string{
		"as a zip bomb does":     with(`<r rows="1000000"><c><p>a</p></c></r>`),
		"limit of 16384 columns": with(`<r><c columns="1000000"><p>a</p></c></r>`),
		"a cell is over":         with(`<r><c><p><s c="1000000000"/></p></c></r>`),
		"the row is over":        with(`<r><c columns="9000"><p><s c="9000"/></p></c></r>`),
		`repeated is "-1"`:       with(`<r rows="-1"/>`),
		"is damaged":             with(`<r><c>`),
		"with a password": zipped(t, xlsxPart{"encrypted-package", "\x01"},
			xlsxPart{"META-INF/manifest.xml", "<m:manifest><m:file-entry><m:encryption-data/></m:file-entry></m:manifest>"}),
	} {
		_, _, err := read(content, Options{})
		wantError(t, err, want)
	}
}

// FuzzODS varies the XML, since a changed archive only fails its checksum.
func FuzzODS(f *testing.F) {
	for content := range odsRows {
		f.Add(content)
	}
	f.Add(`<r><c type="date" date-value="1997-03-01"><p>03/1997</p></c><c type="time" time-value="PT9H05M10S" number-rows-spanned="2"/></r>`)
	f.Fuzz(func(t *testing.T, content string) {
		rows, _, _ := read(odsOf(t, odsSheet("", content)), Options{})
		last := 0
		for _, row := range rows {
			if row.Number <= last || len(row.Cells) > MaxColumns || row.Err == nil && row.Cells[len(row.Cells)-1].Text == "" {
				t.Fatalf("after row %d came %v", last, row)
			}
			last = row.Number
		}
	})
}
