package reading

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"kartotek/internal/biblio"
	"kartotek/internal/text"
)

// Line is a text in NFC, with single spaces between its words.
func Line(written string) string { return norm.NFC.String(strings.Join(strings.Fields(written), " ")) }

// Lines is Line for each line of a text.
func Lines(written string) string {
	lines := strings.Split(strings.TrimSpace(written), "\n")
	for i, line := range lines {
		lines[i] = Line(line)
	}
	return strings.Join(lines, "\n")
}

// Join leaves out the empty parts.
func Join(separator string, parts ...string) string {
	return strings.Join(Add(nil, parts...), separator)
}

// Add appends the values that are not empty.
func Add[T comparable](list []T, values ...T) []T {
	var empty T
	for _, value := range values {
		if value != empty {
			list = append(list, value)
		}
	}
	return list
}

// Distinct keeps the first of equal values.
func Distinct[T comparable](list []T) []T {
	seen := map[T]bool{}
	return slices.DeleteFunc(list, func(value T) bool {
		isRepeat := seen[value]
		seen[value] = true
		return isRepeat
	})
}

// Split gives the parts of a list that is written as one text.
func Split(written, separator string) []string {
	var parts []string
	for part := range strings.SplitSeq(written, separator) {
		parts = Add(parts, strings.TrimSpace(part))
	}
	return parts
}

var (
	numericDate = text.Pattern(`^(\d{4})(?:[-/](\d\d?)?(?:[-/](\d\d?)?)?|(\d\d)(\d\d))?/?(?:T[\d:.+Z-]+)?$`)
	yearSpan    = text.Pattern(`^(\d{4}) ?[-–/] ?(\d{4})$`)
	someYear    = text.Pattern(`(?:^|\D)(\d{4})(?:\D|$)`)
	pageRange   = text.Pattern(`^([^-–,\s]+) ?(?:--?|–) ?([^-–,\s]+)$`)
)

// Date reads "1970-08-14", "1970/8/" or "1970-1975". Any other date keeps its text, with the first year in it.
func Date(written string) biblio.Date {
	if span := yearSpan().FindStringSubmatch(written); span != nil {
		return biblio.Date{Year: span[1], EndYear: span[2]}
	}
	if parts := numericDate().FindStringSubmatch(written); parts != nil {
		if date, isReal := DateOf(parts[1], parts[2]+parts[4], parts[3]+parts[5]); isReal {
			return date
		}
	}
	date := biblio.Date{Text: written}
	if year := someYear().FindStringSubmatch(written); year != nil {
		date.Year = year[1]
	}
	return date
}

// DateOf pads a month and a day. If the calendar has no such date, it gives the year alone.
func DateOf(year, month, day string) (date biblio.Date, isReal bool) {
	date.Year = year
	y, _ := strconv.Atoi(year) // what is no number counts as 0, which is no month or day
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	if m == 0 {
		return date, strings.Trim(month+day, "0") == ""
	}
	if int(time.Date(y, time.Month(m), max(d, 1), 0, 0, 0, 0, time.UTC).Month()) != m || d > 31 {
		return date, false
	}
	date.Month = fmt.Sprintf("%02d", m)
	date.Day = text.If(d > 0, fmt.Sprintf("%02d", d))
	return date, true
}

// Pages splits a simple range. Anything else, such as "1-4, 9", stays whole as the first.
func Pages(written string) (first, last string) {
	if ends := pageRange().FindStringSubmatch(written); ends != nil {
		return ends[1], ends[2]
	}
	return written, ""
}

var (
	standardNumber = text.Pattern(`(?i)\b(?:97[89](?:[- ]?\d){10}|(?:\d-?){9}[\dX]|(\d{4}-?\d{3}[\dX]))\b`)
	authorityURI   = text.Pattern(`^https?://(?:www\.)?(orcid\.org|isni\.org(?:/isni)?|viaf\.org/viaf|d-nb\.info/gnd|libris\.kb\.se|wikidata\.org/(?:entity|wiki)|ror\.org)/([\w-]+)/?(?:#it)?$`)
	authorities    = map[string]biblio.Scheme{
		"orcid": biblio.ORCID, "isni": biblio.ISNI, "viaf": biblio.VIAF, "d-nb": biblio.GND, "libris": biblio.Libris, "wikidata": biblio.Wikidata, "ror": biblio.ROR,
	}
)

// StandardNumbers finds the ISBNs and ISSNs in a text, by their length.
func StandardNumbers(written string) []biblio.Identifier {
	var found []biblio.Identifier
	for _, match := range standardNumber().FindAllStringSubmatch(strings.ToUpper(written), -1) {
		if issn := strings.ReplaceAll(match[1], "-", ""); issn != "" {
			found = append(found, biblio.Identifier{Scheme: biblio.ISSN, Value: issn[:4] + "-" + issn[4:]})
		} else {
			found = append(found, biblio.Identifier{Scheme: biblio.ISBN, Value: match[0]})
		}
	}
	return found
}

// Identifier takes the label, address or qualifier off a value. The address of a known authority also gives the scheme.
func Identifier(scheme biblio.Scheme, written string) biblio.Identifier {
	if uri := authorityURI().FindStringSubmatch(written); uri != nil && scheme != biblio.URL {
		site, _, _ := strings.Cut(uri[1], ".")
		return biblio.Identifier{Scheme: authorities[site], Value: uri[2]}
	}
	switch scheme {
	case biblio.DOI:
		written = biblio.BareDOI(written)
	case biblio.ISBN, biblio.ISSN:
		if found := StandardNumbers(written); len(found) == 1 {
			return found[0]
		}
	}
	if written == "" {
		return biblio.Identifier{}
	}
	return biblio.Identifier{Scheme: scheme, Value: written}
}

// IsPart reports whether a citation's ISBN or ISSN is that of the journal or book that the work is in.
func IsPart(kind biblio.Kind) bool {
	return kind == biblio.Article || kind == biblio.Chapter || kind == biblio.ConferencePaper
}
