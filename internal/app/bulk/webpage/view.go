package webpage

import (
	"net/url"
	"slices"
	"strings"
	"unicode"

	"kartotek/internal/app/crosswalk"
)

// deepest is the last level that has a heading and an indent of its own.
const deepest = 4

type entryView struct {
	Number, Depth     int
	Code, Title, Kind string
	Fields            []fieldView
}

type fieldView struct {
	Label  string
	Values []valueView
}

type valueView struct {
	Text string
	// Address is on the web, and Number that of an entry on this page.
	Address string
	Number  int
	Fields  []fieldView
	// IsLine is set where the fields are short enough to follow each other.
	IsLine bool
}

// view leaves out the fields that the heading and the place on the page say already.
func (p *Page) view(entry Entry, i *item, isAid bool) entryView {
	v := entryView{Number: i.Number, Depth: min(i.depth, deepest), Title: entry.Title}
	if len(p.kinds) > 1 {
		v.Kind = entry.Kind
	}
	said := []crosswalk.Shown{{Text: entry.Title}}
	if isAid && i.Node != nil && i.Node.Code != entry.Title {
		v.Code = i.Node.Code
		said = append(said, crosswalk.Shown{Text: v.Code})
	}
	if i.depth > 0 {
		said = append(said, crosswalk.Shown{Target: i.Node.Parent})
	}
	for _, known := range said {
		at := slices.IndexFunc(entry.Fields, func(field crosswalk.Labelled) bool { return isOnly(field, known) })
		if at >= 0 {
			entry.Fields = slices.Delete(entry.Fields, at, at+1)
		}
	}
	v.Fields = p.fieldViews(entry.Fields)
	return v
}

// isOnly reports whether a field has nothing but a text, or a link to a target.
func isOnly(field crosswalk.Labelled, known crosswalk.Shown) bool {
	value := field.Values[0]
	switch {
	case len(field.Values) > 1:
		return false
	case value.Text == "":
		return len(value.Fields) == 1 && isOnly(value.Fields[0], known)
	}
	return len(value.Fields) == 0 && value.Target == known.Target && (known.Target != "" || value.Text == known.Text)
}

func (p *Page) fieldViews(fields []crosswalk.Labelled) (views []fieldView) {
	for _, field := range fields {
		view := fieldView{Label: field.Label}
		for _, shown := range field.Values {
			value := valueView{Text: shown.Text, Address: webAddress(shown.Text), Fields: p.fieldViews(shown.Fields), IsLine: fitsLine(shown.Fields)}
			if target := p.byID[shown.Target]; target != nil && shown.Target != "" {
				value.Number = target.Number
			}
			view.Values = append(view.Values, value)
		}
		views = append(views, view)
	}
	return views
}

func fitsLine(fields []crosswalk.Labelled) bool {
	const longest = 120
	length := 0
	for _, field := range fields {
		for _, value := range field.Values {
			if length += len(value.Text); len(value.Fields) > 0 || strings.Contains(value.Text, "\n") {
				return false
			}
		}
	}
	return length <= longest
}

// webAddress gives "" for a value that is not just one http or https address.
func webAddress(value string) string {
	address, err := url.Parse(value)
	if err != nil || address.Scheme != "http" && address.Scheme != "https" || address.Host == "" || strings.ContainsFunc(value, unicode.IsSpace) {
		return ""
	}
	return value
}

// plain marks the control characters, which HTML cannot hold.
func plain(value string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\r' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, value)
}
