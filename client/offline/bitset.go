package offline

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// A segment's numbers fit 16 bits each. Only the last segment is ever written again, so its size bounds the cost of a small pull.
const (
	segmentSize  = 1 << 15
	segmentWords = segmentSize / 64
)

// bitset is a set of record numbers. Its length is a whole number of segments.
type bitset []uint64

func (b bitset) has(n int) bool { return n/64 < len(b) && b[n/64]&(1<<(n%64)) != 0 }

func (b *bitset) add(n int) {
	for n/64 >= len(*b) {
		*b = append(*b, make(bitset, segmentWords)...)
	}
	(*b)[n/64] |= 1 << (n % 64)
}

// remove reports whether the number was there.
func (b bitset) remove(n int) bool {
	had := b.has(n)
	if had {
		b[n/64] &^= 1 << (n % 64)
	}
	return had
}

func (b bitset) count() (count int) {
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	return count
}

func (b bitset) isEmpty() bool {
	return !slices.ContainsFunc(b, func(word uint64) bool { return word != 0 })
}

// keep removes what another set of the same length lacks.
func (b bitset) keep(other bitset) {
	for i := range b {
		b[i] &= other[i]
	}
}

func (b bitset) without(other bitset) bitset {
	rest := slices.Clone(b)
	for i := range min(len(b), len(other)) {
		rest[i] &^= other[i]
	}
	return rest
}

func (b bitset) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (b bitset) segment(number int) bitset { return b[number*segmentWords : (number+1)*segmentWords] }

// segments visits those that are not empty. Each is a part of b, and counts from its own start.
func (b bitset) segments() iter.Seq2[int, bitset] {
	return func(yield func(int, bitset) bool) {
		for number := range len(b) / segmentWords {
			if part := b.segment(number); !part.isEmpty() && !yield(number, part) {
				return
			}
		}
	}
}

func (b bitset) pack() []byte {
	packed := make([]byte, 0, 8*len(b))
	for _, word := range b {
		packed = binary.LittleEndian.AppendUint64(packed, word)
	}
	return packed
}

func unpackBitset(packed []byte) (bitset, error) {
	if len(packed)%postingsAsBits != 0 {
		return nil, errDamaged
	}
	b := make(bitset, len(packed)/8)
	for i := range b {
		b[i] = binary.LittleEndian.Uint64(packed[8*i:])
	}
	return b, nil
}

// postings are some of a segment's records: two bytes for each, or if that is no shorter, a bit for each of its numbers.
type postings string

const postingsAsBits = segmentSize / 8

func appendNumbers(packed []byte, numbers []uint16) []byte {
	for _, n := range numbers {
		packed = binary.LittleEndian.AppendUint16(packed, n)
	}
	return packed
}

func numberAt(packed string, i int) int {
	return (int(packed[2*i]) | int(packed[2*i+1])<<8) % segmentSize
}

func postingsOf(numbers []uint16) postings {
	if 2*len(numbers) < postingsAsBits {
		return postings(appendNumbers(nil, numbers))
	}
	set := make(bitset, segmentWords)
	for _, n := range numbers {
		set.add(int(n))
	}
	return postings(set.pack())
}

func (p postings) word(i int) uint64 { return binary.LittleEndian.Uint64([]byte(p[8*i : 8*i+8])) }

func (p postings) addTo(segment bitset) {
	if len(p) == postingsAsBits {
		for i := range segment {
			segment[i] |= p.word(i)
		}
		return
	}
	for i := range len(p) / 2 {
		segment.add(numberAt(string(p), i))
	}
}

func (p postings) countIn(segment bitset) (count int) {
	if len(p) == postingsAsBits {
		for i, word := range segment {
			count += bits.OnesCount64(word & p.word(i))
		}
		return count
	}
	for i := range len(p) / 2 {
		if segment.has(numberAt(string(p), i)) {
			count++
		}
	}
	return count
}

func (p postings) numbers() []uint16 {
	if len(p) != postingsAsBits {
		numbers := make([]uint16, len(p)/2)
		for i := range numbers {
			numbers[i] = uint16(numberAt(string(p), i))
		}
		return numbers
	}
	set := make(bitset, segmentWords)
	p.addTo(set)
	return set.numbers()
}

// numbers lists one segment's.
func (b bitset) numbers() (numbers []uint16) {
	for n := range b.all() {
		numbers = append(numbers, uint16(n))
	}
	return numbers
}
