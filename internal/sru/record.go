package sru

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"

	"kartotek/client"
	"kartotek/client/transport"
	"kartotek/internal/biblio"
	"kartotek/internal/biblio/marc"
	"kartotek/internal/biblio/mods"
	"kartotek/internal/hint"
)

// madeUp starts the id of a record that has none.
const madeUp = "hit-"

// hit is a record, or else a Partial one that holds the place of what cannot be read, so that no list loses it unsaid.
type hit struct {
	client.Record
	problem error
}

func digest(s string) string {
	sum := sha256.Sum256([]byte(s))
	return hex.EncodeToString(sum[:6])
}

func (c *Catalogue) read(e entry, asked search, position int) hit {
	h := hit{Record: client.Record{Type: biblio.TypeName, Version: digest(e.source), ReadOnly: true, Undeletable: true}}
	d, id, err := describe(e)
	if e.root == "diagnostic" {
		var instead diagnostic
		_ = newDecoder(e.source).Decode(&instead) // it is worded however little it says
		h.problem = c.refused(instead, asked)
	} else if err != nil {
		h.problem = hint.With(fmt.Errorf("hit %d from %s cannot be read: %w", position, c.connection.Host(), err),
			"ask for MARCXML, MODS or Dublin Core with %s", hint.Setting("record_schema=NAME"))
	}
	if h.problem != nil {
		h.ID, h.Partial = madeUp+digest(fmt.Sprint(asked.CQL, position)), true
		h.Content = biblio.Description{Title: fmt.Sprintf("(hit %d cannot be read)", position)}.Node()
		return h
	}
	h.ID = cmp.Or(strings.TrimSpace(id), strings.TrimSpace(e.ID), madeUp+h.Version)
	h.Content, h.Source = d.Node(), e.source
	return h
}

// describe goes by the record's own element, since a server may send another schema than it was asked for, or than it says.
func describe(e entry) (d biblio.Description, id string, err error) {
	switch e.root {
	case "record":
		var parsed marc.Record
		if parsed, err = marc.ParseXML(e.source); err == nil {
			d, err = parsed.Describe()
		}
	case "mods":
		d, err = mods.Parse(e.source)
	case "dc":
		d, err = parseDublinCore(e.source)
	default:
		err = fmt.Errorf("it is <%s>, which is not MARCXML, MODS or Dublin Core", transport.Quote(e.root))
	}
	if ids := biblio.Values(d.Identifiers, biblio.Local); len(ids) > 0 {
		id = ids[0]
	}
	return d, id, err
}

// Raw implements client.RawReader, for MARC.
func (*Catalogue) Raw(r client.Record) (form, text string) {
	if root, _, _ := firstElement(newDecoder(r.Source)); root.Name.Local != "record" {
		return "", ""
	}
	parsed, err := marc.ParseXML(r.Source)
	if err != nil {
		return "", ""
	}
	return "MARC", parsed.String()
}
