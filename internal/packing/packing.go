// Package packing writes numbers and texts one after another, for stored formats that must be quick.
package packing

import "encoding/binary"

// Number appends a number that is not negative.
func Number(packed []byte, n int) []byte { return binary.AppendUvarint(packed, uint64(n)) }

// Uint64 appends a number in eight bytes, for those that are too large for Number.
func Uint64(packed []byte, n uint64) []byte { return binary.LittleEndian.AppendUint64(packed, n) }

// Texts appends each text after its length.
func Texts(packed []byte, texts ...string) []byte {
	for _, text := range texts {
		packed = append(Number(packed, len(text)), text...)
	}
	return packed
}

// Reader reads what was appended. After a failure it gives zero values.
type Reader struct {
	Rest   string
	Failed bool
}

// Fail ends the reading.
func (r *Reader) Fail() { r.Rest, r.Failed = "", true }

// Number reads a number below 2^28.
func (r *Reader) Number() int {
	n := 0
	for i := range min(len(r.Rest), 4) {
		n |= int(r.Rest[i]&0x7f) << (7 * i)
		if r.Rest[i] < 0x80 {
			r.Rest = r.Rest[i+1:]
			return n
		}
	}
	r.Fail()
	return 0
}

// Uint64 reads a number of eight bytes.
func (r *Reader) Uint64() uint64 {
	if len(r.Rest) < 8 {
		r.Fail()
		return 0
	}
	n := binary.LittleEndian.Uint64([]byte(r.Rest[:8]))
	r.Rest = r.Rest[8:]
	return n
}

// Count reads the number of some things that each take at least a byte.
func (r *Reader) Count() int {
	n := r.Number()
	if n > len(r.Rest) {
		r.Fail()
		return 0
	}
	return n
}

// Text reads a text without copying it.
func (r *Reader) Text() string {
	length := r.Count()
	text := r.Rest[:length]
	r.Rest = r.Rest[length:]
	return text
}
