package importexport

import (
	"slices"
	"testing"

	"kartotek/internal/app/crosswalk"
)

func TestAServersShortRefusalOfANameIsSummedUp(t *testing.T) {
	tally := newUnplaced()
	tally.add(1, []crosswalk.Leftover{{Label: "Name", Value: "Ek, Bo", Reason: "forbidden"}})
	var told []string
	tally.tell(func(warning string) { told = append(told, warning) })
	if want := `1 value of Name found no place, such as "Ek, Bo" in row 1, which forbidden`; !slices.Equal(told, []string{want}) {
		t.Errorf("got %q", told)
	}
}
