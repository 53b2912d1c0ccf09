package cora_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"kartotek/internal/testing/coratest"
	"kartotek/internal/testing/standin/cora"
)

func TestASearchHasNoStableOrder(t *testing.T) {
	c := start(t, cora.Options{}).as(coratest.Anna)
	names := []string{"alfa", "beta", "gamma"}
	var ids []string
	for _, name := range names {
		ids = append(ids, c.Create(coratest.Anna, "alvin-place", text(place(c.Word()+" "+name))))
	}
	expectOrder := func(want string) {
		t.Helper()
		reply := c.search(http.StatusOK, "placeSearch", c.Word())
		slices.SortFunc(names, func(a, b string) int { return strings.Index(reply, " "+a) - strings.Index(reply, " "+b) })
		if got := strings.Join(names, " "); got != want {
			t.Errorf("the order is %s, want %s", got, want)
		}
	}
	expectOrder("alfa beta gamma")
	c.post(http.StatusOK, ids[0], c.stored(ids[0]))
	expectOrder("beta gamma alfa")
	c.StandIn.MergeSegments(1)
	expectOrder("alfa beta gamma")
}
