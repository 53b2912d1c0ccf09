package cli

import "strings"

// ParseSeparator reads the value of --separator. None gives 0.
func ParseSeparator(written string) (rune, error) {
	switch runes := []rune(written); {
	case written == "":
		return 0, nil
	case written == `\t` || strings.EqualFold(written, "tab"):
		return '\t', nil
	case len(runes) == 1 && strings.ContainsRune(",;\t|", runes[0]):
		return runes[0], nil
	}
	return 0, Usagef("%q cannot part cells; use a comma, a semicolon, a bar or the word tab", written)
}
