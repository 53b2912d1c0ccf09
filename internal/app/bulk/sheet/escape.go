package sheet

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// XLSX writes what XML cannot hold as _xHHHH_, and so has to escape text that looks like that.
const escapeLength = len("_x0000_")

func appendEscaped(out []byte, s string) []byte {
	for i, r := range s {
		switch {
		case r == '&':
			out = append(out, "&amp;"...)
		case r == '<':
			out = append(out, "&lt;"...)
		case r == '>':
			out = append(out, "&gt;"...)
		case r == '\r':
			out = append(out, "&#13;"...)
		case outsideXML(r), r == '_' && looksEscaped(s[i:]):
			out = fmt.Appendf(out, "_x%04X_", r)
		default:
			out = utf8.AppendRune(out, r)
		}
	}
	return out
}

func outsideXML(r rune) bool {
	return (r < ' ' && r != '\t' && r != '\n' && r != '\r') || r == 0xfffe || r == 0xffff
}

// looksEscaped also counts a last underscore that the next character's escape would supply.
func looksEscaped(s string) bool {
	if len(s) < escapeLength || s[1] != 'x' {
		return false
	}
	last, _ := utf8.DecodeRuneInString(s[escapeLength-1:])
	_, ok := escapedUnit(s[:escapeLength-1] + "_")
	return ok && (last == '_' || outsideXML(last))
}

func escapedUnit(s string) (rune, bool) {
	if len(s) < escapeLength || s[:2] != "_x" || s[escapeLength-1] != '_' {
		return 0, false
	}
	unit, err := strconv.ParseUint(s[2:escapeLength-1], 16, 16)
	return rune(unit), err == nil
}

func appendUnescaped(out []byte, s string) []byte {
	for {
		i := strings.Index(s, "_x")
		if i < 0 {
			return append(out, s...)
		}
		out, s = append(out, s[:i]...), s[i:]
		r, ok := escapedUnit(s)
		if !ok {
			out, s = append(out, '_'), s[1:]
			continue
		}
		s = s[escapeLength:]
		if low, ok := escapedUnit(s); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
			r, s = utf16.DecodeRune(r, low), s[escapeLength:]
		}
		out = utf8.AppendRune(out, r)
	}
}
