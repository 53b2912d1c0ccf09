package text

import "strings"

// Bar draws a part of a whole in up to width cells, to the eighth of a cell. Anything at all shows.
func Bar(part, whole, width int) string {
	if part <= 0 || whole <= 0 {
		return ""
	}
	eighths := max(1, min(part, whole)*width*8/whole)
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}
