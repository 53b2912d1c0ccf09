package sheet

import (
	"strings"
	"unicode"
)

// spaceGuard goes before a formula that follows white space, which some spreadsheet programs trim.
// Its invisible word joiner tells it from a value's own apostrophe, which files in use have unescaped before a space.
const spaceGuard = "'\u2060"

const formulaSigns = "=+-@"

// guard keeps a spreadsheet program from running a CSV cell.
func guard(cell string) string {
	switch {
	case startsFormula(cell):
		return "'" + cell
	case hidesFormula(cell):
		return spaceGuard + cell
	}
	return cell
}

func unguard(cell string) string {
	switch {
	case strings.HasPrefix(cell, "'") && startsFormula(cell):
		return cell[1:]
	case strings.HasPrefix(cell, spaceGuard) && hidesFormula(cell):
		return cell[len(spaceGuard):]
	}
	return cell
}

// startsFormula looks past apostrophes, so that a value's own are told from the one that guards it.
func startsFormula(cell string) bool {
	return startsWithAny(strings.TrimLeft(cell, "'"), formulaSigns+"\t\r")
}

// hidesFormula reports whether a formula follows white space. It looks past guards, as startsFormula does.
func hidesFormula(cell string) bool {
	for strings.HasPrefix(cell, spaceGuard) {
		cell = cell[len(spaceGuard):]
	}
	return startsWithAny(strings.TrimLeftFunc(cell, isBlank), formulaSigns)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' }

func startsWithAny(s, firsts string) bool { return s != "" && strings.IndexByte(firsts, s[0]) >= 0 }
