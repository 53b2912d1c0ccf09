package alveo

import (
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/alveotest"
)

const of2014, of2016, of2019 = "2014-staging", "2016-pyalveo", "2019-v3.6.9"

func replaying(t *testing.T, set string) *Client {
	_, address := alveotest.Replay(t, set)
	return connect(t, address, "any-key")
}

func TestRecordedItemsOfEveryPeriodReadAlike(t *testing.T) {
	for _, c := range []struct {
		set, id string
		want    map[string]string
	}{
		{of2014, "gcsause/GCSAusE05", map[string]string{"title": "GCSAusE05", "discourse_type": "interactive_discourse", "documents/0/name": "GCSAusE05", "other/gcsause:place": "Brisbane"}},
		{of2014, "gcsause/GCSAusE07", map[string]string{"mode": "spoken", "communication_setting": "", "language/0": "eng"}},
		{of2016, "ace/A01b", map[string]string{"publisher": "Samples 'Used by permission of News Limited", "written_mode": "print", "documents/0/size": "624"}},
		{of2016, "cooee/1-190", map[string]string{"created": "1821", "ausnc_discourse_type": "letter", "discourse_type": ""}},
		{of2019, "cooee/2-334", map[string]string{"title": "", "ausnc_discourse_type": "narrative", "other/dc11:source": "Ward, 1969", "documents/1/type": "Original"}},
		{of2019, "mitcheldelbridge/S2375s1", map[string]string{"identifier": "S2375s1", "discourse_type": "interactive_discourse", "created": ""}},
		{of2019, "mitcheldelbridge/S2519s1", map[string]string{"other/AUSNC_place_tesim": "Maitland", "read_from": fromDisplay}},
	} {
		found := get(t, replaying(t, c.set), c.id)
		for path, want := range c.want {
			wantAt(t, found, path, want)
		}
		if problems := found.TypeIn(allTypes()).Check(found.Content); len(problems) > 0 {
			t.Errorf("%s has the problems %v", c.id, problems)
		}
		if !record.Equal(found.TypeIn(allTypes()).Prepare(found.Content, found.Content), found.Content) {
			t.Errorf("%s would change although it is not edited", c.id)
		}
	}
}

func TestRecordedListsSearchesAndQueriesAreRead(t *testing.T) {
	c, ctx := replaying(t, of2019), t.Context()
	facts, err := c.Describe(ctx)
	if must(t, err); facts.Product != "Alveo v3.6.9" {
		t.Errorf("the product is %q", facts.Product)
	}
	page, err := c.Search(ctx, client.Query{Raw: true, Limit: 4, Text: "collection_name:cooee AND created:1788 AND full_text:'Port Jackson'"})
	if must(t, err); page.Total != 10 || page.Hits[0].ID != "cooee/1-001" || !page.Hits[0].Partial {
		t.Errorf("the search gave %+v", page)
	}
	table, err := c.SPARQL(ctx, "mitcheldelbridge", "select * where { ?a ?b ?c } LIMIT 10")
	if must(t, err); !slices.Equal(table.Columns, []string{"a", "b", "c"}) || len(table.Rows) != 10 || table.Rows[0][2] != ausNC+"AusNCObject" {
		t.Errorf("the table is %v", table)
	}
	must(t, c.ChangeList(ctx, List{ID: 1704}, Remove))
	if terms, err := c.Context(ctx); err != nil || !strings.Contains(string(terms), dcTerms) {
		t.Errorf("the context is %s, %v", terms, err)
	}
	if lists, err := c.Lists(ctx); err != nil || !lists[0].Own || lists[len(lists)-1].Own {
		t.Errorf("the lists are %v, %v", lists, err)
	}
	for set, id := range map[string]int{of2014: 45, of2016: 831, of2019: 1708} {
		if ids, err := replaying(t, set).ListItems(ctx, List{ID: id}); err != nil || len(ids) == 0 || strings.Count(ids[0], "/") != 1 {
			t.Errorf("the list %d holds %v, %v", id, ids, err)
		}
	}
}

func TestRecordedTextsAndAnnotationsAreRead(t *testing.T) {
	old, ctx := replaying(t, of2014), t.Context()
	if text, err := old.PrimaryText(ctx, "gcsause/GCSAusE07"); err != nil || len(text) != 5504 {
		t.Errorf("the text has %d bytes, %v", len(text), err)
	}
	all, err := old.Annotations(ctx, "gcsause/GCSAusE07", "", "")
	if must(t, err); all[0].Start != "33" || !strings.HasSuffix(all[0].Type, "/micropause") || all[0].Label != "" {
		t.Errorf("the first annotation is %+v", all[0])
	}
	_, err = old.UploadAnnotations(ctx, "gcsause/GCSAusE07", "a.json", record.MustParse(`{"@context":{},"@graph":[{}]}`), false)
	must(t, err)

	// The metadata of this one claims 12 bytes more than it has.
	c := replaying(t, of2016)
	files, err := c.Files(ctx, client.Record{ID: "cooee/1-190"})
	must(t, err)
	var content strings.Builder
	if must(t, c.Download(ctx, files[0], &content)); content.Len() != 3331 || files[0].Size != 3343 {
		t.Errorf("%+v has %d bytes", files[0], content.Len())
	}
}
