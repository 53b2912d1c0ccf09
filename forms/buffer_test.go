package forms

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"kartotek/internal/style"
	"kartotek/internal/testing/keys"
)

func edited(text string, names ...string) string {
	buffer := NewBuffer(text)
	for _, name := range names {
		buffer.Key(keys.Named(name))
	}
	return buffer.Text()
}

func TestBufferKeys(t *testing.T) {
	const awkward = "a\tb\r\nc\u0098\uFFFD\u00a0 "
	for name, c := range map[string]struct{ got, want string }{
		"tabs and control characters survive an edit": {edited(awkward, "x"), awkward + "x"},
		"a word back in no text does not hang":        {edited("", "alt+left", "alt+b", "x"), "x"},
		"a word back over blanks does not hang":       {edited("  ", "alt+b", "x"), "x  "},
		"deleting a word at the end does not panic":   {edited("ab", "left", "alt+d", "alt+d"), "a"},
		"an unbound alt types nothing":                {edited("a", "alt+x"), "a"},
		"left steps over an accent":                   {edited("Ro\u0308", "left", "x"), "Rxo\u0308"},
		"backspace takes the whole letter":            {edited("Ro\u0308", "backspace"), "R"},
		"emoji and flags are deleted whole":           {edited("a👩\u200d🔬🇸🇪🇩🇰", "backspace", "home", "right", "delete"), "a🇸🇪"},
		"CRLF is one character":                       {edited("a\r\nb", "left", "backspace"), "ab"},
		"end stops before CRLF":                       {edited("a\r\nb", "home", "left", "home", "end", "x"), "ax\r\nb"},
		"words":                                       {edited("Ro\u0308da rummet", "ctrl+w", "alt+b", "ctrl+k", "y"), "y"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", name, c.got, c.want)
		}
	}
}

func TestKeyNamesInABurstAreText(t *testing.T) {
	const sentence = "the end of it home left delete backspace"
	var buffer Buffer
	for _, key := range keys.Burst(sentence) {
		buffer.Key(key)
	}
	if buffer.Text() != sentence {
		t.Errorf("got %q", buffer.Text())
	}
}

func TestPastedLineBreaksFollowTheField(t *testing.T) {
	for _, c := range []struct {
		start     string
		multiline bool
		want      string
	}{{"", true, "a\nb\nc\n"}, {"x\r\n", true, "x\r\na\r\nb\r\nc\r\n"}, {"", false, "a b c"}} {
		buffer := NewBuffer(c.start)
		buffer.Multiline = c.multiline
		if buffer.Key(keys.Paste("a\rb\r\nc\r")); buffer.Text() != c.want {
			t.Errorf("got %q, want %q", buffer.Text(), c.want)
		}
	}
}

func TestLongTextIsNeverCut(t *testing.T) {
	long := strings.Repeat("line\n", 20_000)
	buffer := NewBuffer(long)
	buffer.Multiline = true
	buffer.Key(keys.Paste("more\n"))
	if lines, _ := buffer.Lines(40, 5, 0); buffer.Text() != long+"more\n" || lines[3] != "more" {
		t.Errorf("%d bytes, shown as %q", len(buffer.Text()), lines)
	}
}

func TestACopyOfABufferIsASnapshot(t *testing.T) {
	buffer := NewBuffer("abcdef")
	snapshot := buffer
	for _, name := range []string{"home", "right", "delete"} {
		buffer.Key(keys.Named(name))
	}
	if snapshot.Text() != "abcdef" || buffer.Text() != "acdef" {
		t.Errorf("got %q and %q", snapshot.Text(), buffer.Text())
	}
}

func TestOnlyTheTextNearTheCursorIsLaidOut(t *testing.T) {
	buffer := NewBuffer(strings.Repeat("word ", 200_000))
	if cells := len(buffer.cells()); cells > 3*layoutReach {
		t.Errorf("%d cells for one key", cells)
	}
}

func TestWideTextStaysWithinItsWidth(t *testing.T) {
	buffer := NewBuffer("源氏物語 ❤️❤️ Ro\u0308da\t\x1b[2J rummet")
	for width := 2; width < 30; width++ {
		lines, _ := buffer.Lines(width, 100, 0)
		for _, line := range append(lines, buffer.Line(width)) {
			if style.Width(line) > width {
				t.Fatalf("%q is wider than %d", line, width)
			}
		}
		if shown := ansi.Strip(strings.Join(lines, "")); !strings.Contains(shown, "Ro\u0308da⇥␛[2J") {
			t.Fatalf("width %d shows %q", width, shown)
		}
	}
}

func BenchmarkKeyInOneMegabyte(b *testing.B) {
	buffer := NewBuffer(strings.Repeat("word ", 200_000))
	for b.Loop() {
		buffer.Key(keys.Named("x"))
		buffer.Lines(60, 14, 0)
	}
}
