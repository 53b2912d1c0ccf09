package index

import "strings"

// maxKey is how many bytes of a text decide its place in an order.
const maxKey = 200

// TextKey is the key of a title in an offline copy's format, which earlier releases sort by. Package order has the present ones.
func TextKey(s string) string {
	key := strings.TrimPrefix(string(appendWords(nil, "", s)), " ")
	return strings.ToValidUTF8(key[:min(len(key), maxKey)], "")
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
