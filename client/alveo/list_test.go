package alveo

import (
	"slices"
	"testing"

	"kartotek/client"
	standin "kartotek/internal/testing/standin/alveo"
)

func TestAnItemThatIsDeletedBetweenPagesEndsNoList(t *testing.T) {
	c, server := start(t, standin.Options{})
	query := client.Query{Raw: true, Text: "collection_name:letters", Types: []string{DocumentType}, Limit: 1}
	first, err := c.Search(t.Context(), query)
	must(t, err)
	server.Inspect("letters", func(letters *standin.Collection) {
		letters.Items = slices.DeleteFunc(letters.Items, func(item *standin.Item) bool { return item.Name == "l-001" })
	})
	query.After = first.Next
	second, err := c.Search(t.Context(), query)
	if err != nil || len(second.Hits) != 1 || second.Hits[0].ID != "letters/l-002/document/l-002-plain.txt" {
		t.Errorf("got %+v, %v", second, err)
	}
}

func TestALaterPageUsesNoHitsFromBeforeItsSearch(t *testing.T) {
	c, server := start(t, standin.Options{})
	_, err := c.Referrers(t.Context(), "atlases")
	must(t, err)
	server.Add(standin.Collection{Name: "atlases", Owner: standin.OwnerKey, Items: []*standin.Item{{Name: "a", Values: standin.Values{}}}})
	var got []string
	for query := (client.Query{Limit: 2}); len(got) < 4; {
		page, err := c.Search(t.Context(), query)
		must(t, err)
		for _, hit := range page.Hits {
			got = append(got, hit.ID)
		}
		query.After = page.Next
	}
	if got[3] != "atlases/a" {
		t.Errorf("got %q", got)
	}
}
