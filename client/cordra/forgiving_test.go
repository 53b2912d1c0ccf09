package cordra

import (
	"fmt"
	"testing"

	"kartotek/client"
	"kartotek/client/internal/forgiving"
	"kartotek/internal/testing/cordratest"
)

func TestForgivingPutsExactHitsFirstAndSeesPastACrowd(t *testing.T) {
	server := cordratest.Start(t)
	proxy, person := server.Proxy(), server.AddType("Person", `{}`)
	for i := range forgiving.Window + 10 {
		server.Create(person, server.ID(fmt.Sprint("a", i)), `["Sanderberg"]`)
	}
	accented, plain := server.Create(person, server.ID("b"), `["Söderberg"]`), server.Create(person, server.ID("c"), `["Soderberg"]`)
	c := open(t, proxy.URL, guest)
	for _, typed := range []string{"so", "sod", "sode", "soder", "soderberg"} {
		page, err := c.Search(t.Context(), client.Query{Text: typed, Types: []string{person}, Forgiving: true, Limit: 5})
		if must(t, err); len(page.Hits) != 2 || page.Hits[0].ID != plain || page.Hits[1].ID != accented {
			t.Errorf("%q found %+v", typed, page.Hits)
		}
	}
	before := len(proxy.Requests())
	_, err := c.Search(t.Context(), client.Query{Text: "sand", Types: []string{person}, Forgiving: true, Limit: 5})
	if must(t, err); len(proxy.Requests()) != before+1 {
		t.Errorf("a page of exact hits took %d requests", len(proxy.Requests())-before)
	}
}
