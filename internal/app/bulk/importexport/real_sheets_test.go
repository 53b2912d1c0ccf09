package importexport

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/xuri/excelize/v2"

	"kartotek/internal/record"
	"kartotek/internal/testing/corapools"
	"kartotek/schema"
	"kartotek/schema/cora"
	"kartotek/schema/cora/coradata"
	"kartotek/schema/jsonschema"
)

// warnings gathers what the desk's engine warns of, from now on.
func (d *desk) warnings() func() string {
	var mutex sync.Mutex
	var told []string
	d.engine.Warn = func(warning string) {
		mutex.Lock()
		defer mutex.Unlock()
		told = append(told, warning)
	}
	return func() string { return strings.Join(told, "\n") }
}

func TestSheetsWithTheHabitsOfPeople(t *testing.T) {
	for name, test := range map[string]struct {
		file    string
		want    []string
		warning string
	}{
		"labels under the paths":   {"title,height,code\nMain title,Height (cm),Shelf\nA,1,x", []string{`"title":"A"`}, "row 2 only names the columns again"},
		"paths under the labels":   {"Main title,Height (cm)\ntitle,height\nA,1", []string{`"title":"A"`}, "row 2 only names"},
		"a header on each page":    {"title,code\nA,x\ntitle,code\nB,y", []string{`"A"`, `"B"`}, "row 3 only names"},
		"a book called Title":      {"title,code\nTitle,x", []string{`"title":"Title"`}, ""},
		"a network path":           {`title,subjects` + "\n" + `A,\\server\share | maps`, []string{`["\\\\server\\share","maps"]`}, ""},
		"quotes as MySQL has them": {"title,code\n" + `"said \"hi\", twice",x`, []string{`"said \"hi\", twice","code":"x"`}, "as a quote"},
		"a folder in quotes":       {"title,code\n" + `"C:\scans\",x`, []string{`"C:\\scans\\","code":"x"`}, ""},
		"a stray line break":       {"title\n\"A\n\"", []string{`"A\n"`}, "title has values that start or end with a line break"},
		"a stray space":            {"title,code\nA,x\u00a0", []string{`"title":"A"`}, "code has values that start or end with a space"},
		"a book called Summa":      {"title,year\nA,1901\nSumma,1485", []string{`"A"`, `{"title":"Summa","year":1485}`}, ""},
		"a sum":                    {"title;height\nA;1,5\nB;2\nSumma;3,5", []string{`"A"`, `"B"`, "row of totals"}, ""},
		"a count and subtotals":    {"title,year\nA,5\nSubtotal,5\nB,7\nSubtotal,7\nTotal,2", []string{`"A"`, "totals", `"B"`, "totals", "totals"}, ""},
		"numbers of its own":       {"id,title\n101,A", []string{"head the column with a field that is to keep the value"}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			told := d.warnings()
			d.want(Import{}, test.file, test.want...)
			if got := told(); !strings.Contains(got, test.warning) || test.warning == "" && got != "" {
				t.Errorf("the warnings are %q, want %q", got, test.warning)
			}
		})
	}
}

func TestADateIsReadWithSpaceAroundItAndAnOwnIDIsKept(t *testing.T) {
	d := newDesk(t)
	d.engine.Types = schema.Types{jsonschema.Compile(record.MustParse(`{"properties":{"id":{"type":"integer"},"made":{"type":"string","format":"date"}}}`), jsonschema.Options{}).Type("T")}
	d.want(Import{}, "/id,made\n101,\" 2020-01-02\n\"", `{"id":101,"made":"2020-01-02"}`)
	d.want(Import{}, "id,made\n101,2020-01-02", "failed: … head the column /id")
}

func TestTheColumnsOfSeveralValidationTypesFollowTheirForms(t *testing.T) {
	d := newDesk(t)
	d.engine.Types = corapools.Pool(t, "alvin-mini").Types(cora.Options{})
	for _, line := range corapools.Lines(t, "records", "alvin-mini") {
		content, _ := coradata.FromReply(line.Member("data"))
		if recordType := d.engine.Types.Of(cora.InfoOf(content).ValidationType); recordType.LinkName() == "alvin-record" {
			d.add(recordType, content)
		}
	}
	headings := d.table()[0]
	// Each element's columns stand together.
	var elements []string
	for _, heading := range headings {
		elements = append(elements, record.ParsePath(heading)[0])
	}
	elements = slices.Compact(elements)
	if len(elements) < 20 || len(slices.Compact(slices.Sorted(slices.Values(elements)))) != len(elements) {
		t.Errorf("the columns are %v", headings)
	}
}

func TestATextFieldGetsWhatTheCellShows(t *testing.T) {
	d := newDesk(t)
	d.engine.Types = schema.Types{jsonschema.Compile(record.MustParse(`{"properties":{"code":{"type":"string"},"tags":{"type":"array","items":{"type":"string"}},
		"made":{"type":"string","format":"date"},"size":{"type":"number"}}}`), jsonschema.Options{}).Type("T")}
	const localDate = ""
	for _, test := range []struct {
		heading string
		value   float64
		format  string
		want    string
	}{
		{"code", 1987.1, "0.00", `{"code":"1987.10"}`},
		{"tags", 12, `"MS "0000`, `{"tags":["MS 0012"]}`},
		{"code", 0.5, "# ?/?", `{"code":"1/2"}`},
		{"code", 43832, "dd.mm.yyyy", `{"code":"02.01.2020"}`},
		{"code", 43832, localDate, "failed: … each computer shows in its own way"},
		{"made", 43832, localDate, `{"made":"2020-01-02"}`},
		{"size", 0.5, "0%", `{"size":0.5}`},
		{"size", 12345678901234567, "0", "failed: … over 15 digits"},
	} {
		workbook, style := excelize.NewFile(), &excelize.Style{NumFmt: 14}
		if test.format != localDate {
			style = &excelize.Style{CustomNumFmt: &test.format}
		}
		styleID, err := workbook.NewStyle(style)
		var file strings.Builder
		err = errors.Join(err, workbook.SetCellStr("Sheet1", "A1", test.heading), workbook.SetCellFloat("Sheet1", "A2", test.value, -1, 64),
			workbook.SetCellStyle("Sheet1", "A2", "A2", styleID), workbook.Write(&file))
		if err != nil {
			t.Fatal(err)
		}
		d.want(Import{}, file.String(), test.want)
	}
}
