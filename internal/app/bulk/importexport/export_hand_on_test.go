package importexport

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/app/bulk"
	"kartotek/internal/app/save"
	"kartotek/internal/record"
	"kartotek/internal/testing/fonds"
	"kartotek/schema"
	"kartotek/schema/jsonschema"
)

var unit = jsonschema.Compile(record.MustParse(fonds.Schema), jsonschema.Options{}).Type("Unit")

func archiveDesk(t *testing.T, contents ...string) *desk {
	t.Helper()
	d := newDesk(t)
	d.types, d.engine.Types = schema.Types{unit}, schema.Types{unit}
	for _, content := range contents {
		d.add(unit, record.MustParse(content))
	}
	return d
}

// found lists the first group of each match.
func found(pattern, in string) (groups []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(in, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

func TestEachFormatSumsUpWhatItCouldNotCarry(t *testing.T) {
	d := newDesk(t, `{"title":"A <&> \u0001","bound":true,"code":"x","creators":[{"name":"B","role":"editor"},{"name":"C","role":"editor"}]}`, `{"title":"D","bound":false}`)
	for format, want := range map[Format]string{
		DublinCore: "[Bound: 2 records Characters that XML cannot hold: 1 record Code: 1 record Creators › Role: 1 record]",
		MODS:       "[Bound: 2 records", CSL: "[Bound: 2 records Code: 1 record]", HTML: "[]",
	} {
		var lost []Loss
		written := d.export(Export{Format: format, Lost: func(all []Loss) { lost = all }})
		if !strings.HasPrefix(fmt.Sprint(lost), want) {
			t.Errorf("%s lost %v, want %s", format, lost, want)
		}
		if format != DublinCore {
			continue
		}
		var document struct {
			Titles []string `xml:"dc>title"`
		}
		if err := xml.Unmarshal([]byte(written), &document); err != nil || !slices.Equal(document.Titles, []string{"A <&> \uFFFD", "D"}) || strings.Count(written, "<?xml") != 1 {
			t.Errorf("%v, %q from\n%s", err, document.Titles, written)
		}
	}
}

func TestALinkedRecordIsReadOnceAndOneThatIsGoneIsSaidOnce(t *testing.T) {
	d := archiveDesk(t, slices.Concat([]string{`{"title":"Estate"}`}, slices.Repeat([]string{`{"title":"Part","parent":"b/1","see":"b/999"}`}, 50))...)
	var warnings []string
	d.engine.Warn = func(warning string) { warnings = append(warnings, warning) }
	var lost []Loss
	d.export(Export{Format: HTML, Lost: func(all []Loss) { lost = all }})
	if d.gets != 2 || len(warnings) != 1 || !slices.Equal(lost, []Loss{{"See also", 50}}) {
		t.Errorf("%d reads, warnings %q, lost %v", d.gets, warnings, lost)
	}
}

type shelfThatGoesDown struct{ *shelf }

func (shelfThatGoesDown) Get(context.Context, string) (client.Record, error) {
	return client.Record{}, client.ErrSignIn
}

func TestAnExportFailsIfLinksCanNoLongerBeRead(t *testing.T) {
	d := archiveDesk(t, `{"title":"Part","parent":"b/9"}`)
	d.startEngine(save.Saver{Repository: shelfThatGoesDown{d.shelf}})
	if _, err := (Export{Format: MODS}).Write(t.Context(), d.engine, bulk.Selection{}, io.Discard); !errors.Is(err, client.ErrSignIn) {
		t.Errorf("got %v", err)
	}
}

func TestOnAPageTextStaysText(t *testing.T) {
	d := newDesk(t, `{"title":"</title><script>a()</script>","code":"javascript:a()","subjects":["https://example.org/?a=\"b\"&c","<img src=x>\u001b","http://x y"]}`)
	page := d.export(Export{Format: HTML, Heading: "<b>", Language: `sv`})
	tags := found(`<(\w+)`, page)
	if slices.Contains(tags, "script") || slices.Contains(tags, "img") || slices.Contains(tags, "b") || strings.Contains(page, "\x1b") ||
		!strings.Contains(page, "&lt;img src=x&gt;") || !strings.Contains(page, `<html lang="sv">`) || slices.Contains(tags, "nav") {
		t.Errorf("got\n%s", page)
	}
	if got := found(`href="(.*?)"`, page); !slices.Equal(got, []string{"https://example.org/?a=%22b%22&amp;c"}) {
		t.Errorf("links: %q", got)
	}
	if got := found(`<dt>(.*?)</dt>`, d.export(Export{Format: HTML, Columns: []string{"subjects"}})); !slices.Equal(got, []string{"Subjects"}) {
		t.Errorf("fields: %q", got)
	}
}

func TestAFindingAidHasTheSelectionInTheOrderOfItsCodes(t *testing.T) {
	d := archiveDesk(t,
		`{"title":"Berta","referenceCode":"F/A/10","parent":"b/3"}`, `{"title":"Anna","referenceCode":"F/A/2","parent":"b/3","level":"item"}`,
		`{"title":"Letters","referenceCode":"F/A","parent":"b/4"}`, `{"title":"Estate","referenceCode":"F"}`,
		`{"title":"Hen","parent":"b/6"}`, `{"title":"Egg","parent":"b/5"}`, `{"title":"Maps","referenceCode":"F/B","parent":"b/4"}`)
	outline := func(page string) string {
		depths, titles := found(`class="depth(\d)"`, page), found(`<bdi>(\w+)</bdi></h\d>`, page)
		for i := range titles {
			titles[i] = depths[i] + titles[i]
		}
		return strings.Join(titles, " ")
	}
	page := d.export(Export{Format: HTML})
	if got := outline(page); got != "0Estate 1Letters 2Anna 2Berta 1Maps 0Egg 1Hen" {
		t.Errorf("got %s", got)
	}
	if contents, entries := found(`<li><a href="#(\w+)"`, page), found(`<article id="(\w+)"`, page); !slices.Equal(contents, entries) {
		t.Errorf("the contents are %q, and the entries %q", contents, entries)
	}
	if got := found(`<dt>(.*?)</dt>`, page); !slices.Equal(got, []string{"Level", "Part of"}) {
		t.Errorf("fields: %q", got)
	}
	var part strings.Builder
	_, err := Export{Format: HTML}.Write(t.Context(), d.engine, bulk.Selection{Except: []string{"b/4", "b/5", "b/6", "b/7"}}, &part)
	if got := outline(part.String()); err != nil || got != "0Letters 1Anna 1Berta" || !strings.Contains(part.String(), "<title>Letters</title>") {
		t.Errorf("%v, %s from\n%s", err, got, &part)
	}
}

func TestRecordsWithoutParentsAreAListInTheirOwnOrder(t *testing.T) {
	page := archiveDesk(t, `{"title":"B","referenceCode":"2"}`, `{"title":"A","referenceCode":"1"}`).export(Export{Format: HTML})
	if got := found(`<h2><bdi>(\w+)`, page); !slices.Equal(got, []string{"B", "A"}) {
		t.Errorf("got %q", got)
	}
}

func TestALongFindingAidListsItsSeriesAlone(t *testing.T) {
	d := archiveDesk(t, slices.Concat([]string{`{"title":"Estate"}`, `{"title":"Letters","parent":"b/1"}`, `{"title":"Maps","parent":"b/1"}`},
		slices.Repeat([]string{`{"title":"Item","parent":"b/2"}`}, 100))...)
	if got := found(`<li><a [^>]*><bdi>(\w+)`, d.export(Export{Format: HTML})); !slices.Equal(got, []string{"Estate", "Letters", "Maps"}) {
		t.Errorf("got %q", got)
	}
}

func TestEndingsOfExports(t *testing.T) {
	for name, want := range map[string]Format{"a.dc.xml": XML, "a.dc": DublinCore, "a.MODS": MODS, "a.csl.json": CSL, "a.htm": HTML, "a.json": "", "a.ris": ""} {
		if got, err := ExportFormatOf(name); got != want || (err != nil) != (want == "") {
			t.Errorf("%s is %q, %v", name, got, err)
		}
	}
}
