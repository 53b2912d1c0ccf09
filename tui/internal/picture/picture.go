// Package picture draws an image with the characters and colours of a terminal.
package picture

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	_ "image/gif" // each of these registers its format
	_ "image/jpeg"
	_ "image/png"
	"io"
	"strings"

	_ "golang.org/x/image/bmp" // so do these
	"golang.org/x/image/draw"
	_ "golang.org/x/image/tiff" // and these
	_ "golang.org/x/image/webp"
)

// The largest image that is decoded. A pixel takes up to eight bytes of memory.
const (
	MaxBytes  = 64_000_000
	MaxPixels = 40_000_000
)

// keptSide is the longer side of the copy that is kept, which is more than a window has cells.
const keptSide = 600

// Picture is an image, reduced to what a terminal can show.
type Picture struct {
	// Format is for people: "JPEG".
	Format string
	// Width and Height are the original's, the right way up.
	Width, Height int

	reduced *image.RGBA
}

// Is reports whether a file that starts like this is in a format that Decode knows.
func Is(start []byte) bool {
	// Only the mark counts. The rest could send a decoder far into a file that is not here yet.
	_, _, err := image.DecodeConfig(bytes.NewReader(start[:min(len(start), 16)]))
	return !errors.Is(err, image.ErrFormat)
}

// Decode reads the first image of a file. Its size is checked before any memory is taken for it.
func Decode(ctx context.Context, data []byte) (_ *Picture, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = unreadable(fmt.Errorf("%v", cause))
		}
	}()
	if len(data) > MaxBytes {
		return nil, TooLarge()
	}
	config, format, err := image.DecodeConfig(bytes.NewReader(data))
	switch {
	case err != nil:
		return nil, unreadable(err)
	case config.Width <= 0 || config.Height <= 0:
		return nil, errors.New("the image has no pixels")
	case config.Width > MaxPixels/config.Height:
		return nil, fmt.Errorf("the image has %d×%d pixels, and a preview takes at most %d million", config.Width, config.Height, MaxPixels/1_000_000)
	}
	whole, _, err := image.Decode(cancellable{ctx, bytes.NewReader(data)})
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, unreadable(err)
	case whole.Bounds().Empty():
		return nil, errors.New("the image has no pixels")
	}
	p := &Picture{Format: strings.ToUpper(format), Width: config.Width, Height: config.Height}
	// Weighing every pixel of a large scan takes seconds, so the first step only samples.
	p.reduced = shrink(draw.BiLinear, shrink(draw.ApproxBiLinear, whole, 3*keptSide), keptSide)
	if format == "jpeg" {
		p.turn(orientation(data))
	}
	return p, nil
}

// TooLarge is the refusal of a file of more than MaxBytes.
func TooLarge() error {
	return fmt.Errorf("a preview takes an image of at most %d MB", MaxBytes/1_000_000)
}

func unreadable(cause error) error {
	return fmt.Errorf("the image is damaged, or of a kind that cannot be shown (%w)", cause)
}

type cancellable struct {
	ctx context.Context
	io.Reader
}

func (c cancellable) Read(buffer []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.Reader.Read(buffer)
}

func shrink(scaler draw.Scaler, source image.Image, side int) *image.RGBA {
	size := source.Bounds().Size()
	return scale(scaler, source, fit(size, min(size.X, side), min(size.Y, side)))
}

// scale puts the image on white, as a page would be.
func scale(scaler draw.Scaler, source image.Image, size image.Point) *image.RGBA {
	scaled := image.NewRGBA(image.Rectangle{Max: size})
	draw.Draw(scaled, scaled.Rect, image.White, image.Point{}, draw.Src)
	scaler.Scale(scaled, scaled.Rect, source, source.Bounds(), draw.Over, nil)
	return scaled
}

// fit is the largest size of the same shape within a box.
func fit(size image.Point, width, height int) image.Point {
	if size.X*height > size.Y*width {
		return image.Pt(width, max(size.Y*width/size.X, 1))
	}
	return image.Pt(max(size.X*height/size.Y, 1), height)
}
