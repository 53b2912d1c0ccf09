package marc

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"kartotek/internal/biblio"
)

// imprint picks the fields that tell of the publication: 264 for publishing, or else 260, or else 264 for production.
func (r Record) imprint() (tag string, secondIndicator byte) {
	switch {
	case slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Tag == "264" && f.Indicators[1] == '1' }):
		return "264", '1'
	case r.has("260"):
		return "260", ' '
	case slices.ContainsFunc(r.Fields, func(f Field) bool { return f.Tag == "264" && f.Indicators[1] == ' ' }):
		return "264", ' '
	}
	return "264", '0'
}

func (d *describer) publication() {
	if d.Tag != d.imprintTag || d.Tag == "264" && d.Indicators[1] != d.imprintIndicator {
		return
	}
	d.takeIf("ab", func(s Subfield) bool {
		name := unbracketed(d.bare(s.Text))
		switch {
		case isUnknown(name):
			return false
		case s.Code == 'a':
			d.Places = appendNew(d.Places, name)
		default:
			d.Publishers = appendNew(d.Publishers, name)
		}
		return true
	})
	// Some catalogues say only "formerly" here, of an earlier publisher.
	if strings.ContainsAny(d.peek('c'), "0123456789MD") {
		d.fill(&d.date, "c")
	}
}

// isUnknown reports whether a place or publisher only says that there is none.
func isUnknown(name string) bool {
	if len(name) <= len("s. l.") {
		return slices.Contains([]string{"s.l.", "s.n.", "s.l", "s.n", "n.p."}, strings.ToLower(strings.ReplaceAll(name, " ", "")))
	}
	return strings.HasSuffix(name, "not identified") || strings.HasSuffix(name, "nicht ermittelbar")
}

// issued joins the date as written with the coded one of field 008.
func issued(written, fixed string) biblio.Date {
	if isYear(written) {
		return biblio.Date{Year: written}
	}
	date := biblio.Date{Year: firstYear(written)}
	if strings.Contains(written, "]-"+date.Year) {
		date.Year = "" // it ends a span whose start is not known: "[19--]-2006"
	}
	first, second := positions(fixed, 7, 10), positions(fixed, 11, 14)
	if isYear(first) {
		date.Year = first
		switch sort := positions(fixed, 6, 6); {
		case strings.ContainsAny(sort, "dikmq") && isYear(second) && second > first:
			date.EndYear = second
		case sort == "e" && isBetween(positions(second, 0, 1), 1, 12):
			date.Month = second[:2]
			if isBetween(second[2:], 1, 31) {
				date.Day = second[2:]
			}
		}
	}
	if end, isSpan := strings.CutPrefix(written, date.Year+"-"); isSpan && date.Year != "" && isYear(end) {
		date.EndYear = end
	}
	if written != date.String() {
		date.Text = balanced(written)
	}
	return date
}

// balanced opens a bracket that was opened in an earlier subfield: "1888]".
func balanced(text string) string {
	if strings.HasSuffix(text, "]") && !strings.Contains(text, "[") {
		return "[" + text
	}
	return text
}

func isYear(text string) bool { return len(text) == 4 && isBetween(text, 1, 9998) }

func isBetween(digits string, low, high int) bool {
	value := number(digits)
	return low <= value && value <= high
}

// The parts of 773 $g, in English, German and Swedish: "Vol. 24, no. 3 (1970), p. 12-19".
var (
	volumePattern = regexp.MustCompile(`(?i)(?:^|[ ,(])(?:volume|vol|v|bd|band|jg|årg)[.: ]+(\d+)`)
	issuePattern  = regexp.MustCompile(`(?i)\b(?:number|issue|no|nr|heft|h)[.: ]+(\d+(?:[-/]\d+)?)`)
	pagesPattern  = regexp.MustCompile(`(?i)\b(?:pages|seiten?|pp|p|s)[.: ]+\[?(\d+)\]?(?: ?[-–] ?(\d+))?`)
)

func (d *describer) host() {
	if d.Host.Title != "" {
		return
	}
	d.Host.Title = d.take("t")
	d.isInBook = d.peek('z') != "" || positions(d.peek('7'), 3, 3) == "m"
	d.takeIf("xz", func(s Subfield) bool {
		id := biblio.Identifier{Scheme: biblio.ISBN, Value: standardNumber(s.Text)}
		if s.Code == 'x' {
			id.Scheme = biblio.ISSN
		}
		if id.Value != "" {
			d.Host.Identifiers = appendNew(d.Host.Identifiers, id)
		}
		return id.Value != ""
	})
	// $g is free text that may say more than is found in it, so it is left to be listed.
	d.takeIf("g", func(s Subfield) bool {
		if match := volumePattern.FindStringSubmatch(s.Text); match != nil {
			d.Host.Volume = cmp.Or(d.Host.Volume, match[1])
		}
		if match := issuePattern.FindStringSubmatch(s.Text); match != nil {
			d.Host.Issue = cmp.Or(d.Host.Issue, match[1])
		}
		if match := pagesPattern.FindStringSubmatch(s.Text); match != nil {
			d.Host.FirstPage, d.Host.LastPage = match[1], match[2]
		}
		return false
	})
}
