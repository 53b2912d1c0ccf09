package formview

import (
	"testing"

	"kartotek/internal/app/store"
)

func TestNamesakesDifferBeforeTheirDetailsAreCut(t *testing.T) {
	t.Parallel()
	person := func(title, facts, id string) store.Choice {
		return store.Choice{ID: id, Title: title, Detail: facts + id}
	}
	all := []store.Choice{
		person("Berg", "", "alvin-person/12345678"), person("Berg", "1850 · ", "alvin-person/12345679"),
		person("Ek", "Swedish painter and poet · ", "person/1"), person("Ek", "Swedish painter and poet · ", "person/2"),
		person("Lind", "", "alvin-person/12345670"),
	}
	for i, want := range []string{"…345678", "1850 · …345679", "person/1 · Swedish painter and poet", "person/2 · Swedish painter and poet", "alvin-person/12345670"} {
		if got := distinctDetail(all[i], all); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
