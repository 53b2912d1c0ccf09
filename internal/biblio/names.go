package biblio

import (
	"cmp"
	"strings"
)

func joined(separator string, parts ...string) string {
	var filled []string
	for _, part := range parts {
		if part != "" {
			filled = append(filled, part)
		}
	}
	return strings.Join(filled, separator)
}

// Person splits "Verdi, Giuseppe" at its comma. Any other name stays whole, since its order is not known.
func Person(name string) Agent {
	family, given, _ := strings.Cut(name, ",")
	family, given = strings.TrimSpace(family), strings.TrimSpace(given)
	if family == "" || given == "" {
		return Agent{Name: strings.TrimSpace(name)}
	}
	given, addition, _ := strings.Cut(given, ",")
	return Agent{Family: family, Given: strings.TrimSpace(given), Addition: strings.TrimSpace(addition)}
}

// Inverted is the name as it is filed: "Verdi, Giuseppe".
func (a Agent) Inverted() string {
	return joined(", ", cmp.Or(a.Name, joined(", ", a.Family, a.Given)), a.Addition)
}

// Direct is the name as it is spoken: "Giuseppe Verdi".
func (a Agent) Direct() string {
	return joined(", ", cmp.Or(a.Name, joined(" ", a.Given, a.Family)), a.Addition)
}

// Life is "1813-1901", "1970-", or "".
func (a Agent) Life() string {
	if a.Born+a.Died == "" {
		return ""
	}
	return a.Born + "-" + a.Died
}

// ISO is as much of "1970-08-14" as is known.
func (d Date) ISO() string {
	if d.Year == "" || d.Month == "" {
		return d.Year
	}
	return joined("-", d.Year, d.Month, d.Day)
}

// String is the date as a reader would see it.
func (d Date) String() string { return cmp.Or(d.Text, joined("-", d.ISO(), d.EndYear)) }

// FullTitle has the subtitle and the part too.
func (d Description) FullTitle() string {
	return joined(". ", joined(" : ", d.Title, d.Subtitle), d.Part)
}

// Values lists the identifiers of one scheme.
func Values(identifiers []Identifier, scheme Scheme) []string {
	var values []string
	for _, identifier := range identifiers {
		if identifier.Scheme == scheme {
			values = append(values, identifier.Value)
		}
	}
	return values
}
