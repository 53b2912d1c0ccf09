package local

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"kartotek/internal/record"
	"kartotek/internal/text"
)

// maxKey is how many bytes of a text decide its place in an order.
const maxKey = 200

// textKey sorts word by word, whatever the case, accents and punctuation. It is "" for no words.
func textKey(s string) string {
	key := strings.Join(text.Words(s), " ")
	return strings.ToValidUTF8(key[:min(len(key), maxKey)], "")
}

// valueKey puts numbers in their order, and texts after them. A list or group
// sorts by its first value. It is "" for no value.
func valueKey(node *record.Node) string {
	for node.Len() > 0 {
		node = node.Children()[0]
	}
	if node.Kind() == record.Number {
		return "n" + numberKey(node.Text())
	}
	if key := textKey(node.Text()); key != "" && node.Kind() != record.Null {
		return "t" + key
	}
	return ""
}

// numberKey sorts as text the way that numbers do, to the precision of a float64.
func numberKey(spelling string) string {
	number, _ := strconv.ParseFloat(spelling, 64) // out of range gives an infinity
	bits := math.Float64bits(number) | 1<<63
	if number < 0 {
		bits = ^bits
	}
	return fmt.Sprintf("%016x", bits)
}
