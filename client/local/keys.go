package local

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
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

// coraValue is what a node of Cora data sorts by. All its values are texts, so one
// that spells a number counts as that number; a link counts as its target's id.
func coraValue(node *record.Node) *record.Node {
	for node.Len() > 0 {
		node = cmp.Or(node.Member("linkedRecordId"), node.Children()[0])
	}
	if number, spelt := record.NewNumber(node.Text()); spelt {
		return number
	}
	return node
}

var digits = regexp.MustCompile(`[0-9]+`)

// idKey sorts book/12 after book/9. It ends with the id itself, so that no two ids share one.
func idKey(id string) string {
	const width = 10
	key := digits.ReplaceAllStringFunc(strings.ToLower(id), func(number string) string {
		return strings.Repeat("0", max(width-len(number), 0)) + number
	})
	return strings.Replace(key, "/", " ", 1) + " " + id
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
