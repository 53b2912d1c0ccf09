package sheet

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func TestCSVAsWritten(t *testing.T) {
	got := written(t, csvWith(';'), []string{"id", "note"}, []string{"=1+1", "'-a"}, []string{"'tis", "a\nb"})
	if want := "\ufeffid;note\r\n'=1+1;''-a\r\n'tis;\"a\nb\"\r\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	const clean = "1:id¦title 2:1¦Röda"
	const assumed, nameIt = "read as Windows-1252, since it is not UTF-8, so ", "; if that is wrong, name the encoding, as in --encoding windows-1251, shift_jis or macintosh"
	long := strings.Repeat("and so on ", 20)
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		s, err := unicode.UTF16(order, mark).NewEncoder().String("id\ttitle\r\n1\tRöda\r\n")
		must(t, err)
		return s
	}
	for _, c := range []struct {
		name, content, want, note string
		options                   Options
	}{
		{name: "empty"},
		{name: "no last line end", content: "id,title\n1,Röda", want: clean},
		{name: "semicolons, BOM", content: "\ufeffid;title\r\n1;Röda\r\n", want: clean},
		{name: "bars, CR", content: "id|title\r1|Röda\r", want: clean},
		{name: "Ctrl-Z", content: "id,title\r\n1,Röda\r\n\x1a", want: clean},
		{name: "sep line", content: "sep=^\r\nid^title\r\n1^Röda", want: clean},
		{name: "UTF-16", content: wide(unicode.LittleEndian, unicode.UseBOM), want: clean, note: "read as UTF-16"},
		{name: "UTF-16 BE", content: wide(unicode.BigEndian, unicode.UseBOM), want: clean, note: "read as UTF-16"},
		{name: "bare UTF-16", content: wide(unicode.LittleEndian, unicode.IgnoreBOM), want: clean, note: "read as UTF-16"},
		{name: "bare UTF-16 BE", content: wide(unicode.BigEndian, unicode.IgnoreBOM), want: clean, note: "read as UTF-16"},
		{name: "1252", content: "id;title\n1;\x84Fu\xdf\x93 f\xfcr", want: "1:id¦title 2:1¦„Fuß“ für", note: assumed + `B2 reads "„Fuß“ für"` + nameIt},
		{name: "1252 late", content: "id;title\n" + strings.Repeat("       ;\n", 40000) + "1;R\xf6da", want: "1:id¦title 40002:1¦Röda", note: assumed + `B40002 reads "Röda"` + nameIt},
		{name: "Cyrillic taken for 1252", content: "title\n\xcc\xe8\xf0\n\xc4\xe0", want: "1:title 2:Ìèð 3:Äà", note: assumed + `A2 reads "Ìèð"` + nameIt},
		{name: "late in a long cell", content: "note\n" + long + "R\x9ada", want: "1:note 2:" + long + "Ršda", note: assumed + `A2 reads "…and so on Ršda"` + nameIt},
		{name: "named Cyrillic", content: "title\n\xcc\xe8\xf0", want: "1:title 2:Мир", options: Options{Encoding: "cp1251"}},
		{
			name: "wrongly named", content: "title\nR\xf6 x", want: "1:title 2:R\ufffd x", options: Options{Encoding: "euc-kr"},
			note: "not all of the file is euc-kr, so A2 reads \"R\ufffd x\"; check the name given to --encoding",
		},
		{name: "a row not UTF-8", content: "a,b\n1,ö\n2,\xf6\n3,ä", want: "1:a¦b 2:1¦ö 3! 4:3¦ä"},
		{name: "named encoding", content: "id,title\n1,R\x9ada", want: clean, options: Options{Encoding: "MacRoman"}},
		{name: "named code page", content: "id,title\n1,R\x94da", want: clean, options: Options{Encoding: "cp850"}},
		{name: "named separator", content: "a;b,c\n1;2,3", want: "1:a;b¦c 2:1;2¦3", options: Options{Separator: ','}},
		{name: "empty rows", content: "\na;b\n;\n \n\"\";\n1;2\n\n", want: "2:a¦b 6:1¦2"},
		{name: "title", content: "Books, maps, prints\nid;title\n1;a, b\n2;c", want: "1:Books, maps, prints 2:id¦title 3:1¦a, b 4:2¦c"},
		{name: "plain title", content: "Books\nid,title\n1,a", want: "1:Books 2:id¦title 3:1¦a"},
		{name: "comments", content: "# a; b\n# c; d\n# e; f\nid,title\n1,a", want: "1:# a; b 2:# c; d 3:# e; f 4:id¦title 5:1¦a"},
		{name: "decimal commas", content: "w;h\n1,5;2,5\n3,5;4,5", want: "1:w¦h 2:1,5¦2,5 3:3,5¦4,5"},
		{name: "lists in cells", content: "id,words\n1,a;b;c\n2,d;e;f", want: "1:id¦words 2:1¦a;b;c 3:2¦d;e;f"},
		{name: "one column of names", content: "name\nLagerlöf, S\nBoye, K", want: "1:name 2:Lagerlöf, S 3:Boye, K", note: "read as one column"},
		{name: "one column of numbers", content: "price\n1,5\n2,5", want: "1:price 2:1,5 3:2,5", note: "read as one column"},
		{name: "one column, few lists", content: "word\na;b\nc\nd", want: "1:word 2:a;b 3:c 4:d", note: "read as one column"},
		{name: "one column, quoted", content: "name\n\"a,b\"\n\"c,d\"", want: "1:name 2:a,b 3:c,d"},
		{name: "stray quotes", content: "a,b\n12\" disc,x\n\"Röda\" rummet,y", want: "1:a¦b 2:12\" disc¦x 3:\"Röda\" rummet¦y"},
		{name: "spaces round quotes", content: "a,b,c\n1, \"x, y\" , z", want: "1:a¦b¦c 2:1¦x, y¦ z"},
		{name: "padded", content: "a, b, c\n1, \" x, y\", z\n2, ,  w\n3,,", want: "1:a¦b¦c 2:1¦ x, y¦z 3:2¦¦ w 4:3¦¦", note: "read without the space that follows every separator"},
		{name: "padded but for quotes", content: "a, b, c\n1,\"x, y\", z", want: "1:a¦b¦c 2:1¦x, y¦z", note: "read without the space that follows every separator"},
		{name: "quoted header, spaced value", content: "\"a\",\"b\"\n1, x", want: "1:a¦b 2:1¦ x"},
		{name: "values that start with a space", content: "a,b\n1, x\n2, y", want: "1:a¦b 2:1¦ x 3:2¦ y"},
		{name: "code fence", content: "```csv\nid,title\n1,Röda\n```\n", want: "2:id¦title 3:1¦Röda"},
		{name: "ragged", content: "a,b,c\n1\n1,2,3,4", want: "1:a¦b¦c 2:1 3:1¦2¦3¦4"},
		{name: "lines in a cell", content: "a,b\n\"x\r\ny\",1\n2,3", want: "1:a¦b 2:x\r\ny¦1 3:2¦3"},
		{name: "unclosed quote", content: "a,b\n1,\"x\n2,y\n", want: "1:a¦b 2! 3:2¦y"},
		{name: "unclosed before another", content: "a,b\n1,\"x\n2,y\n3,\"z\"", want: "1:a¦b 2! 3:2¦y 4:3¦z"},
		{name: "long cell", content: "a,b\n1," + strings.Repeat("x", MaxCellBytes+1) + "\n2,y", want: "1:a¦b 2! 3:2¦y"},
		{name: "many columns", content: "a,b\n" + strings.Repeat("x,", MaxColumns) + "\n2,y", want: "1:a¦b 2! 3:2¦y"},
	} {
		rows, notes, err := read(c.content, c.options)
		if got := shown(rows); err != nil || got != c.want || strings.Join(notes, "; ") != c.note {
			t.Errorf("%s: got %.200q, %q, %v; want %q, %q", c.name, got, notes, err, c.want, c.note)
		}
	}
}

func TestCSVErrors(t *testing.T) {
	_, _, err := read("a", Options{Encoding: "klingon"})
	wantError(t, err, "windows-1252")
	_, _, err = read("a", Options{Separator: '"'})
	wantError(t, err, "cannot separate")
	_, _, err = read("a\n"+strings.Repeat("x", MaxRowBytes+1), Options{})
	wantError(t, err, "row 2: the row is over the limit")
}

func TestBadCSVRowsNameTheColumnAndTheCause(t *testing.T) {
	for want, line := range map[string]string{
		"the quote that opens column B is not closed": `1,"x`,
		"column B is not UTF-8":                       "1,\xf6",
		"column B: a cell is over the limit of 4 MB":  "1," + strings.Repeat("x", MaxCellBytes+1),
	} {
		rows, _, err := read("å,ä\n"+line, Options{})
		must(t, err)
		wantError(t, rows[1].Err, want)
	}
}

// A table is found again whatever the separator, encoding, line ends and rows above it, with no more quotes than Excel writes.
func TestDetection(t *testing.T) {
	value := rapid.SampledFrom([]string{"", "007", "1,5", "Röda rummet", "Boye, Karin", "a; b", "Åsa", `12" disc`, "a\nb", "1897-03"})
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		separator := rapid.SampledFrom(strings.Split(separators, "")).Draw(t, "separator")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r", "\r\n\r\n"}).Draw(t, "line end")
		header := []string{"id", "title", "år", "note"}[:rapid.IntRange(2, 4).Draw(t, "width")]
		want := [][]string{header}
		for i := range rapid.IntRange(1, 6).Draw(t, "rows") {
			want = append(want, append([]string{strconv.Itoa(i)}, rapid.SliceOfN(value, len(header)-1, len(header)-1).Draw(t, "values")...))
		}
		if rapid.Bool().Draw(t, "title") {
			want = slices.Insert(want, 0, []string{"Books of 1897"})
		}
		var content string
		for _, row := range want {
			cells := slices.Clone(row)
			for i, cell := range cells {
				if strings.ContainsAny(cell, "\"\n"+separator) {
					cells[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
				}
			}
			content += strings.Join(cells, separator) + end
		}
		encoded, err := encodings[rapid.IntRange(0, len(encodings)-1).Draw(t, "encoding")].NewEncoder().String(content)
		must(t, err)
		got, _, err := read(encoded, Options{})
		if err != nil || !slices.EqualFunc(got, want, func(row Row, cells []string) bool { return row.Err == nil && slices.Equal(texts(row), cells) }) {
			t.Fatalf("%q was read as %q, %v", content, shown(got), err)
		}
	})
}

func FuzzCSV(f *testing.F) {
	for _, seed := range []string{"a,b\n1,\"x\"\"\n\"\r\n", "sep=;\na;'=b\x1a", "\xff\xfea\x00\t\x00", "t\n\na| \"b\" |\xf6\n\"c"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		rows, _, _ := read(content, Options{})
		last := 0
		for i, row := range rows {
			if row.Number <= last || !utf8.ValidString(strings.Join(texts(row), " ")) {
				t.Fatalf("after row %d came %#v", last, row)
			}
			if last = row.Number; i < 3 {
				checkRoundTrip(t, csvWith(','), [][]string{texts(row), texts(row)})
			}
		}
	})
}
