package hint

import (
	"errors"
	"fmt"
	"os/exec"
	"testing"

	"kartotek/internal/testing/need"
)

func TestAHintIsWordedForTheProfileInHand(t *testing.T) {
	undo := fmt.Errorf("run 3 failed: %w", With(errors.New("no reply"), "run %s", Command("undo --run %d", 3)))
	address := With(errors.New("no server"), "check the address (%s)", Setting("url=URL"))
	for _, c := range []struct {
		wording Wording
		err     error
		want    string
	}{
		{Wording{Profile: "a", IsDefault: true}, undo, "run 3 failed: no reply; run `kartotek undo --run 3`"},
		{Wording{Profile: "a"}, undo, "run 3 failed: no reply; run `kartotek -p a undo --run 3`"},
		{Wording{Profile: "a", IsDefault: true}, InProfile(undo, "b"), "run 3 failed: no reply; run `kartotek -p b undo --run 3`"},
		{Wording{Profile: "a"}, address, "no server; check the address (`kartotek profile set a url=URL`)"},
		{Wording{Profile: "a", IsBeingAdded: true}, address, "no server; check the address (`kartotek profile add a URL`)"},
		{Wording{Profile: "a"}, errors.New("100% plain"), "100% plain"},
	} {
		if got := c.wording.Error(c.err); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAShellReadsACommandsArgumentsAsTheyWereGiven(t *testing.T) {
	shell := need.Program(t, "sh")
	for _, word := range []string{"book/1", "", "a b", "O'Brien", "$(false)", "*", "Łódź", "~", "a\nb", "#1"} {
		line := Wording{}.Line(Command("%s", word))
		got, err := exec.Command(shell, "-c", `kartotek() { printf '%s %s' "$#" "$1"; }; `+line).Output()
		if err != nil || string(got) != "1 "+word {
			t.Errorf("%s gives %q (%v)", line, got, err)
		}
	}
}
