package cora

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"kartotek/internal/testing/standin/cora/data"
)

// validationType finds the one that a record names, or says what is missing.
func (s *State) validationType(record *data.Node) (*data.Node, error) {
	link := record.Child("recordInfo", "validationType")
	reason := "No value present"
	switch found := s.get("validationType", link.Target().ID); {
	case record.Child("recordInfo") == nil:
		reason = "Group not found for childNameInData:recordInfo"
	case link == nil || link.Kind != data.RecordLink:
		reason = "Child of type: DataRecordLink and name: validationType not found as child."
	case found != nil:
		return found, nil
	}
	return nil, data.Message("RecordTypeHandler could not be created because of missing data: " + reason)
}

func (c *call) validationTypeFor(recordType string, record *data.Node, deed string) (*data.Node, error) {
	validationType, err := c.state.validationType(record)
	if err != nil {
		return nil, data.Messagef("Data is not valid: %v", err)
	}
	claimed := record.Target("recordInfo", "type").ID
	if validationType.Target("validatesRecordType").ID != recordType || claimed != "" && claimed != recordType {
		return nil, data.Messagef("The record cannot be %s because the record type provided does not match "+
			"the record type that the validation type is set to validate.", deed)
	}
	return validationType, nil
}

func (c *call) checkUnit(recordType string, record *data.Node) error {
	switch {
	case c.holdsUnit(recordType, record):
		return nil
	case record.Child("recordInfo", "permissionUnit") == nil:
		return data.Message("PermissionUnit is missing in the record.")
	}
	return c.denied()
}

func (c *call) applyTrash(key data.Key, record *data.Node) error {
	info := record.Child("recordInfo")
	switch used, sent := c.state.uses(key.Type, "useTrashBin"), info.Child("inTrashBin") != nil; {
	case sent && !used:
		return data.Message("To use the trash bin function, you must first activate it on the record type.")
	case used && !sent:
		return data.Message("The isInTrashBin field must be set when using the trash bin functionality.")
	case !inTrash(record):
	case c.state.incoming[key] > 0:
		return stillLinked(key, "put in trash bin")
	case c.state.uses(key.Type, "useVisibility"):
		info.Set(data.NewAtomic("visibility", "unpublished"))
	}
	return nil
}

func stillLinked(key data.Key, deed string) error {
	return refuse(http.StatusMethodNotAllowed,
		"Record with type: %s and id: %s could not be %s since other records are linking to it", key.Type, key.ID, deed)
}

func (s *State) checkLinks(e *entry) error {
	for _, target := range e.links {
		if s.records[target] == nil {
			return data.Messagef("Data is not valid: linkedRecord does not exists in storage for recordType: %s and recordId: %s", target.Type, target.ID)
		}
	}
	return nil
}

// clashes lists the unique rules that a record breaks.
func (s *State) clashes(e *entry, isNew bool) []string {
	var messages []string
	for _, rule := range s.get("recordType", e.Type).All("unique") {
		unique := storageKey(s.follow(rule.Child("uniqueTerm")))
		for _, value := range e.terms[unique] {
			conditions := data.NewGroup("part", data.NewAtomic(unique, value))
			for _, link := range rule.All("combineTerm") {
				key := storageKey(s.follow(link))
				for _, combined := range e.terms[key] {
					conditions.Children = append(conditions.Children, data.NewAtomic(key, combined))
				}
			}
			if slices.ContainsFunc(s.all(e.Type), func(other *entry) bool { return (isNew || other.ID != e.ID) && other.meets(conditions) }) {
				messages = append(messages, clash(conditions))
			}
		}
	}
	return messages
}

func clash(conditions *data.Node) string {
	var pairs []string
	for _, n := range conditions.Children {
		pairs = append(pairs, fmt.Sprintf("[key: %s, value: %s]", n.Name, n.Value))
	}
	return "A record matching the unique rule with " + strings.Join(pairs, ", ") + " already exists in the system"
}

func notUnique(clashes []string) error {
	if clashes == nil {
		return nil
	}
	return refuse(http.StatusConflict, "The record could not be created as it fails unique validation with the following %d error messages: [%s]",
		len(clashes), strings.Join(clashes, ", "))
}

// save stores, archives and indexes, in that order: after a failure the record may be stored.
func (c *call) save(e *entry) error {
	if e.data.HasRune(func(r rune) bool { return r == 0 }) {
		return refuse(http.StatusInternalServerError, "Error storing record with type: %s and id: %s.", e.Type, e.ID)
	}
	c.state.store(e)
	if e.Type == "metadata" {
		c.state.compile()
	}
	if c.state.uses(e.Type, "storeInArchive") && e.data.HasRune(data.OutsideXML) {
		return refuse(http.StatusInternalServerError, "Error archiving record with type: %s and id: %s.", e.Type, e.ID)
	}
	if c.indexIsDown {
		return refuse(http.StatusInternalServerError, "Error while indexing record with type: %s and id: %s", e.Type, e.ID)
	}
	c.state.index[e.Key] = e
	return nil
}
