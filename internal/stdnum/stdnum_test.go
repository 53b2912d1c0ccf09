package stdnum

import (
	"slices"
	"testing"
)

func TestNumbersAreReadAsTheyArePastedAndOneWrongDigitShows(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		scheme          Scheme
		written, normal string
	}{
		{ISBN, "ISBN-13: 978 0 306 40615 7", "9780306406157"},
		{ISBN, "ISBN-10 \u200f : \u200e 0–306–40615–2", "9780306406157"},
		{ISBN, "urn:isbn:080442957x", "9780804429573"},
		{ISBN, "979-10-90636-07-1", "9791090636071"},
		{ISSN, "e-ISSN 2434\u2011561x", "2434561X"},
		{ISSN, ISSN.Example(), "20493630"},
		{ORCID, "https://orcid.org/0000-0002-1825-0097\n", "0000000218250097"},
		{ISNI, ISNI.Example(), "000000012146438X"},
	} {
		n, ok := c.scheme.Parse(c.written)
		if !ok || !n.IsValid() || n.Normal() != c.normal {
			t.Errorf("%q: read %v, valid %v, normal %s", c.written, ok, n.IsValid(), n.Normal())
		}
		for at := range len(n.Compact()) {
			slip := []byte(n.Compact())
			slip[at] = '0' + (slip[at]+3)%10
			if wrong, _ := c.scheme.Parse(string(slip)); wrong.IsValid() {
				t.Errorf("%s passes for %s", slip, n.Compact())
			}
		}
	}
	for _, other := range []string{"", "see 9780306406157", "97803X6406157", "1879"} {
		if _, ok := ISBN.Parse(other); ok {
			t.Errorf("%q is read as an ISBN", other)
		}
	}
	if n, _ := ISBN.Parse("9780804429573"); !slices.Equal(n.Equivalents(), []string{"9780804429573", "080442957X"}) {
		t.Errorf("equivalents: %v", n.Equivalents())
	}
}
