package crosswalk

import (
	"strings"

	"kartotek/client"
	"kartotek/internal/biblio"
	"kartotek/internal/biblio/marc"
	"kartotek/internal/record"
	"kartotek/schema"
)

// SourceOf is NewSource for a stored record. One that was harvested as MARC is read as a file of it would be.
func SourceOf(r client.Record, recordType *schema.Type, resolve Resolver) *Source {
	stored := NewSource(Record{r.ID, recordType, r.Content}, resolve)
	if !strings.Contains(r.Source, "datafield") || stored.IsDescription() {
		return stored
	}
	fields, err := marc.ParseXML(r.Source)
	if err != nil {
		return stored
	}
	d, err := fields.Describe()
	if err != nil {
		stored.warn("it is not read as MARC 21: %v", err)
		return stored
	}
	described := Described(d)
	described.ID, described.asHarvested = r.ID, stored
	return described
}

// namesElements reports whether a mapping is written for MARC's XML, and not for a description.
func (m *Mapping) namesElements() bool {
	if m == nil || len(m.fields) == 0 {
		return false
	}
	return biblio.Type().Defines(record.ParsePath(m.fields[0].from)[:1]) != nil
}
