package bigpool

import "testing"

func TestCountsAreThoseOfAProductionSystem(t *testing.T) {
	var g generator
	g.generate()
	counts := map[string]int{}
	for _, r := range g.records {
		counts[r.Type]++
	}
	for recordType, want := range map[string]int{"recordType": 40, "validationType": 125, "metadata": 3700, "presentation": 3100, "text": 7000, "search": 50} {
		if got := counts[recordType]; got < want*9/10 || got > want*11/10 {
			t.Errorf("there are %d of %s, want about %d", got, recordType, want)
		}
	}
}
