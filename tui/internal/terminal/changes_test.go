package terminal

import (
	"slices"
	"strings"
	"testing"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/vt"
	"pgregory.net/rapid"

	"kartotek/internal/style"
	"kartotek/internal/testing/generate"
)

func TestMain(m *testing.M) { generate.Main(m) }

const width, height = 30, 10

var anyLine = rapid.Custom(func(t *rapid.T) string {
	var line string
	for range rapid.IntRange(0, 6).Draw(t, "pieces") {
		piece := rapid.SampledFrom([]string{"a", "Röda rummet", " ", "        ", "書", "›", "m", "a longer piece of text"}).Draw(t, "text")
		if textStyle := rapid.SampledFrom([]string{"", "", "1", "7", "2;36", "48;2;1;2;3"}).Draw(t, "style"); textStyle != "" {
			piece = "\x1b[" + textStyle + "m" + piece + "\x1b[m"
		}
		line += piece
	}
	return style.Cut(line, width)
})

// drawnWhole is the screen as the plainest way of drawing leaves it.
func drawnWhole(lines []string) string {
	screen := vt.NewEmulator(width, height)
	_, _ = screen.WriteString(strings.Join(lines, "\r\n"))
	return seen(screen)
}

// seen is each cell's character, and its style where that shows.
func seen(screen *vt.Emulator) (cells string) {
	for y := range height {
		for x := range width {
			c := screen.CellAt(x, y)
			if cells += c.Content; c.Content != " " || c.Style.Bg != nil || c.Style.Attrs&uv.AttrReverse != 0 {
				cells += c.Style.String()
			}
		}
		cells += "\n"
	}
	return cells
}

func TestTheChangesLeaveTheScreenAsDrawingItWholeWould(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		screen, shown := vt.NewEmulator(width, height), make([]string, height)
		next := rapid.SliceOfN(anyLine, height, height).Draw(t, "first")
		for range 8 {
			_, _ = screen.WriteString(changes(shown, next))
			if got, want := seen(screen), drawnWhole(next); got != want {
				t.Fatalf("%q gives\n%q\nwant\n%q", changes(shown, next), got, want)
			}
			shown, next = next, slices.Clone(next)
			from, to := rapid.IntRange(0, height-1).Draw(t, "from"), rapid.IntRange(0, height-1).Draw(t, "to")
			next = slices.Insert(slices.Delete(next, from, from+1), to, anyLine.Draw(t, "new"))
			next[from] = style.Cut(style.Cut(next[from], rapid.IntRange(0, width).Draw(t, "kept"))+anyLine.Draw(t, "end"), width)
		}
	})
}

func TestALetterIsSentAgainWithAnAccentThatJoinsIt(t *testing.T) {
	if got := changes([]string{"Ro!"}, []string{"Ro\u0308!"}); got != "\x1b[1;2H"+eraseToEnd+noWrap+"o\u0308!"+wrap {
		t.Errorf("sent %q", got)
	}
}

func changes(old, new []string) string {
	sent, _ := changesTo(old, new)
	return sent
}
