package picture

import (
	"bytes"
	"encoding/binary"
	"image"
)

// orientation is how a camera says that it was held, from 1 to 8; 0 if a JPEG does not say.
func orientation(jpeg []byte) int {
	const exifSegment, startOfScan = 0xE1, 0xDA
	for rest := jpeg[min(2, len(jpeg)):]; len(rest) >= 4 && rest[0] == 0xFF && rest[1] != startOfScan; {
		end := min(max(2+int(binary.BigEndian.Uint16(rest[2:])), 4), len(rest))
		if exif, isExif := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00")); isExif && rest[1] == exifSegment {
			return orientationIn(exif)
		}
		rest = rest[end:]
	}
	return 0
}

func orientationIn(exif []byte) int {
	const orientationTag, entrySize = 0x112, 12
	if len(exif) < 8 {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if exif[0] == 'I' {
		order = binary.LittleEndian
	}
	directory := exif[min(uint64(order.Uint32(exif[4:])), uint64(len(exif))):]
	for i := 0; 2+(i+1)*entrySize <= len(directory) && i < int(order.Uint16(directory)); i++ {
		if entry := directory[2+i*entrySize:]; order.Uint16(entry) == orientationTag {
			return int(order.Uint16(entry[8:]))
		}
	}
	return 0
}

func (p *Picture) turn(orientation int) {
	if orientation < 2 || orientation > 8 {
		return
	}
	size, isSideways := p.reduced.Rect.Max, orientation >= 5
	if isSideways {
		size, p.Width, p.Height = image.Pt(size.Y, size.X), p.Height, p.Width
	}
	turned := image.NewRGBA(image.Rectangle{Max: size})
	for y := range size.Y {
		for x := range size.X {
			from := image.Pt(x, y)
			if orientation%4 >= 2 {
				from.X = size.X - 1 - x
			}
			if orientation%4 == 3 || orientation%4 == 0 {
				from.Y = size.Y - 1 - y
			}
			if isSideways {
				from.X, from.Y = from.Y, from.X
			}
			turned.SetRGBA(x, y, p.reduced.RGBAAt(from.X, from.Y))
		}
	}
	p.reduced = turned
}
