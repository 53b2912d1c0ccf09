package importexport

import (
	"slices"
	"strings"
	"testing"

	"kartotek/internal/app/bulk"
	"kartotek/internal/record"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

var linked = jsonschema.Compile(record.MustParse(`{"type":"object","properties":{"title":{"type":"string"},
	"language":{"type":"string","enum":["swe","eng"],"options":{"enum_titles":["Swedish","English"]}},
	"author":{"type":"string","cordra":{"type":{"handleReference":{"types":["Work"]}}}},
	"about":{"type":"array","items":{"type":"string","cordra":{"type":{"handleReference":{"types":["Work"]}}}}}}}`), jsonschema.Options{}).Type("Work")

const letters = `{"title":"Letters","language":"swe","author":"b/2","about":["b/3","b/4","b/5"]}`

func linkedDesk(t *testing.T) *desk {
	d := newDesk(t)
	d.types = schema.Types{linked}
	d.engine.Types = d.types
	for _, content := range []string{letters, `{"title":"August"}`, `{"title":"Anna"}`, `{"title":"Anna"}`, `{"title":"Either | or"}`, `{"title":"Selma"}`} {
		d.add(linked, record.MustParse(content))
	}
	return d
}

// retitle also has the engine forget the titles that it has read.
func (d *desk) retitle(position int, title string) {
	d.records[position].Content = record.NewObject(record.NewString(title).Named("title"))
	d.startEngine(d.engine.Saver)
}

func (rows table) cell(heading string) string { return rows[1][slices.Index(rows[0], heading)] }

func TestTitlesAreWrittenAndReadBack(t *testing.T) {
	d := linkedDesk(t)
	for _, columns := range [][]string{nil, {"title", "language", "author", "about"}} {
		rows := d.tableOf(Export{Format: CSV, Titles: true, Columns: columns})[:2]
		got := []string{rows.cell("language"), rows.cell("author"), rows.cell("about")}
		if want := []string{"Swedish", "August", `Anna (b/3) | Anna (b/4) | Either \| or`}; !slices.Equal(got, want) {
			t.Fatalf("got %q", got)
		}
		d.want(Import{}, rows.String(), "unchanged")
		d.want(Import{}, rows.with("id", "").String(), letters)
		d.want(Import{}, rows.without("_titles").String(), "unchanged")
		d.want(Import{}, rows.with("language", "English", "author", "Selma").String(), `"language":"eng","author":"b/6"`)
		d.want(Import{}, rows.with("author", "Anna (b/4)").String(), `"author":"b/4"`)
		d.want(Import{}, rows.with("author", "Anna").String(), "failed … b/3 … b/4")
		d.want(Import{}, rows.with("author", "Selma (b/2)").String(), "failed … does not exist")
		d.want(Import{}, rows.with("_titles", "{").String(), "failed … _titles")
	}
}

func TestATitleThatHasChangedStillMeansItsRecord(t *testing.T) {
	d := linkedDesk(t)
	rows := d.tableOf(Export{Format: CSV, Titles: true})[:2]
	d.retitle(1, "Strindberg")
	d.retitle(4, "Neither")
	d.retitle(5, "August")
	d.want(Import{}, rows.with("title", "Brev").String(), strings.Replace(letters, "Letters", "Brev", 1))
	d.want(Import{}, rows.with("about", `Either \| or | Strindberg`).String(), `"author":"b/2","about":["b/5","b/2"]`)
	d.want(Import{}, rows.with("id", "").String(), letters)
}

func TestTitlesInEveryTable(t *testing.T) {
	d := linkedDesk(t)
	d.add(linked, record.MustParse(`{"title":"Lost","language":"fin","author":"b/99","about":["b/99","b/2"]}`))
	d.retitle(1, "=007\n1897-03")
	for _, format := range []Format{CSV, TSV, XLSX} {
		d.want(Import{}, d.export(Export{Format: format, Titles: true}), slices.Repeat([]string{"unchanged"}, len(d.records))...)
	}
	if _, err := (Export{Format: JSONL, Titles: true}).Write(t.Context(), d.engine, bulk.Selection{}, &strings.Builder{}); err == nil {
		t.Error("JSON Lines took titles")
	}
}
