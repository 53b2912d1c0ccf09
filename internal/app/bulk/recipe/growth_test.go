package recipe

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"kartotek/client"
	"kartotek/internal/record"
)

func TestTenTimesTheRepeatsTakeTenTimesTheMemory(t *testing.T) {
	for name, step := range map[string]Step{
		"a condition on another list":  {Do: Set, Path: "creators/role", Value: "ill", If: []string{"subjects!=Art"}},
		"a condition on the same list": {Do: Set, Path: "creators/role", Value: "ill", If: []string{"creators/note"}},
		"a copy into one list":         {Do: Copy, Path: "creators/note", To: "subjects"},
		"a move into one list":         {Do: Move, Path: "creators/note", To: "subjects"},
	} {
		fix, err := Recipe{Steps: []Step{step}}.Compile()
		if err != nil {
			t.Fatal(err)
		}
		cost := func(n int) float64 {
			var subjects, creators []string
			for i := range n {
				subjects, creators = append(subjects, fmt.Sprintf(`"s%d"`, i)), append(creators, fmt.Sprintf(`{"role":"aut","note":"n%d"}`, i/2))
			}
			content := record.MustParse(`{"subjects":[` + strings.Join(subjects, ",") + `],"creators":[` + strings.Join(creators, ",") + `]}`)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			fixed, err := fix.Apply(book, client.Record{Content: content})
			runtime.ReadMemStats(&after)
			if err != nil || strings.Count(fixed.JSON(), "ill") != n && fixed.Member("subjects").Len() != n+n/2 {
				t.Fatalf("%s gave %.200s: %v", name, fixed.JSON(), err)
			}
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		if growth := cost(1000) / cost(100); growth > 15 {
			t.Errorf("%s takes %.0f times as much", name, growth)
		}
	}
}
