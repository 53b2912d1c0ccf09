package terminal

import (
	"io"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

// silence among the chunks is a pause longer than any wait.
const silence = "<silence>"

// reads feeds chunks to a keyStream, and lists what Bubble Tea would get from each read.
func reads(chunks ...string) []string { return readsHolding(&HeldText{}, chunks...) }

func readsHolding(held *HeldText, chunks ...string) []string {
	stream := KeyStream{
		Held:  held,
		Ready: func(time.Duration) bool { return len(chunks) > 0 && chunks[0] != silence },
		Source: func(buffer []byte) (int, error) {
			for len(chunks) > 0 && (chunks[0] == silence || chunks[0] == "") {
				chunks = chunks[1:]
			}
			if len(chunks) == 0 {
				return 0, io.EOF
			}
			n := copy(buffer, chunks[0])
			if chunks[0] = chunks[0][n:]; chunks[0] == "" {
				chunks = chunks[1:]
			}
			return n, nil
		},
	}
	var got []string
	for {
		var buffer [256]byte
		n, err := stream.Read(buffer[:])
		if n > 0 {
			got = append(got, string(buffer[:n]))
		}
		if err != nil {
			return got
		}
	}
}

func TestWhatIsSplitBetweenReadsArrivesWhole(t *testing.T) {
	for name, c := range map[string]struct{ got, want []string }{
		"a letter":         {reads("R\xc3", "\xb6da"), []string{"Rö", "da"}},
		"an arrow":         {reads("\x1b", "[", "A", "x"), []string{"\x1b[A", "x"}},
		"a modified key":   {reads("\x1b[1;", "2B"), []string{"\x1b[1;2B"}},
		"esc alone":        {reads("\x1b", silence, "["), []string{"\x1b", "["}},
		"Latin-1":          {reads("R\xf6da \xe5", silence), []string{"Röda å"}},
		"an endless paste": {reads("\x1b[200~a", silence, "\x03"), []string{"\x1b[200~a\x1b[201~", "\x03"}},
		"U+FFFD is kept":   {reads("\uFFFD"), []string{string(ReplacementStandIn)}},
		"a paste in parts": {reads("\x1b[200~a", "b\x1b[2", "01~", silence), []string{"\x1b[200~a", "b\x1b[201~"}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s: got %q, want %q", name, c.got, c.want)
		}
	}
}

func FuzzKeyStream(f *testing.F) {
	f.Add(strings.Repeat("ö源", 200), 7)
	f.Add(strings.Repeat("\xf6", 300)+"\x1b[200~", 100)
	f.Fuzz(func(t *testing.T, sent string, split int) {
		split = int(uint(split) % uint(len(sent)+1))
		held := &HeldText{}
		got := readsHolding(held, sent[:split], sent[split:])
		for _, read := range got {
			if !utf8.ValidString(read) || len(read) >= 256 {
				t.Fatalf("Bubble Tea would lose part of %q", read)
			}
		}
		all := strings.Join(got, "")
		for _, text := range held.texts {
			all = strings.Replace(all, string(heldStandIn), text, 1)
		}
		if isText := utf8.ValidString(sent) && !strings.ContainsAny(sent, "\x1b\uFFFD\uFDD1"); isText && all != sent {
			t.Fatalf("got %q", got)
		}
	})
}
