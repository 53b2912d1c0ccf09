package sru

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/hint"
)

// diagnostic is an error in the protocol's terms.
type diagnostic struct {
	URI     string `xml:"uri"`
	Message string `xml:"message"`
	Details string `xml:"details"`
}

// Numbers from SRU's list of diagnostics.
const (
	unavailable, notAuthenticated, unsupportedVersion = 2, 3, 5
	firstOnQuery, lastOnQuery                         = 10, 49
	unsupportedSet, unsupportedIndex                  = 15, 16
	startOutOfRange                                   = 61
	unknownSchema, notInSchema                        = 66, 67
)

func (d diagnostic) number() int {
	number, _ := strconv.Atoi(path.Base(strings.TrimSpace(d.URI))) // one from another list is 0
	return number
}

// String has both texts, since servers disagree on which is which.
func (d diagnostic) String() string {
	said := slices.DeleteFunc([]string{transport.Quote(d.Message), transport.Quote(d.Details)}, func(s string) bool { return s == "" })
	return cmp.Or(strings.Join(said, ": "), transport.Quote(d.URI), "no reason given")
}

func (r *reply) says(number int) bool {
	return slices.ContainsFunc(r.Diagnostics, func(d diagnostic) bool { return d.number() == number })
}

// refused words a diagnostic. One about a query that the user wrote is the user's to mend.
func (c *Catalogue) refused(d diagnostic, asked search) error {
	cause := fmt.Sprintf("%s refused the search %s (%s)", c.connection.Host(), transport.Quote(asked.CQL), d)
	switch number := d.number(); {
	case number == unknownSchema, number == notInSchema:
		return hint.With(fmt.Errorf("%s cannot give records in the schema %s (%s)", c.connection.Host(), transport.Quote(asked.Schema), d),
			"name one that it has for MARCXML, MODS or Dublin Core with %s", hint.Setting("record_schema=NAME"))
	case (number == unsupportedSet || number == unsupportedIndex) && !asked.isRaw:
		return hint.With(client.Errorf(client.ErrQuery, "%s", cause), "name the server's own indexes, as in %s", hint.Setting("indexes=isbn=INDEX,title=INDEX"))
	case number >= firstOnQuery && number <= lastOnQuery:
		return hint.With(client.Errorf(client.ErrQuery, "%s", cause), "change the search")
	case number == notAuthenticated:
		return hint.With(client.Errorf(client.ErrForbidden, "%s", cause), "no credentials are sent to an SRU server, so ask the library for an open address")
	case number == unavailable:
		return hint.With(client.Errorf(client.ErrUnreachable, "%s", cause), "try again later")
	}
	return hint.With(fmt.Errorf("%s", cause), "check that %s is the catalogue's address (%s)", c.connection.URL(), hint.Setting("url=URL"))
}
