//go:build unix

package main

import (
	"strings"
	"testing"
	"time"

	"kartotek/internal/testing/need"
	"kartotek/internal/testing/terminal"
)

// sentFor counts what the program sends for some keys, up to when it has been quiet for a while.
func sentFor(screen *terminal.Terminal, keys func()) string {
	const quiet = 60 * time.Millisecond
	before := len(screen.Output())
	keys()
	for length := before; length == before || length != len(screen.Output()); time.Sleep(quiet) {
		length = len(screen.Output())
	}
	return screen.Output()[before:]
}

func TestLittleIsSentForAKeyAndNothingWhileIdle(t *testing.T) {
	t.Parallel()
	for id, title := range map[string]string{"book/12": "Röda rummet!", "manuscript/1": "Book of Kells!"} {
		t.Run(id, func(t *testing.T) {
			m := newMachine(t)
			// With every link's title known and the draft begun, what is sent is the key's own doing.
			screen := m.open("edit", id).Sees("ctrl+s save").Type("!").Sees("edited, draft kept")
			var letters, moves []float64
			for range need.Size(8, 60) {
				sent := sentFor(screen, func() { screen.Press("tab") })
				if strings.Contains(screen.Screen(), "› "+title) {
					break // going round to the top is no step to a neighbour
				}
				if moves = append(moves, float64(len(sent))); len(sent) > 400 {
					t.Errorf("%d bytes for a move: %q", len(sent), sent)
				}
			}
			sentFor(screen, func() { screen.Type("x") })
			for _, letter := range strings.Split(need.Size(" och mer", " och ett långt tillägg som går över radens slut och lite till"), "") {
				sent := sentFor(screen, func() { screen.Type(letter) })
				if letters = append(letters, float64(len(sent))); len(sent) > 150 {
					t.Errorf("%d bytes for a letter: %q", len(sent), sent)
				}
			}
			before := len(screen.Output())
			if time.Sleep(1500 * time.Millisecond); len(screen.Output()) > before {
				t.Errorf("while idle it sent %q", screen.Output()[before:])
			}
			t.Logf("a letter: median %v, most %v; a move: median %v, most %v",
				percentile(letters, 50), percentile(letters, 99), percentile(moves, 50), percentile(moves, 99))
		})
	}
}
