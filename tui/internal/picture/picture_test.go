package picture

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
)

// corner is 64 by 32, and white but for its top left quarter.
func corner() image.Image {
	made := image.NewGray(image.Rect(0, 0, 64, 32))
	for i := range made.Pix {
		if i%64 >= 32 || i/64 >= 16 {
			made.Pix[i] = 255
		}
	}
	return made
}

var encoders = map[string]func(io.Writer, image.Image) error{
	"PNG": png.Encode, "BMP": bmp.Encode,
	"JPEG": func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, nil) },
	"GIF":  func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) },
	"TIFF": func(w io.Writer, m image.Image) error { return tiff.Encode(w, m, nil) },
}

func encoded(t testing.TB, format string, m image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := encoders[format](&file, m); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func decoded(t *testing.T, data []byte) *Picture {
	t.Helper()
	p, err := Decode(t.Context(), data)
	if err != nil || !Is(data) {
		t.Fatalf("known by its start: %v; %v", Is(data), err)
	}
	return p
}

// darkCorners names those of the drawing, clockwise from the top left.
func darkCorners(p *Picture, ink Ink) (names string) {
	lines := p.Lines(16, 8, ink)
	top, bottom := []rune(lines[0]), []rune(lines[len(lines)-1])
	for i, r := range []rune{top[0], top[len(top)-1], bottom[len(top)-1], bottom[0]} {
		if r == ' ' {
			names += []string{"NW", "NE", "SE", "SW"}[i]
		}
	}
	return names
}

func TestEachFormatIsDrawn(t *testing.T) {
	for format := range encoders {
		p := decoded(t, encoded(t, format, corner()))
		if p.Format != format || p.Width != 64 || p.Height != 32 || darkCorners(p, ShadesOnDark) != "NW" || darkCorners(p, ShadesOnLight) != "NESESW" {
			t.Errorf("%s is %s, %d×%d:\n%s", format, p.Format, p.Width, p.Height, strings.Join(p.Lines(16, 8, ShadesOnDark), "\n"))
		}
	}
}

// onePixelWebP spells a lossless WebP, since Go has no encoder: each of its five codes has one symbol.
func onePixelWebP(c color.RGBA) []byte {
	var stream []byte
	used := 0
	put := func(value uint8, bits int) {
		for i := range bits {
			if used%8 == 0 {
				stream = append(stream, 0)
			}
			stream[used/8] |= (value >> i & 1) << (used % 8)
			used++
		}
	}
	put(0x2f, 8)
	put(0, 32+3)
	for _, symbol := range []uint8{c.G, c.R, c.B, c.A, 0} {
		put(0b101, 3)
		put(symbol, 8)
	}
	put(0, 16*8-used)
	return append([]byte("RIFF\x1c\x00\x00\x00WEBPVP8L\x10\x00\x00\x00"), stream...)
}

func TestColoursAreExactOrTheNearestOf256(t *testing.T) {
	p := decoded(t, onePixelWebP(color.RGBA{250, 130, 5, 255}))
	for ink, want := range map[Ink]string{TrueColour: "\x1b[38;2;250;130;5;48;2;250;130;5m▀▀\x1b[m", Colours256: "\x1b[38;5;208;48;5;208m▀▀\x1b[m"} {
		if got := p.Lines(2, 5, ink); p.Format != "WEBP" || !slices.Equal(got, []string{want}) {
			t.Errorf("%s: got %q, want %q", p.Format, got, want)
		}
	}
}

func TestWhatIsTransparentIsWhite(t *testing.T) {
	if got := decoded(t, encoded(t, "PNG", image.NewNRGBA(image.Rect(0, 0, 4, 4)))).Lines(2, 1, TrueColour); !strings.Contains(got[0], "38;2;255;255;255;") {
		t.Errorf("got %q", got)
	}
}

func withOrientation(photo []byte, order binary.AppendByteOrder, mark string, value uint16) []byte {
	exif := order.AppendUint32(order.AppendUint16([]byte("Exif\x00\x00"+mark), 42), 8)
	for _, word := range []uint16{1, 0x112, 3} {
		exif = order.AppendUint16(exif, word)
	}
	exif = append(order.AppendUint16(order.AppendUint32(exif, 1), value), 0, 0, 0, 0, 0, 0)
	return slices.Concat(photo[:2], []byte{0xFF, 0xE1, 0, byte(len(exif) + 2)}, exif, photo[2:])
}

func TestAPhotographIsTurnedTheRightWayUp(t *testing.T) {
	photo := encoded(t, "JPEG", corner())
	for i, want := range []string{"NW", "NE", "SE", "SW", "NW", "NE", "SE", "SW"} {
		for mark, order := range map[string]binary.AppendByteOrder{"II": binary.LittleEndian, "MM": binary.BigEndian} {
			p := decoded(t, withOrientation(photo, order, mark, uint16(i+1)))
			if got := darkCorners(p, ShadesOnDark); got != want || (p.Width < p.Height) != (i >= 4) {
				t.Errorf("orientation %d (%s): %d×%d, dark in %s, want %s", i+1, mark, p.Width, p.Height, got, want)
			}
		}
	}
}

func TestAnyShapeFitsAnyWindow(t *testing.T) {
	for _, shape := range []image.Point{{1, 1}, {3000, 1}, {1, 3000}, {31, 17}} {
		p := decoded(t, encoded(t, "PNG", image.NewGray(image.Rectangle{Max: shape})))
		for _, window := range []image.Point{{1, 1}, {78, 20}, {7, 50}} {
			for ink := range TrueColour + 1 {
				lines := p.Lines(window.X, window.Y, ink)
				if width := ansi.StringWidth(lines[0]); width > window.X || len(lines) > window.Y || width < window.X && len(lines) < window.Y {
					t.Errorf("%v in %v is %d×%d", shape, window, width, len(lines))
				}
			}
		}
	}
}

func TestWhatCannotBeShownIsRefused(t *testing.T) {
	whole, huge := encoded(t, "PNG", corner()), encoded(t, "GIF", corner())
	copy(huge[6:], "\xff\xff\xff\xff")
	for want, data := range map[string][]byte{"65535×65535 pixels": huge, "damaged": whole[:len(whole)/2], "at most 64 MB": make([]byte, MaxBytes+1)} {
		if _, err := Decode(t.Context(), data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if Is([]byte("BMW is a make of car, and no bitmap")) || Is(nil) {
		t.Error("text was taken for an image")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Decode(ctx, whole); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled, it gave %v", err)
	}
}

func FuzzOrientation(f *testing.F) {
	f.Add(withOrientation([]byte{0xFF, 0xD8}, binary.BigEndian, "MM", 6))
	f.Fuzz(func(t *testing.T, data []byte) {
		if orientation(data) != 0 && !bytes.Contains(data, []byte("Exif")) {
			t.Error("an orientation came from nowhere")
		}
	})
}

func BenchmarkTheLargestPhotograph(b *testing.B) {
	data := encoded(b, "JPEG", image.NewYCbCr(image.Rect(0, 0, 8000, 5000), image.YCbCrSubsampleRatio420))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Decode(b.Context(), data); err != nil {
			b.Fatal(err)
		}
	}
}
