package sheet

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestCellsShowTheirFormats(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ stored, format, shown, doubt string }{
		{"2004.2", "0.00", "2004.20", ""},
		{"2004.017", "0.0000", "2004.0170", ""},
		{"2004.5", "0.0#", "", ""},
		{"31", `"Acc "0000`, "Acc 0031", ""},
		{"31", `"2020/"000`, "2020/031", ""},
		{"31", `"No. #"0`, "No. #31", ""},
		{"31", `"1987."000`, "1987.031", ""},
		{"31", `0" cm; 8°"`, "31 cm; 8°", ""},
		{"31", `0\"`, `31"`, ""},
		{"31", "00000", "", ""},
		{"11346", `000\ 00`, "113 46", ""},
		{"4711", "00000-0000", "00000-4711", ""},
		{"9789100654321", "000-00-0-000000-0", "978-91-0-065432-1", ""},
		{"306406152", `0\-000\-00000\-0`, "0-306-40615-2", ""},
		{"0.125", "0.0%", "12.5%", ""},
		{"1234567.891", "#,##0.00", "1,234,567.89", ""},
		{"5.5", `#,##0.00\ [$kr-41D]`, "5.50 kr", ""},
		{"-12", "0;[Red](0)", "(12)", ""},
		{"-12", "0.0", "-12.0", ""},
		{"1200", `_-* #,##0_-;\-* #,##0_-;_-* "-"_-;_-@_-`, "1,200", ""},
		{"8.5", "# ?/?", "8 1/2", ""},
		{"1500", "0.00E+00", "1.50E+03", ""},
		{"9789100654321", "General", "", ""},
		{"999999999999999", "Standard", "", ""},
		{"0.30000000000000004", "@", "", ""},
		{"35493", "yyyy-mm-dd", "", ""},
		{"35493", "yyyy", "", ""},
		{"35493", "dd/mm/yyyy", "04/03/1997", ""},
		{"35493", `d\.m\.yy;@`, "4.3.97", ""},
		{"35493", `yyyy"年"m"月"d"日"`, "1997年3月4日", ""},
		{"35493", `[$-41D]d\ mmmm\ yyyy;@`, "4 mars 1997", ""},
		{"0.5625", "h:mm AM/PM", "1:30 PM", ""},
		{"0.002430555555555556", "mm:ss", "03:30", ""},
		{"1.0625", "[h]:mm:ss", "", ""},

		{"1234567890123456", "General", "", DoubtLongNumber},
		{"-1.234567890123457E+18", "0", "", DoubtLongNumber},
		{"9789100654321", "0.00E+00", "9.79E+12", doubtScientific},
		{"35493", "d mmmm yyyy", "4 March 1997", doubtLocalDate},
		{"35493", `[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, "", doubtLocalDate},
		{"-1034", "dd/mm/yyyy", "", doubtEarlyDate},
		{"19970304", "yyyy-mm-dd", "", doubtFormat},
		{"35493", "[$-ZZZ]dd/mm/yyyy", "", doubtFormat},
		{"5551234", `[&lt;=9999999]###\-####;\(###\)\ ###\-####`, "", doubtFormat},
		{"31", `"Box "General`, "", doubtFormat},
		{"31", `"Box "@`, "", doubtFormat},
		{"12345.67", "000-00.00", "", doubtFormat},
		{"1500", "##0.0E+0", "", doubtFormat},
		{"0", `0;-0;"none"`, "", doubtFormat},
		{"31", ";;;", "", doubtFormat},
		{"31", "0;0;0;0;0", "", doubtFormat},
		{"31", strings.Repeat("0", maxFormatLength+1), "", doubtFormat},
	} {
		rows, _, err := read(bookOf(t, `<row><c s="1"><v>`+c.stored+`</v></c></row>`, "", c.format), Options{})
		must(t, err)
		if got := rows[0].Cells[0]; got.Shown != c.shown || got.Doubt != c.doubt {
			t.Errorf("%s as %.50s: got %+v, want %q, %q", c.stored, c.format, got, c.shown, c.doubt)
		}
	}
}

func TestATextShowsTheWordsOfItsFormat(t *testing.T) {
	t.Parallel()
	for format, want := range map[string]string{`"MS "@`: "MS x", `0;-0;0;@" (old)"`: "x (old)", "@": "", "0.00": "", `_-* #,##0_-;\-* #,##0_-;_-* "-"_-;_-@_-`: ""} {
		rows, _, err := read(bookOf(t, `<row><c s="1" t="inlineStr"><is><t>x</t></is></c></row>`, "", format), Options{})
		must(t, err)
		if got := rows[0].Cells[0]; got.Text != "x" || got.Shown != want {
			t.Errorf("x as %s: got %+v, want %q", format, got, want)
		}
	}
}

func TestBuiltInFormatsShareARowWithCustomOnes(t *testing.T) {
	t.Parallel()
	cases := []struct {
		style  excelize.Style
		stored float64
		want   Cell
	}{
		{excelize.Style{NumFmt: 2}, 2004.2, Cell{Text: "2004.2", Kind: Number, Shown: "2004.20"}},
		{excelize.Style{CustomNumFmt: new(`"A"0`)}, 3, Cell{Text: "3", Kind: Number, Shown: "A3"}},
		{excelize.Style{NumFmt: 9}, 0.25, Cell{Text: "0.25", Kind: Number, Shown: "25%"}},
		{excelize.Style{NumFmt: 49}, 0.25, Cell{Text: "0.25", Kind: Number}},
		{excelize.Style{NumFmt: 14}, 35493, Cell{Text: "1997-03-04", Kind: Date, Doubt: doubtLocalDate}},
		{excelize.Style{NumFmt: 16}, 35493, Cell{Text: "1997-03-04", Kind: Date, Shown: "4-Mar", Doubt: doubtLocalDate}},
		{excelize.Style{NumFmt: 20}, 0.375, Cell{Text: "09:00", Kind: Date, Shown: "9:00"}},
		{excelize.Style{NumFmt: 44}, 3, Cell{Text: "3", Kind: Number, Doubt: doubtFormat}},
	}
	for _, date1904 := range []bool{false, true} {
		book := excelize.NewFile()
		must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
		for i, c := range cases {
			if date1904 && c.want.Kind == Date && c.stored > 1 {
				c.stored -= 1462
			}
			style, err := book.NewStyle(&c.style)
			must(t, err)
			name := fmt.Sprint(ColumnName(i), 1)
			must(t, book.SetCellValue("Sheet1", name, c.stored))
			must(t, book.SetCellStyle("Sheet1", name, name, style))
		}
		rows, _, err := read(saved(t, book), Options{})
		must(t, err)
		for i, c := range cases {
			if got := rows[0].Cells[i]; got != c.want {
				t.Errorf("format %d, 1904 %v: got %+v, want %+v", c.style.NumFmt, date1904, got, c.want)
			}
		}
	}
}

func TestADateStoredAsTextShowsItsFormat(t *testing.T) {
	t.Parallel()
	for _, stored := range []string{"1997-03-04T00:00:00Z", "1997-03-04"} {
		rows, _, err := read(bookOf(t, `<row><c t="d" s="1"><v>`+stored+`</v></c></row>`, "", "d/m/yyyy"), Options{})
		must(t, err)
		if got, want := rows[0].Cells[0], (Cell{Text: "1997-03-04", Kind: Date, Shown: "4/3/1997"}); got != want {
			t.Errorf("%s: got %+v, want %+v", stored, got, want)
		}
	}
}
