package bulk

import (
	"strings"
	"testing"
)

func TestSpellingsFollowTheLanguage(t *testing.T) {
	t.Setenv("LC_ALL", "sv_SE.UTF-8")
	counted := map[string]*Value{}
	for _, spelling := range []string{"Åberg", "Zorn", "F1/A/10", "F1/A/2"} {
		counted[spelling] = &Value{Text: spelling, key: Likeness(spelling)}
	}
	var got []string
	for _, group := range (Census{Groups: grouped(counted)}).BySpelling() {
		got = append(got, group[0].Text)
	}
	if want := "F1/A/2 F1/A/10 Zorn Åberg"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}
