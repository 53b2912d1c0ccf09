package sheet

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"kartotek/internal/text"
)

// separators are those detected. Of two that fit as well, the one less common inside values comes first.
const separators = "\t;,|"

var separatorLine = text.Pattern(`^(?i:sep)=([^"\r\n])[\t;,| ]*(?:\r\n|\r|\n|$)`)

// declaredSeparator reads Excel's "sep=;" line, which it does not show as a row, and gives the line's length.
func declaredSeparator(sample []byte) (separator rune, length int) {
	match := separatorLine().FindSubmatch(sample)
	if match == nil {
		return 0, 0
	}
	separator, _ = utf8.DecodeRune(match[1])
	return separator, len(match[0])
}

// sampleLine is what stands outside quotes in a row, with a Q for each quoted cell.
type sampleLine struct {
	text string
	// setOff says that an empty line or a comment comes just before.
	setOff bool
}

// detectSeparator chooses the separator that cuts most rows, and most of them alike.
// It also says whether the file was taken to have one column although it holds separators.
func detectSeparator(sample []byte) (separator rune, doubtful bool) {
	lines := sampleLines(sample)
	separator, best := NoSeparator, 0
	for _, candidate := range separators {
		score := fit(lines, string(candidate))
		if score == 0 {
			continue
		}
		if isPunctuation(lines, string(candidate)) {
			doubtful = true
		} else if score > best {
			separator, best = candidate, score
		}
	}
	return separator, doubtful && best == 0
}

func sampleLines(sample []byte) []sampleLine {
	var lines, comments []sampleLine
	var line []byte
	setOff, cellStart := false, true
	for i := 0; i <= len(sample); i++ {
		if i < len(sample) && sample[i] != '\r' && sample[i] != '\n' {
			b := sample[i]
			if b == '"' && cellStart {
				if end := closingQuote(sample, i); end >= 0 && (end+1 == len(sample) || strings.IndexByte(separators+" \r\n", sample[end+1]) >= 0) {
					b, i = 'Q', end
				}
			}
			cellStart = strings.IndexByte(separators, b) >= 0 || (cellStart && b == ' ')
			line = append(line, b)
			continue
		}
		if bytes.HasPrefix(sample[i:], []byte("\r\n")) {
			i++
		}
		comment := bytes.HasPrefix(line, []byte("# "))
		if comment {
			comments = append(comments, sampleLine{text: string(line)})
		} else if len(line) > 0 {
			lines = append(lines, sampleLine{string(line), setOff})
		}
		setOff, cellStart, line = comment || len(line) == 0, true, line[:0]
	}
	if len(lines) == 0 {
		return comments
	}
	return lines
}

func fit(lines []sampleLine, separator string) int {
	widths := map[int]int{}
	cut, alike := 0, 0
	for _, line := range lines {
		if n := strings.Count(line.text, separator); n > 0 {
			cut++
			widths[n]++
			alike = max(alike, widths[n])
		}
	}
	return 2*cut + alike
}

// isPunctuation tells a column of values such as "Strindberg, August" or "1,5" from a table under a title.
func isPunctuation(lines []sampleLine, separator string) bool {
	first, cut, all, spaced := -1, 0, 0, 0
	for i, line := range lines {
		n := strings.Count(line.text, separator)
		if n == 0 {
			continue
		}
		if first < 0 {
			first = i
		}
		cut++
		all += n
		spaced += strings.Count(line.text, separator+" ") - strings.Count(line.text, separator+" Q")
	}
	prose := separator != "\t" && spaced*2 > all
	sparse := cut*2 <= len(lines)-first
	switch header := lines[first]; {
	case first == 0:
		return prose && sparse
	case sparse, !strings.ContainsFunc(header.text, unicode.IsLetter) && strings.Trim(header.text, separator) != "":
		return true
	case separator != "\t" && first == len(lines)-1:
		return true // a header with no rows is less likely than a last value with a comma
	default:
		return prose && !header.setOff
	}
}

// isPadded tells a table typed as "a, b, c" from one in which some values start with a space: its header has the spaces too.
func isPadded(sample []byte, separator string) bool {
	padded := false
	for _, line := range sampleLines(sample) {
		for _, cell := range strings.Split(line.text, separator)[1:] {
			if cell != "" && cell[0] != ' ' && (cell != "Q" || !padded) {
				return false
			}
			padded = padded || strings.TrimSpace(cell) != ""
		}
	}
	return padded
}

// closingQuote finds the quote that ends the cell opened at start, or -1.
func closingQuote(data []byte, start int) int {
	for i := start + 1; ; i += 2 {
		n := bytes.IndexByte(data[i:], '"')
		if n < 0 {
			return -1
		}
		i += n
		if i+1 == len(data) || data[i+1] != '"' {
			return i
		}
	}
}
