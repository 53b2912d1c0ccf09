package index

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"kartotek/internal/record"
)

// maxKey is how many bytes of a text decide its place in an order.
const maxKey = 200

// TextKey sorts word by word, whatever the case, accents and punctuation. It is "" for no words.
func TextKey(s string) string {
	key := strings.TrimPrefix(string(appendWords(nil, "", s)), " ")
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
	if key := TextKey(node.Text()); key != "" && node.Kind() != record.Null {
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

// PathKey is what a record sorts by at a path, in which * is the first repeat. It is "" for no value.
func PathKey(content *record.Node, path record.Path) string {
	sortedBy := content.At(path.FirstRepeats())
	if content.Kind() == record.Group {
		sortedBy = coraValue(sortedBy)
	}
	return valueKey(sortedBy)
}

// IDKey sorts book/12 after book/9. It ends with the id itself, so that no two ids share one.
func IDKey(id string) string {
	const zeros = "0000000000"
	var key strings.Builder
	key.Grow(2 * (len(id) + len(zeros)))
	for rest := strings.Replace(strings.ToLower(id), "/", " ", 1); rest != ""; {
		length := 0
		for length < len(rest) && '0' <= rest[length] && rest[length] <= '9' {
			length++
		}
		if length > 0 {
			key.WriteString(zeros[min(length, len(zeros)):])
		}
		length = max(length, 1)
		key.WriteString(rest[:length])
		rest = rest[length:]
	}
	key.WriteString(" " + id)
	return key.String()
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
