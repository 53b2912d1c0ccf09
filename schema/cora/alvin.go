package cora

import (
	"cmp"
	"strings"

	"kartotek/internal/record"
)

// alvin is all that is known of one system and cannot be read from its definitions.
var alvin = struct {
	// holders gives, by record type, the link whose id is also the record's permission unit.
	holders map[string]record.Path
	// holderTypes gives what that link points at.
	holderTypes           map[string]string
	urnPrefix, typePrefix string
}{
	holders:     map[string]record.Path{"alvin-record": {"physicalLocation", "heldBy", "location"}},
	holderTypes: map[string]string{"alvin-record": "alvin-location"},
	urnPrefix:   "urn:nbn:se:alvin:portal:", typePrefix: "alvin-",
}

// RecordIDOfURN reads urn:nbn:se:alvin:portal:record-1 as alvin-record/1.
func RecordIDOfURN(urn string) (id string, ok bool) {
	name, isAlvin := strings.CutPrefix(strings.ToLower(urn), alvin.urnPrefix)
	kind, number, _ := strings.Cut(name, "-")
	if !isAlvin || number == "" {
		return "", false
	}
	return alvin.typePrefix + kind + "/" + number, true
}

// UnitRecord is the id of the record that names a permission unit, for records of a type.
func UnitRecord(recordType, unit string) string {
	return cmp.Or(alvin.holderTypes[recordType], infoUnit) + "/" + unit
}
