package cora

import (
	"slices"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
	"kartotek/internal/testing/coratest"
	standin "kartotek/internal/testing/standin/cora"
	"kartotek/internal/testing/standin/cora/data"
	"kartotek/schema"
)

// imagesOfThreeUnits publishes two of Anna's and one of Bo's, all with the server's word.
func imagesOfThreeUnits(t *testing.T, server *coratest.Server, annas, bos *Client) (own []client.Record) {
	t.Helper()
	publish := func(c *Client, unit string) client.Record {
		return create(t, c, "recordStillImage", title+server.Word(), "physicalLocation/heldBy/location="+unit, "recordInfo/visibility=published")
	}
	publish(bos, "3")
	return []client.Record{publish(annas, "1"), publish(annas, "8")}
}

func TestMineFindsTheRecordsOfEachOwnUnit(t *testing.T) {
	c, server, proxy := start(t, anna)
	own := imagesOfThreeUnits(t, server, c, open(t, proxy.URL, bo))
	create(t, c, "place", placeName+server.Word())
	page := find(t, c, client.Query{Text: server.Word(), Mine: true})
	if expectIDs(t, page, own...); page.Total != 2 {
		t.Errorf("the server counted %d, so it was not asked for the units", page.Total)
	}

	_, err := c.Search(t.Context(), client.Query{Types: []string{"place"}, Mine: true})
	expectError(t, err, client.ErrQuery, "belong to no institution")
	_, err = open(t, server.URL, nobody).Search(t.Context(), client.Query{Mine: true})
	expectError(t, err, client.ErrSignIn, "login")
	_, err = open(t, server.URL, reader).Search(t.Context(), client.Query{Mine: true})
	expectError(t, err, client.ErrForbidden, "belongs to no institution")
}

func TestMineWithoutATermForUnits(t *testing.T) {
	server := coratest.StartStandIn(t, standin.Options{State: coratest.Bare(t)})
	alter(t, server, "searchTerm", "locationInRecordSearchTerm", func(term *data.Node) {
		term.Set(link("indexTerm", "collectTerm", "recordIdCollectIndexTerm"))
	})
	c := connect(t, server.URL, anna, Options{})
	own := imagesOfThreeUnits(t, server, c, connect(t, server.URL, bo, Options{}))
	page := find(t, c, client.Query{Text: server.Word(), Mine: true})
	if expectIDs(t, page, own...); page.Total != -1 {
		t.Errorf("the total is %d, though others' records are dropped here", page.Total)
	}
}

func TestATermOnALinkIsALink(t *testing.T) {
	c, _, _ := start(t, anna)
	forms, err := c.SearchForms(t.Context())
	must(t, err)
	term := func(name string) *schema.Field {
		return forms.Of("alvinRecordSearch").Bind(nil).Nearest(record.Path{"include", "includePart", name}).Field
	}
	if words := term("alvinRecordSearchTerm"); words.Kind != schema.Text {
		t.Errorf("the term for words is %+v", words)
	}
	rule := term("locationInRecordSearchTerm").Link
	if rule == nil || !slices.Equal(rule.Types, []string{"alvin-location"}) || !slices.Equal(rule.OwnUnits, []string{"alvin-location/1", "alvin-location/8"}) {
		t.Fatalf("got %+v", rule)
	}
	for typed, want := range map[string]string{
		"8": `"alvin-location_8"`, "alvin-location/8": `"alvin-location_8"`, "alvin-location_8": `"alvin-location_8"`, "alvin-location/a:b (c)": `"alvin-location_a:b (c)"`,
		"alvin-location_*": "alvin-location_*", `"alvin-location_1" OR "alvin-location_8"`: `"alvin-location_1" OR "alvin-location_8"`,
	} {
		stored, err := rule.Codec.Store(typed)
		if must(t, err); stored.Text() != want || strings.Contains(typed, "/") && rule.Codec.Target(stored) != typed {
			t.Errorf("%s is sent as %s, and read as %s", typed, stored.Text(), rule.Codec.Target(stored))
		}
	}
}
