package picture

import (
	"fmt"
	"image"
	"image/color"
	"strings"

	"golang.org/x/image/draw"
)

// Ink is what a terminal has to draw with.
type Ink uint8

// The shades are for terminals with too few colours, by whether their background is dark or light.
const (
	ShadesOnDark Ink = iota
	ShadesOnLight
	Colours256
	TrueColour
)

// Lines draws the picture as large as fits. A cell is taken to be twice as high as it is wide, and shows two pixels.
func (p *Picture) Lines(width, height int, ink Ink) []string {
	if width <= 0 || height <= 0 {
		return nil
	}
	size := fit(p.reduced.Rect.Max, width, 2*height)
	size.Y += size.Y % 2
	pixels := scale(draw.BiLinear, p.reduced, size)
	if ink < Colours256 {
		return shaded(pixels, ink)
	}
	lines := make([]string, size.Y/2)
	for row := range lines {
		var line strings.Builder
		last := ""
		for x := range size.X {
			// A run of one colour is said once, for the sake of a slow line.
			if codes := "\x1b[38;" + ink.code(pixels.RGBAAt(x, 2*row)) + ";48;" + ink.code(pixels.RGBAAt(x, 2*row+1)) + "m"; codes != last {
				line.WriteString(codes)
				last = codes
			}
			line.WriteString("▀")
		}
		lines[row] = line.String() + "\x1b[m"
	}
	return lines
}

func (ink Ink) code(c color.RGBA) string {
	if ink == TrueColour {
		return fmt.Sprintf("2;%d;%d;%d", c.R, c.G, c.B)
	}
	return fmt.Sprintf("5;%d", 16+fixedColours.Index(c))
}

// fixedColours are numbers 16 to 255, which unlike the first sixteen are the same in every terminal.
var fixedColours = func() (palette color.Palette) {
	levels := [6]uint8{0, 95, 135, 175, 215, 255}
	for i := range 216 {
		palette = append(palette, color.RGBA{levels[i/36], levels[i/6%6], levels[i%6], 255})
	}
	for step := range uint8(24) {
		palette = append(palette, color.Gray{8 + 10*step})
	}
	return palette
}()

// shaded spreads the few shades over the range that the image has, or a faded page would be all one.
func shaded(pixels *image.RGBA, ink Ink) []string {
	shades, size := []rune(" ░▒▓█"), pixels.Rect.Max
	light := func(x, y int) int { return int(color.GrayModel.Convert(pixels.RGBAAt(x, y)).(color.Gray).Y) }
	cells, darkest, lightest := make([]int, size.X*size.Y/2), 255, 0
	for i := range cells {
		x, y := i%size.X, i/size.X*2
		cells[i] = (light(x, y) + light(x, y+1)) / 2
		darkest, lightest = min(darkest, cells[i]), max(lightest, cells[i])
	}
	const leastRange = 32
	if lightest-darkest < leastRange {
		darkest, lightest = 0, 255
	}
	lines := make([]string, size.Y/2)
	for row := range lines {
		line := make([]rune, size.X)
		for x := range line {
			shade := (cells[row*size.X+x] - darkest) * len(shades) / (lightest - darkest + 1)
			if ink == ShadesOnLight {
				shade = len(shades) - 1 - shade
			}
			line[x] = shades[shade]
		}
		lines[row] = string(line)
	}
	return lines
}
