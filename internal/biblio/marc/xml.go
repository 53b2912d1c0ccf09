package marc

import (
	"errors"
	"fmt"
	"strings"

	"kartotek/internal/hint"
	"kartotek/internal/xmlscan"
)

// errDeleted is an OAI-PMH record that only says that it is gone.
var errDeleted = errors.New("the record is deleted")

// ParseXML reads one record element. It goes by local names, since servers get the namespace wrong.
func ParseXML(fragment string) (Record, error) { return parseXML(fragment, 1) }

// parseXML reads a record that starts on a line of its file.
func parseXML(fragment string, line int) (Record, error) {
	if len(fragment) > MaxRecordSize {
		return Record{}, errTooLarge
	}
	document, repairs, err := xmlscan.Clean(fragment, "record")
	switch {
	case err != nil:
		return Record{}, errNoFields
	case repairs.Stray > 0 || repairs.Illegal > 0 && hasEscapes(fragment):
		return Record{}, errNotUTF8
	}
	scanner := xmlscan.New(document)
	record, err := scanRecord(scanner)
	if broken, isBroken := errors.AsType[*xmlscan.Error](scanner.Err()); isBroken {
		broken.Line += line - 1
		return Record{}, hint.With(fmt.Errorf("the record's XML has %w", broken), "correct it, or export it again")
	}
	return record, err
}

func scanRecord(scanner *xmlscan.Scanner) (Record, error) {
	record := Record{Fields: make([]Field, 0, 32)}
	subfields := make([]Subfield, 0, 64)
	absence := errNoFields
	for kind := scanner.Next(); kind != xmlscan.Done; kind = scanner.Next() {
		if kind == xmlscan.Text && len(record.Fields) == 0 && localName(scanner.Name()) == "recordData" {
			// SRU may send a record as escaped text.
			if packed := strings.TrimSpace(scanner.Text()); strings.HasPrefix(packed, "<") && !strings.Contains(packed, "recordData") {
				return ParseXML(packed)
			}
		}
		if kind != xmlscan.Start {
			continue
		}
		switch localName(scanner.Name()) {
		case "leader":
			record.Leader = scanner.Inner()
		case "controlfield":
			tag := scanner.Attr("tag")
			record.Fields = append(record.Fields, Field{Tag: tag, Text: scanner.Inner()})
		case "datafield":
			field := Field{Tag: scanner.Attr("tag"), Indicators: [2]byte{code(scanner.Attr("ind1")), code(scanner.Attr("ind2"))}}
			first := len(subfields)
			for depth := scanner.Depth(); scanner.Child(depth); {
				letter := code(scanner.Attr("code"))
				subfields = append(subfields, Subfield{letter, scanner.Inner()})
			}
			field.Subfields = subfields[first:len(subfields):len(subfields)]
			record.Fields = append(record.Fields, field)
		case "header":
			if scanner.Attr("status") == "deleted" {
				absence = errDeleted
			}
		}
	}
	if len(record.Fields) == 0 {
		return Record{}, absence
	}
	return record, nil
}

func localName(name string) string { return name[strings.IndexByte(name, ':')+1:] }
