package marc

import (
	"cmp"
	"net/url"
	"strings"

	"kartotek/internal/biblio"
)

func (d *describer) addIdentifier(scheme biblio.Scheme, value string) bool {
	if scheme == "" || value == "" {
		return false
	}
	d.Identifiers = appendNew(d.Identifiers, biblio.Identifier{Scheme: scheme, Value: value})
	return true
}

// standardSchemes are by the first indicator of field 024.
var standardSchemes = map[byte]biblio.Scheme{'0': "isrc", '1': "upc", '2': "ismn", '3': "ean", '4': "sici"}

func (d *describer) identifiers() {
	if d.Tag == "856" {
		// The indicator 2, or a part named in $3, is a link to something else, such as a review or the contents.
		if d.Indicators[1] != '2' && (d.Indicators[1] == '0' || d.peek('3') == "") {
			d.takeIf("u", func(s Subfield) bool { return d.addAddress(s.Text) })
		}
		return
	}
	source := biblio.Scheme(strings.ToLower(d.peek('2')))
	d.takeIf("a", func(s Subfield) bool {
		switch d.Tag {
		case "010":
			lccn, _, _ := strings.Cut(s.Text, "/")
			return d.addIdentifier(biblio.LCCN, strings.ReplaceAll(lccn, " ", ""))
		case "020":
			return d.addIdentifier(biblio.ISBN, standardNumber(s.Text))
		case "022":
			return d.addIdentifier(biblio.ISSN, standardNumber(s.Text))
		case "035":
			id := authorityIdentifier(s.Text)
			return id.Scheme == biblio.Libris && d.addIdentifier(id.Scheme, id.Value)
		}
		scheme := cmp.Or(standardSchemes[d.Indicators[0]], source)
		switch {
		case scheme == "uri" || scheme == biblio.DOI && strings.HasPrefix(s.Text, "http"):
			return d.addAddress(s.Text)
		case scheme == biblio.DOI:
			return d.addIdentifier(scheme, strings.TrimSpace(strings.TrimPrefix(s.Text, "doi:")))
		}
		return d.addIdentifier(scheme, s.Text)
	})
	if d.Tag == "024" && d.isTouched {
		d.take("2")
	}
}

func (d *describer) addAddress(address string) bool {
	if id := addressIdentifier(address); id.Scheme == biblio.DOI {
		return d.addIdentifier(id.Scheme, id.Value)
	}
	return d.addIdentifier(biblio.URL, address)
}

// standardNumber gives the ISBN or ISSN that a text starts with, without "(pbk.)" or a price.
func standardNumber(text string) string {
	text = strings.TrimLeft(text, "ISBN: ")
	digits := 0
	end := 0
	for ; end < len(text); end++ {
		b := text[end]
		if '0' <= b && b <= '9' {
			digits++
			continue
		}
		if b|0x20 == 'x' && (digits == 7 || digits == 8 || digits == 9) {
			digits++
			end++
			break
		}
		// A space parts the groups of a number, until there are enough digits.
		isComplete := digits >= 13 || digits == 10 && !strings.HasPrefix(text, "97") || digits == 8 && text[4] == '-'
		if b != '-' && (b != ' ' || isComplete) {
			break
		}
	}
	if digits < 8 {
		return ""
	}
	return strings.ToUpper(strings.ReplaceAll(strings.TrimRight(text[:end], " -"), " ", ""))
}

// sources are the schemes of the codes that stand in brackets before a number, in lower case.
var sources = map[string]biblio.Scheme{"de-588": biblio.GND, "dlc": biblio.LCCN, "se-libr": biblio.Libris, "selibr": biblio.Libris}

// authorityIdentifier reads "(DE-588)118626523" or an address. A number that names no source identifies nothing.
func authorityIdentifier(text string) biblio.Identifier {
	source, value, isCoded := strings.Cut(strings.TrimPrefix(text, "("), ")")
	if !isCoded || text[0] != '(' {
		return addressIdentifier(text)
	}
	value = strings.ReplaceAll(value, " ", "")
	if id := addressIdentifier(value); id.Value != "" || source == "" || value == "" {
		return id
	}
	scheme := biblio.Scheme(source)
	switch lower := biblio.Scheme(strings.ToLower(source)); lower {
	case biblio.ORCID, biblio.ISNI, biblio.VIAF, biblio.GND, biblio.Libris, biblio.Wikidata, biblio.ROR:
		scheme = lower
	default:
		scheme = cmp.Or(sources[string(lower)], scheme)
	}
	return biblio.Identifier{Scheme: scheme, Value: value}
}

// addresses are what comes before a bare identifier.
var addresses = []struct {
	prefix string
	scheme biblio.Scheme
}{
	{"doi.org/", biblio.DOI}, {"dx.doi.org/", biblio.DOI}, {"orcid.org/", biblio.ORCID}, {"isni.org/isni/", biblio.ISNI},
	{"viaf.org/viaf/", biblio.VIAF}, {"d-nb.info/gnd/", biblio.GND}, {"ror.org/", biblio.ROR},
	{"wikidata.org/entity/", biblio.Wikidata}, {"wikidata.org/wiki/", biblio.Wikidata},
	{"id.loc.gov/authorities/names/", biblio.LCCN}, {"id.loc.gov/rwo/agents/", biblio.LCCN},
	{"libris.kb.se/resource/auth/", biblio.Libris}, {"libris.kb.se/auth/", biblio.Libris}, {"libris.kb.se/", biblio.Libris},
}

func addressIdentifier(address string) biblio.Identifier {
	protocol, rest, _ := strings.Cut(address, "://")
	if protocol != "http" && protocol != "https" {
		return biblio.Identifier{}
	}
	rest = strings.TrimPrefix(rest, "www.")
	for _, known := range addresses {
		if escaped, starts := strings.CutPrefix(rest, known.prefix); starts {
			escaped, _, _ = strings.Cut(escaped, "#")
			if value, err := url.PathUnescape(strings.TrimRight(escaped, "/")); err == nil && plain(value) != "" {
				return biblio.Identifier{Scheme: known.scheme, Value: plain(value)}
			}
		}
	}
	return biblio.Identifier{Scheme: biblio.URL, Value: address}
}
