package mods

import (
	"slices"
	"strings"

	"kartotek/internal/text"
)

// isFromMARC looks for the marks that conversions leave.
func isFromMARC(e *element) bool {
	return e.name == "recordOrigin" && strings.Contains(e.text, "MARC") ||
		e.attribute("encoding") == "marc" ||
		slices.Contains([]string{"marcorg", "marccountry", "marcform"}, e.attribute("authority")) ||
		slices.ContainsFunc(e.children, isFromMARC)
}

// ownStop matches an initial, an abbreviation or an ellipsis at the end of a text.
var ownStop = text.Pattern(`(?i)(?:(?:^|[\s.-])(?:\pL|ed|eds|rev|enl|jr|sr|dr|st|inc|co|corp|ltd|bros|dept|univ|pub|etc|al|ill|col|pp|vol|no|ca|cm|mm|in|aufl|uppl|verl|hrsg)|\.\.)\.$`)

// withoutISBD takes off the punctuation that closes a subfield in MARC.
func withoutISBD(written string) string {
	written = strings.TrimRight(written, " /:;,=")
	if !strings.HasSuffix(written, ".") || ownStop().MatchString(written) {
		return written
	}
	return strings.TrimSpace(strings.TrimSuffix(written, "."))
}
