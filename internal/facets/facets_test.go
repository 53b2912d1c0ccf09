package facets

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"kartotek/client"
	"kartotek/internal/record"
)

func TestAFilterReadsBack(t *testing.T) {
	awkward := rapid.StringOf(rapid.SampledFrom([]rune(`a=[]"/~\ `)))
	rapid.Check(t, func(t *rapid.T) {
		want := Filter{rapid.SliceOfN(awkward, 0, 3).Draw(t, "path"), awkward.Draw(t, "value")}
		got, err := ParseFilters([]string{want.String()})
		if err != nil || !slices.Equal(got[0].Path, want.Path) || got[0].Value != want.Value {
			t.Fatalf("%q reads as %q (%v)", want, got, err)
		}
	})
}

func TestARecordCountsOnceForEachValue(t *testing.T) {
	r := client.Record{Content: record.MustParse(`{"tags":["b","a","b","",null,1.50,false]}`)}
	for _, path := range []string{"tags", "tags/*"} {
		if got, want := Values(r, record.ParsePath(path)), []string{"1.50", "a", "b", "false"}; !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", path, got, want)
		}
	}
}
