package importexport

import (
	"strings"
	"testing"

	"kartotek/internal/record"
)

const room = `{"title":"Röda rummet ","code":"007","date":"1897-03","year":1879,"height":21.50,"subjects":["Satire","Art"],` +
	`"creators":[{"name":"August","role":"author"},{"name":"Carl"}],"publication":{"publisher":"Seligmann"},"own":null}`

func roomWith(edits ...string) string { return strings.NewReplacer(edits...).Replace(room) }

func TestAnEditedCellChangesThatValueAlone(t *testing.T) {
	d := newDesk(t, room)
	exported := d.table()
	for name, test := range map[string]struct {
		file table
		want string
	}{
		"a text":                  {exported.with("publication/publisher", "Bonnier"), roomWith("Seligmann", "Bonnier")},
		"a trimmed space":         {exported.with("title", "Röda rummet"), roomWith("rummet ", "rummet")},
		"an emptied cell":         {exported.with("year", ""), roomWith(`"year":1879,`, "")},
		"a space in its place":    {exported.with("year", " "), roomWith(`"year":1879,`, "")},
		"an emptied group":        {exported.with("publication/publisher", ""), roomWith(`"publication":{"publisher":"Seligmann"},`, "")},
		"an emptied list":         {exported.with("subjects", ""), roomWith(`"subjects":["Satire","Art"],`, "")},
		"an emptied first repeat": {exported.with("creators/0/name", "", "creators/0/role", "", "creators/1/role", "artist"), roomWith(`{"name":"August","role":"author"},{"name":"Carl"}`, `{"name":"Carl","role":"artist"}`)},
		"reordered repeats":       {exported.with("subjects", "Art | Satire"), roomWith(`"Satire","Art"`, `"Art","Satire"`)},
		"a longer list":           {exported.with("subjects", `Novel|Satire | a\|b | Art`), roomWith(`"Satire","Art"`, `"Novel","Satire","a|b","Art"`)},
		"a repeat past the end":   {exported.with("creators/4/name", "Siri"), roomWith(`{"name":"Carl"}`, `{"name":"Carl"},{"name":"Siri"}`)},
		"a formula's look":        {exported.with("code", "=1+1"), roomWith("007", "=1+1")},
		"a label for a code":      {exported.with("language", "swedish"), roomWith(`21.50,`, `21.50,"language":"swe",`)},
		"a decimal comma":         {exported.with("height", "1 021,5"), roomWith("21.50", "1021.5")},
		"a word for true":         {exported.with("bound", "SANT"), roomWith(`21.50,`, `21.50,"bound":true,`)},
		"a missing column":        {exported.without("year").without("subjects"), "unchanged"},
		"a respelt number":        {exported.with("height", "21,5", "year", "1879.0"), "unchanged"},
		"an added empty column":   {d.table("title").with("year", ""), "unchanged"},
		"a relabelled column":     {table{{"ID", "Height (cm)", "_version"}, {"b/1", "", exported[1][len(exported[1])-1]}}, roomWith(`"height":21.50,`, "")},
	} {
		t.Run(name, func(t *testing.T) {
			d.t = t
			d.want(Import{}, test.file.String(), test.want)
		})
	}
}

func TestAnUntouchedRowCostsNoRequest(t *testing.T) {
	d := newDesk(t, room)
	for _, format := range []Format{CSV, TSV, XLSX, JSONL} {
		d.want(Import{}, d.export(Export{Format: format}), "unchanged")
	}
	d.want(Import{}, d.export(Export{Format: JSONL, Columns: []string{"title", "creators"}}), "unchanged")
	if d.gets > 0 {
		t.Errorf("%d records were read", d.gets)
	}
}

func TestDamageByASpreadsheetIsFlaggedCellByCell(t *testing.T) {
	d := newDesk(t, room)
	damaged := d.table().with("code", "7", "date", "1897-03-01", "title", "1.2E+18").String()
	d.want(Import{}, damaged, `failed: column C (title): "1.2E+18" … column D (code): "7" was "007" … column E (date) … --as-typed`)
	d.want(Import{AsTyped: true}, damaged, roomWith("007", "7", "1897-03", "1897-03-01", "Röda rummet ", "1.2E+18"))
	d.want(Import{}, "title,code\nNew,9.78912E+12\n", "failed: column B (code) … E notation")
	d.want(Import{}, d.table().with("id", "b/2").String(), "failed: its version is that of another record")
}

func TestWhatOthersHaveChangedIsNeverOverwritten(t *testing.T) {
	d := newDesk(t, room)
	exported, line := d.table(), d.export(Export{Format: JSONL})
	theirs := []string{"Seligmann", "Bonnier", `{"name":"August","role":"author"},{"name":"Carl"}`, `{"name":"August","role":"author"},{"name":"Eva"},{"name":"Carl"}`, `21.50,`, `21.50,"bound":true,`}
	d.records[0].Content = record.MustParse(roomWith(theirs...))

	d.want(Import{}, exported.String(), "unchanged")
	d.want(Import{}, exported.with("year", "1880", "creators/0/role", "", "subjects", "Art").String(),
		strings.NewReplacer("1879", "1880", `,"role":"author"`, "", `"Satire",`, "").Replace(roomWith(theirs...)))
	d.want(Import{}, exported.with("publication/publisher", "Bonnier").String(), "unchanged")
	d.want(Import{}, exported.with("publication/publisher", "Norstedt").String(), `conflict: … (publication/publisher): it has been changed to "Bonnier"`)
	d.want(Import{}, exported.with("publication/publisher", "").String(), "conflict")
	d.want(Import{}, exported.with("bound", "no").String(), "conflict")
	d.want(Import{}, exported.with("creators/1/role", "artist").String(), "conflict: … its repeat has been changed or moved")
	d.want(Import{Overwrite: true}, exported.with("publication/publisher", "Norstedt").String(), `"publisher":"Norstedt"`)

	d.want(Import{}, line, "unchanged")
	d.want(Import{}, strings.Replace(line, "1879", "1880", 1), "conflict")
}

func TestAnEmptyCellSparesWhatAnotherColumnHolds(t *testing.T) {
	d := newDesk(t, `{"title":"A","subjects":["x","y"]}`, `{"title":"B","subjects":["x",""]}`)
	d.want(Import{}, d.table().without(versionColumn).String(), "unchanged", "unchanged")
}

func TestFilesAsPeopleSaveThemReadAsTheCleanOneDoes(t *testing.T) {
	const want = `{"title":"Åsa","height":21.5,"language":"swe","creators":[{"name":"Eva"},{"name":"Bo"}],"publication":{"publisher":"Bonnier"}}`
	for name, file := range map[string]string{
		"clean":          "title,height,language,creators/0/name,creators/1/name,publication/publisher\nÅsa,21.5,swe,Eva,Bo,Bonnier\n",
		"from Excel":     "title;height;language;creators/0/name;creators/1/name;publication/publisher;;\r\n\xc5sa;21,5;swe;Eva;Bo;Bonnier;;\r\n;;;;;;;\r\n",
		"with a title":   "New books, spring\n\nMAIN TITLE\tHeight (cm)\t Language \tCreators 1 › Name\tCreators 2 › name\tPublisher\n\nÅsa\t21,5\tSwedish\tEva\tBo\tBonnier\n",
		"with empty ids": "\uFEFFId,Type,Title,HEIGHT,language,creators.name,creators.1.name,Publication/Publisher\n,book,Åsa,\"21,5\",swe,Eva,Bo,Bonnier",
	} {
		t.Run(name, func(t *testing.T) { newDesk(t).want(Import{Type: "Book"}, file, want) })
	}
}

func TestEveryBadRowIsReportedWithItsColumnAndCause(t *testing.T) {
	d := newDesk(t, room)
	const file = "id,title,year,height,remark\n,A,soon,,\n,B,1,,\n,,2,,\nb/9,C,,,\nb/1,D,,\"1,234\",\nb/1,E,,,\n,F,,,ask Eva\n,G,,,,stray\n,Total:,3,,\n"
	d.want(Import{}, file,
		`failed: column C (year): "soon" must be a whole number`, `{"title":"B","year":1}`, "failed: invalid: title: Main title is required",
		"failed: there is no record b/9", "failed: column D (height) … --decimal", "failed: row 6 is for the same record",
		"failed: column E (remark): there is no field remark … --ignore E", `failed: column F holds "stray" but has no heading`, "failed: it looks like a row of totals")
	d.want(Import{Ignore: []string{"Remark"}, Decimal: ','}, "title,height,remark\nA,\"1,234\",x\n", `{"title":"A","height":1.234}`)
	d.want(Import{}, "{\"title\":\"A\"}\n{\"title\":\n\n{\"type\":\"Bok\",\"content\":{}}\n", `{"title":"A"}`, "failed: it is not valid JSON", "failed: … did you mean Book")

	for file, want := range map[string]string{
		"":                   "is empty",
		"a,b\n1,2\n":         "has no header",
		"id,year,year\n,1,2": "columns B and C are both headed year",
		"<book/>":            "not a list of records",
		"<records><record>":  "is not XML",
	} {
		if _, err := d.tryImport(Import{}, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", file, err, want)
		}
	}
}

func TestChosenColumnsAreHeadedAsTheyWereAskedFor(t *testing.T) {
	d := newDesk(t, room)
	got := d.table("id", "subjects", "bound", "creators/*/name", "title").without(versionColumn).String()
	if want := "\uFEFFid,_type,subjects,bound,creators/0/name,creators/1/name,title\r\nb/1,Book,\"Satire | Art\",,August,Carl,\"Röda rummet \"\r\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Files that users have exported hold such versions, so these must be read in the same way for ever.
func TestVersionsOfFormatOneStayReadable(t *testing.T) {
	d := newDesk(t, room)
	const version = "v1.jquFCB5NT9IC3gh-l6XmAhex6j6kpz48oit4eYizPUgx80INrg"
	if got := d.table("year", "creators/1/name")[1][4]; got != version {
		t.Errorf("the version is spelt %s, want %s", got, version)
	}
	d.want(Import{}, "id,year,_version\nb/1,1880,v2.AAAA\n", "failed: its version was written by a newer kartotek")
}
