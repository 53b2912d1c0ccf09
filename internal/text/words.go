package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// Count writes "1 record" or "2 records".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Capitalise puts the first letter in upper case.
func Capitalise(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if size == 0 {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// Shorten cuts text after limit graphemes and marks the cut.
func Shorten(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	rest, state := s, -1
	for ; limit > 0 && rest != ""; limit-- {
		_, rest, _, state = uniseg.FirstGraphemeClusterInString(rest, state)
	}
	if rest == "" {
		return s
	}
	return s[:len(s)-len(rest)] + "…"
}

// Either joins alternatives: "a, b or c".
func Either(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " or " + items[last]
	}
	return strings.Join(items, "")
}

// List joins the first few items with commas and counts the rest.
func List(items []string, limit int) string {
	if len(items) <= limit {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
}

// Nearest returns the candidate that is fewest edits away, or "" if there is none.
func Nearest(wanted string, candidates []string) string {
	best, bestDistance := "", -1
	target := []rune(Fold(Shorten(wanted, 200)))
	for _, candidate := range candidates {
		if d := Distance(target, []rune(Fold(candidate))); bestDistance < 0 || d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	return best
}

// Distance counts the letters that must be added, dropped, replaced or swapped with the next to make one text the other.
func Distance(a, b []rune) int {
	width := len(b) + 1
	rows := make([]int, 3*width)
	earlier, previous, row := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		earlier, previous, row = previous, row, earlier
		row[0] = i + 1
		for j, y := range b {
			replaced := previous[j]
			if x != y {
				replaced++
			}
			row[j+1] = min(replaced, row[j]+1, previous[j+1]+1)
			if i > 0 && j > 0 && x == b[j-1] && y == a[i-1] {
				row[j+1] = min(row[j+1], earlier[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// IsNear reports whether one text could be a slip of the hand for the other.
func IsNear(a, b string) bool {
	x, y := []rune(Fold(Shorten(a, 200))), []rune(Fold(Shorten(b, 200)))
	return Distance(x, y) <= max(len(x), len(y))/2 || strings.Contains(string(y), string(x))
}

// Size writes a number of bytes for people; a negative one is no content.
func Size(bytes int64) string {
	const kilo, mega, giga = 1e3, 1e6, 1e9
	switch {
	case bytes < 0:
		return "no content"
	case bytes < kilo:
		return Count(int(bytes), "byte")
	case bytes < mega:
		return fmt.Sprintf("%.0f kB", float64(bytes)/kilo)
	case bytes >= giga:
		return fmt.Sprintf("%.1f GB", float64(bytes)/giga)
	}
	return fmt.Sprintf("%.1f MB", float64(bytes)/mega)
}

// If gives a text if a condition holds, and otherwise "".
func If(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
